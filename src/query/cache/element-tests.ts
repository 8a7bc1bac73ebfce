import { schemaIdOf } from "../../model/values/element.js";
import type { Execution } from "../executor/execution.js";
import type { Row } from "../executor/row.js";
import type { ElementTable } from "./arrays/element-table.js";
import type { View } from "./arrays/view.js";

export type NodeTest = (node: number) => boolean;
export type EdgeTest = (edge: number, source: number, target: number) => boolean;
/** Takes a row of the table of nodes or of edges. */
export type RowTest = (row: number) => boolean;

/** What a condition is tested against. */
export interface Scene {
  readonly view: View;
  readonly execution: Execution;
  /** Holds the variables that the condition takes from outside, with their elements loaded. */
  readonly row: Row;
}

/** Undefined stands for a test that everything passes, here and in all that returns one. */
export function everyOf<Test extends EdgeTest>(tests: readonly (Test | undefined)[]): Test | undefined {
  const [first, ...rest] = tests.filter((test) => test !== undefined);
  if (!first || rest.length === 0) return first;
  const others = everyOf(rest) as Test;
  const both: EdgeTest = (element, source, target) => first(element, source, target) && others(element, source, target);
  return both as Test;
}

export function schemaTest(table: ElementTable, schemaIds: readonly number[] | undefined): RowTest | undefined {
  if (!schemaIds || [...table.schemaIds].every((id) => schemaIds.includes(id))) return undefined;
  const { uuids } = table;
  const isWanted = new Uint8Array(Math.max(...table.schemaIds) + 1);
  for (const id of schemaIds) isWanted[id] = 1;
  return (row) => isWanted[schemaIdOf(uuids[row] as number)] === 1;
}

export function onNodes({ nodeRows }: View, test: RowTest | undefined): NodeTest | undefined {
  return test && ((node) => test(nodeRows[node] as number));
}
