/** Decides which tables are nodes and which are edges, and what all of it is named. It copies nothing. */
import { createHash } from "node:crypto";
import type { ElementKind } from "../../../model/values/element.js";
import { Names } from "./names.js";
import type { SourceSession } from "./session.js";
import { columnsAt, type SourceColumn, type SourceConstraint, type SourceTable } from "./tables.js";

export interface MappedTable {
  /** A join table's rows are edges, from its first reference to its second. */
  readonly kind: ElementKind;
  readonly label: string;
  readonly table: SourceTable;
  readonly properties: readonly { readonly name: string; readonly column: SourceColumn }[];
  /** The foreign keys that lead to mapped tables. */
  readonly references: readonly Reference[];
}

interface ForeignKey extends SourceConstraint {
  readonly to: SourceTable;
}

export interface Reference extends ForeignKey {
  /** Of the edges that it makes. */
  readonly label: string;
  readonly toLabel: string;
}

/** Reads rows only to learn whether a table that is shaped like a join table has both its ends in each. */
export async function mapTables(
  session: Pick<SourceSession, "rows">,
  tables: readonly SourceTable[],
  notify: (message: string) => void,
): Promise<MappedTable[]> {
  const labels = labelsOf(tables, notify);
  const labelOf = (table: SourceTable): string => labels.get(table) as string;
  const joins: SourceTable[] = [];
  for (const table of tables) {
    if (isShapedAsJoin(table, tables) && (await hasAllEnds(session, table, tables))) joins.push(table);
  }
  return tables.map((table) => {
    const isJoin = joins.includes(table);
    const keys = foreignKeysOf(table, tables);
    const edgeNames = new Names("schema", () => undefined, joins.map(labelOf));
    const references = keys.map((key) => {
      const label = isJoin ? labelOf(table) : edgeNames.take(stemOf(table, key) ?? labelOf(key.to));
      return { ...key, label, toLabel: labelOf(key.to) };
    });
    const names = new Names("property", (message) => notify(`${table.name}: ${message}`));
    const kept = table.columns.filter(
      ({ number }) => !(isJoin && keys.some(({ columns }) => columns.includes(number))),
    );
    const properties = kept.map((column) => ({ name: names.take(column.name), column }));
    return { kind: isJoin ? "edge" : "node", label: labelOf(table), table, properties, references };
  });
}

const MAX_ID_BYTES = 128;

/** `label:key`, with a colon between the parts of a composite key. One that is too long becomes a digest. */
export function idOf(label: string, parts: readonly string[]): string {
  const id = [label, ...(parts.length === 1 ? parts : parts.map((part) => part.replace(/[\\:]/g, "\\$&")))].join(":");
  return Buffer.byteLength(id) <= MAX_ID_BYTES ? id : `#${createHash("sha256").update(id).digest("base64url")}`;
}

/** Those of its primary key, which make the `_id`. */
export function keyColumnsOf(table: SourceTable): SourceColumn[] | undefined {
  const primary = table.constraints.find(({ type }) => type === "p");
  return primary && columnsAt(table, primary.columns);
}

function labelsOf(tables: readonly SourceTable[], notify: (message: string) => void): Map<SourceTable, string> {
  const names = new Names("schema", notify);
  const isShared = (table: SourceTable): boolean =>
    table.schema !== "public" && tables.some((other) => other !== table && other.name === table.name);
  return new Map(
    tables.map((table) => [table, names.take(isShared(table) ? `${table.schema}_${table.name}` : table.name)]),
  );
}

function foreignKeysOf({ constraints }: SourceTable, tables: readonly SourceTable[]): ForeignKey[] {
  return constraints.flatMap((constraint) => {
    const to = tables.find(({ oid }) => constraint.type === "f" && oid === constraint.target);
    return to ? { ...constraint, to } : [];
  });
}

/** Two references that nothing refers to, with no key but theirs. */
function isShapedAsJoin(table: SourceTable, tables: readonly SourceTable[]): boolean {
  const references = foreignKeysOf(table, tables);
  const isReferred = tables.some((other) => foreignKeysOf(other, [table]).length > 0);
  if (references.length !== 2 || isReferred) return false;
  const linking = new Set(references.flatMap(({ columns }) => columns));
  const keys = table.constraints.filter(({ type }) => type !== "f");
  const primary = keys.find(({ type }) => type === "p")?.columns;
  const isKeyedByLink = keys.some(({ columns }) => [...linking].every((column) => columns.includes(column)));
  const hasOnlyLink = table.columns.every(({ number }) => linking.has(number) || primary?.includes(number));
  return !primary || isKeyedByLink || hasOnlyLink;
}

async function hasAllEnds(
  session: Pick<SourceSession, "rows">,
  table: SourceTable,
  tables: readonly SourceTable[],
): Promise<boolean> {
  const joins = foreignKeysOf(table, tables).map((key, index) => joinOf(table, key, `r${index}`));
  const joined = `SELECT count(*) FROM ${table.sql} t ${joins.join(" ")}`;
  const [row] = await session.rows(`SELECT ((${joined}) = (SELECT count(*) FROM ${table.sql}))::text`);
  return row?.[0] === "true";
}

/** An edge is named after its column, as `author` for `author_id`. */
function stemOf(table: SourceTable, key: ForeignKey): string | undefined {
  const [only, ...others] = columnsAt(table, key.columns);
  const stem = others.length === 0 ? only?.name.replace(/(?:^|[_ ])id$/i, "").replace(/(?<=[a-z])I[dD]$/, "") : "";
  return stem && stem.length > 1 ? stem : undefined;
}

/** A foreign key may name any unique key of its target, and in another type, so the target's row is looked up. `t` is the table. */
export function joinOf(table: SourceTable, { to, columns, targetColumns }: ForeignKey, alias: string): string {
  const targets = columnsAt(to, targetColumns ?? []);
  const equalities = columnsAt(table, columns).map(({ sql }, index) => `t.${sql} = ${alias}.${targets[index]?.sql}`);
  return `JOIN ${to.sql} ${alias} ON ${equalities.join(" AND ")}`;
}
