/** Statements that may be given up before their first row, under a savepoint that keeps the transaction usable. */
import { Retraction } from "hopgate/adapter";
import { sqlStateOf } from "./errors.js";
import type { Settings } from "./settings.js";
import type { Statement } from "./wire.js";

const LEAST_PATIENCE_MS = 200;
const DATA_ERRORS = "22";
const CANCELLED = "57014";

const SHORTEN_TIME_LIMIT = `
  SELECT set_config('statement_timeout', greatest(${LEAST_PATIENCE_MS}, reltuples * $2::float8)::integer::text, true)
  FROM pg_class, set_config('hopgate.timeout', current_setting('statement_timeout'), true)
  WHERE oid = $1::text::regclass`;
const RESTORE_TIME_LIMIT = "SELECT set_config('statement_timeout', current_setting('hopgate.timeout'), true)";

export interface Attempt {
  /** It fails on values that it is not exact for, and then throws a `Retraction`. */
  readonly isTentative: boolean;
  /** It gets a time that grows with the size of this table, and then throws an {@link Overrun}. */
  readonly patience?: { readonly table: string; readonly msPerRow: number };
  /** Of the planner, for these statements alone. */
  readonly settings?: Settings;
}

export class Overrun extends Error {}

export const UNDO_ATTEMPT = "ROLLBACK TO attempt; RELEASE attempt";

/** What to send before and after the statements. */
export function bracketsOf({ patience, settings = {} }: Attempt): [before: Statement[], after: Statement[]] {
  const before: Statement[] = [{ text: "SAVEPOINT attempt" }];
  const after: Statement[] = [];
  for (const [name, value] of Object.entries(settings)) {
    before.push({ text: `SET LOCAL ${name} TO ${value}` });
    after.push({ text: `SET LOCAL ${name} TO DEFAULT` });
  }
  if (patience) {
    before.push({ text: SHORTEN_TIME_LIMIT, parameters: [patience.table, String(patience.msPerRow)] });
    after.unshift({ text: RESTORE_TIME_LIMIT });
  }
  return [before, [...after, { text: "RELEASE attempt" }]];
}

/** What to throw once the attempt is undone, or undefined for a failure that it does not provide for. */
export function setbackOf(error: unknown, { isTentative, patience }: Attempt): Error | undefined {
  const state = sqlStateOf(error);
  if (isTentative && state?.startsWith(DATA_ERRORS)) return new Retraction();
  return patience && state === CANCELLED ? new Overrun() : undefined;
}
