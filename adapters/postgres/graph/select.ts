import { type ElementKind, type RecordOf, required, type Selection, schemaIdOf } from "hopgate/adapter";
import { arrayCell, type Cell, integerArrayCell, type Row } from "../client/wire.js";
import type { ElementTable } from "../layout/layout.js";
import { recordReader } from "../layout/records.js";

export interface RecordSelect<K extends ElementKind> {
  readonly text: string;
  read(rows: readonly Row[]): RecordOf[K][];
}

/** One statement for the records of one table or more that meet a condition on the alias `t`. */
export function selectRecords<K extends ElementKind>(
  tables: readonly ElementTable[],
  selection: Selection,
  condition: string,
): RecordSelect<K> {
  const parts = tables.map((table) => {
    const reader = recordReader<K>(table, selection);
    return { table, reader, columns: reader.columns("t") };
  });
  const width = Math.max(...parts.map(({ columns }) => columns.length));
  const branches = parts.map(({ table, columns }) => {
    const list = parts.length === 1 ? columns : aligned(columns, width);
    return `SELECT ${list.join(", ")} FROM ${table.name} t WHERE ${condition}`;
  });
  const readers = new Map(parts.map(({ table, reader }) => [table.schema.id, reader]));
  return {
    text: branches.join(" UNION ALL "),
    read: (rows) => rows.map((row) => required(readers.get(schemaIdOf(Number(row[0]))), "schema").read(row, 0)),
  };
}

/** The branches of a union must agree in the number and the types of their columns. */
function aligned(columns: readonly string[], width: number): string[] {
  return Array.from({ length: width }, (_, position) => `${columns[position] ?? "NULL"}::text COLLATE "C"`);
}

/** A condition on `$1`, and the value of `$1`. */
export interface Membership {
  readonly condition: string;
  readonly parameters: readonly Cell[];
}

/** A single key is compared as such, because Postgres keeps planning `= ANY` anew when it is given one. */
export function amongUuids(column: string, uuids: readonly number[], place = "$1"): Membership {
  if (uuids.length === 1) return { condition: `t.${column} = ${place}`, parameters: [String(uuids[0])] };
  return { condition: `t.${column} = ANY(${place}::bigint[])`, parameters: [integerArrayCell(uuids)] };
}

export function amongIds(ids: readonly string[]): Membership {
  if (ids.length === 1) return { condition: "t.id = $1", parameters: ids };
  return { condition: "t.id = ANY($1::text[])", parameters: [arrayCell(ids)] };
}
