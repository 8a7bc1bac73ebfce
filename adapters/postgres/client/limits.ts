import type { PostgresError } from "postgres";

const ROW =
  "The element is too wide for a Postgres row, which holds about 8 kB. A long value counts as 18 bytes, and a short " +
  "one whole. Keep some of its properties together in one record or list.";
const COLUMNS =
  "The schema has too many properties for a Postgres table, which holds 1,600 columns. Dropped properties count " +
  "until the graph is compacted: if it has had any, run COMPACT GRAPH.";
const ENTRIES = "The statement is too wide for Postgres, which selects at most 1,664 values, sort keys included.";
const TOKENS = "The text has too many distinct words for a full-text index, which keeps up to 1 MB for each element.";
const LOCKS =
  "Postgres has no room for more locks, of which a statement takes several for each schema that it touches.";

const LOCK_TABLE_FULL = "53200";

/** Says which of Postgres's limits an error is about. Its messages may be in any language, but not its routines' names. */
export function describeLimit({ code, routine = "", hint = "" }: PostgresError): string | undefined {
  if (code === LOCK_TABLE_FULL) {
    const setting = /max_(?:pred_)?locks_per_transaction/.exec(hint)?.[0];
    return setting && `${LOCKS} Name fewer schemas, or raise ${setting} in Postgres.`;
  }
  if (!code.startsWith("54")) return undefined;
  if (/^(RelationGetBufferForTuple|raw_heap_insert)$/.test(routine)) return ROW;
  if (/tsvector/i.test(routine)) return TOKENS;
  if (code !== "54011") return undefined;
  return /^(MergeAttributes|ATExecAddColumn|CheckAttributeNamesTypes)$/.test(routine) ? COLUMNS : ENTRIES;
}
