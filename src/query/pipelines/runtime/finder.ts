/** Finds elements by a value, without reading the others. */
import type { Lookup } from "../../../model/algebra/plan.js";
import { OPERATORS } from "../../../model/functions/operators.js";
import { pack } from "../../../model/values/packed.js";
import { Uuid, type Value } from "../../../model/values/value.js";
import { ABSENT } from "../../../storage/snapshot/cells.js";
import type { Column } from "../../../storage/snapshot/column.js";
import type { Table } from "../../../storage/snapshot/table.js";
import { keysOf } from "../../executor/operators/lookup.js";
import type { Run } from "./run.js";

export interface IndexedColumn {
  readonly table: Table;
  readonly column: Column;
}

/** The only cell that can equal a value, or undefined if `=` would convert the value first. */
function cellFor({ encoding, dictionary }: Column, value: Value): number | undefined {
  if (typeof value === "string") return encoding === "text" ? dictionary.codeOf(value) : undefined;
  const packed = pack(value);
  const isNumber = (kind: string | undefined): boolean => kind === "integer" || kind === "float";
  return packed?.kind === encoding || (isNumber(packed?.kind) && isNumber(encoding)) ? packed?.number : undefined;
}

/** At least the elements whose property equals the value. Undefined if only a scan can tell. */
export function seek({ snapshot }: Run, columns: readonly IndexedColumn[], value: Value): number[] | undefined {
  const found: number[] = [];
  for (const { column } of value === null ? [] : columns) {
    const cell = cellFor(column, value);
    if (cell === undefined || !column.index) return undefined;
    column.index.find(cell, snapshot.version, found);
  }
  return found;
}

/** The elements that a look-up finds. Undefined if its value is of a kind that must be compared with every key. */
export function lookUp(
  run: Run,
  plan: Lookup,
  tables: readonly Table[],
  ids: readonly IndexedColumn[],
  value: Value,
): number[] | undefined {
  return keysOf(plan, value)?.flatMap((key) => {
    if (typeof key === "string") return seek(run, ids, key) ?? [];
    const number = run.snapshot.numberOf(plan.element, key);
    return number !== ABSENT && tables.some((table) => table.holds(number)) ? number : [];
  });
}

/** Whether an element meets the condition of a look-up. */
export function hasKey(
  { snapshot, execution }: Run,
  { element, key, many }: Lookup,
  number: number,
  value: Value,
): boolean {
  const own = key === "_id" ? snapshot.valueOf(element, number, key) : new Uuid(snapshot.uuidOf(element, number));
  return OPERATORS[many ? "in" : "equal"].evaluate([own, value], execution) === true;
}
