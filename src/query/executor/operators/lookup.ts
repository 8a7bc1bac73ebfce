import type { Lookup } from "../../../model/algebra/plan.js";
import { propertyOf } from "../../../model/elements/access.js";
import { OPERATORS } from "../../../model/functions/operators.js";
import {
  type ElementRecord,
  type ElementValue,
  type NodeRecord,
  type Selection,
  schemaIdOf,
} from "../../../model/values/element.js";
import { isList, Uuid, type Value } from "../../../model/values/value.js";
import type { Execution } from "../execution.js";
import { compileValue } from "../expressions/evaluator.js";
import { type Compiler, eachBatch, type Operator } from "../operator.js";
import { inBatches, type Row, withValue } from "../row.js";
import { elementOf, scanElements } from "./scan.js";

type Key = string | number;

export function lookup(compiler: Compiler, plan: Lookup): Operator {
  const [slot, selection] = [compiler.slot(plan.variable), compiler.selectionOf(plan.variable)];
  const valuesOf = compileValue(compiler, plan.value);
  return eachBatch(compiler.operator(plan.input), async (batch, execution) => {
    const values = await valuesOf(batch, execution);
    const keys = values.map((value) => keysOf(plan, value));
    const found = await fetchByKeys(plan, [...new Set(keys.flatMap((own) => own ?? []))], selection, execution);
    const rows: Row[] = [];
    for (const [index, row] of batch.entries()) {
      const direct = keys[index]?.flatMap((key) => found.get(key) ?? []);
      const elements = direct ?? (await compareEach(plan, values[index] ?? null, selection, execution));
      for (const element of elements) rows.push(withValue(row, slot, element));
      execution.checkHeld(rows.length);
    }
    return inBatches(rows);
  });
}

/** The distinct keys that a value names, or undefined if it is of a kind that `=` would first convert. */
export function keysOf({ key, many }: Lookup, value: Value): Key[] | undefined {
  if (many && !isList(value)) return value === null ? [] : undefined;
  const items = (many && isList(value) ? value : [value]).filter((item) => item !== null);
  const keys = items.flatMap((item): Key | never[] => (key === "_id" ? idOf(item) : uuidOf(item)) ?? []);
  return keys.length === items.length ? [...new Set(keys)] : undefined;
}

function idOf(value: Value): string | undefined {
  return typeof value === "string" ? value : undefined;
}

function uuidOf(value: Value): number | undefined {
  if (value instanceof Uuid) return value.value;
  const isWhole = typeof value === "bigint" || (typeof value === "string" && /^\d+$/.test(value));
  return isWhole || Number.isInteger(value) ? Number(value) : undefined;
}

async function fetchByKeys(
  { key, element, schemaIds }: Lookup,
  keys: readonly Key[],
  selection: Selection,
  { reader, signal }: Execution,
): Promise<Map<Key, ElementValue>> {
  if (keys.length === 0) return new Map();
  const uuids = keys.filter((uuid) => typeof uuid === "number").filter((uuid) => schemaIds.includes(schemaIdOf(uuid)));
  const records: readonly ElementRecord[] =
    key === "_id"
      ? await reader.fetchByIds(keys.map(String), selection, signal)
      : await reader.fetch(element, uuids, selection, signal);
  const keyOf = (record: ElementRecord): Key => (key === "_id" ? (record as NodeRecord).id : record.uuid);
  const wanted = records.filter(({ uuid }) => schemaIds.includes(schemaIdOf(uuid)));
  return new Map(wanted.map((record) => [keyOf(record), elementOf(element, record, selection)]));
}

/** `_id = 5` holds for "5" and for "5.0" alike, which no index can find. */
async function compareEach(
  plan: Lookup,
  value: Value,
  selection: Selection,
  execution: Execution,
): Promise<ElementValue[]> {
  const operator = OPERATORS[plan.many ? "in" : "equal"];
  const matches = (element: ElementValue): boolean =>
    operator.evaluate([propertyOf(element, plan.key), value], execution) === true;
  const found: ElementValue[] = [];
  for await (const elements of scanElements(plan, selection, execution)) {
    for (const element of elements) if (matches(element)) found.push(element);
    await execution.checkpoint();
  }
  return found;
}
