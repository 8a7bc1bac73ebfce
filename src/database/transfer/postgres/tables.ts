import { HopgateError } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { SourceSession } from "./session.js";

/** Every `sql` is quoted by Postgres itself. */
export interface SourceTable {
  readonly oid: string;
  readonly schema: string;
  readonly name: string;
  /** What follows `FROM`. */
  readonly sql: string;
  readonly isReadable: boolean;
  readonly isPartitioned: boolean;
  readonly columns: readonly SourceColumn[];
  readonly constraints: readonly SourceConstraint[];
  /** The columns of each unique index that holds for all rows, with those of keys. */
  readonly uniqueKeys: readonly (readonly number[])[];
}

export interface SourceColumn {
  readonly number: number;
  readonly name: string;
  readonly sql: string;
  /** For a domain its base type, and for an array the type of its items. */
  readonly type: string;
  readonly isArray: boolean;
  readonly isNotNull: boolean;
  readonly modifier: number;
}

export interface SourceConstraint {
  /** A primary key, a unique key or a foreign key. */
  readonly type: "p" | "u" | "f";
  readonly columns: readonly number[];
  readonly target: string;
  readonly targetColumns: readonly number[] | null;
}

/** A partition is read through its parent. The schemas of a Hopgate store, and extensions' tables, are not user data. */
const TABLES = `
  SELECT json_build_object(
    'oid', c.oid::text, 'schema', n.nspname, 'name', c.relname, 'isPartitioned', c.relkind = 'p',
    'sql', format(CASE c.relkind WHEN 'p' THEN '%I.%I' ELSE 'ONLY %I.%I' END, n.nspname, c.relname),
    'isReadable', has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'),
    'columns', (
      SELECT coalesce(json_agg(json_build_object(
        'number', a.attnum, 'name', a.attname, 'sql', quote_ident(a.attname), 'isArray', item.oid IS NOT NULL,
        'type', coalesce(item.typname, base.typname), 'modifier', greatest(a.atttypmod, t.typtypmod),
        'isNotNull', a.attnotnull OR t.typnotnull
      ) ORDER BY a.attnum), '[]')
      FROM pg_attribute a
      JOIN pg_type t ON t.oid = a.atttypid
      JOIN pg_type base ON base.oid = coalesce(nullif(t.typbasetype, 0), t.oid)
      LEFT JOIN pg_type item ON item.typarray = base.oid
      WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped),
    'constraints', (
      SELECT coalesce(json_agg(json_build_object(
        'type', k.contype, 'columns', k.conkey, 'target', k.confrelid::text, 'targetColumns', k.confkey
      ) ORDER BY k.conkey, k.conname), '[]')
      FROM pg_constraint k WHERE k.conrelid = c.oid AND k.contype IN ('p', 'u', 'f') AND k.conparentid = 0),
    'uniqueKeys', (
      SELECT coalesce(json_agg((i.indkey::int2[])[0:i.indnkeyatts - 1] ORDER BY i.indexrelid), '[]') FROM pg_index i
      WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL)
  )::text
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p') AND NOT c.relispartition AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
    AND NOT EXISTS (SELECT FROM pg_class own WHERE own.relnamespace = n.oid AND own.relname ~ '^g[0-9]+_lock$')
  ORDER BY n.nspname <> 'public', n.nspname, c.relname`;

/** The tables that `wanted` names as `table`, `schema.table` or `schema.*`, or else all that can be read. `onUnreadable` is told of the others. */
export async function readTables(
  session: Pick<SourceSession, "rows">,
  wanted: readonly string[] | undefined,
  onUnreadable: (message: string) => void,
): Promise<SourceTable[]> {
  const all = (await session.rows(TABLES)).map(([json]) => JSON.parse(json ?? "") as SourceTable);
  const namesOf = ({ schema, name }: SourceTable): string[] => [name, `${schema}.${name}`, `${schema}.*`];
  for (const name of wanted ?? []) {
    if (!all.some((table) => namesOf(table).includes(name))) throw unknownName("table", name, all.flatMap(namesOf));
  }
  const chosen = all.filter((table) => !wanted || namesOf(table).some((name) => wanted.includes(name)));
  for (const { schema, name } of chosen.filter(({ isReadable }) => !isReadable)) {
    const problem = `The role of --from may not read the table ${schema}.${name}`;
    if (wanted) throw new HopgateError("FORBIDDEN", `${problem}.`);
    onUnreadable(`${problem}, so it is left out.`);
  }
  const tables = chosen.filter(({ isReadable }) => isReadable);
  if (tables.length === 0) throw new HopgateError("INVALID_VALUE", "The database of --from has no table to read.");
  return tables;
}

export function columnsAt(table: SourceTable, numbers: readonly number[]): SourceColumn[] {
  return numbers.flatMap((number) => table.columns.filter((column) => column.number === number));
}
