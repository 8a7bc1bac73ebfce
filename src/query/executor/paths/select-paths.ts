import type { Selector } from "../../../model/algebra/pattern.js";
import type { SelectPaths } from "../../../model/algebra/traversal.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { PathValue } from "../../../model/values/element.js";
import type { Compiler, Operator } from "../operator.js";
import { inBatches, type Row, seedOf } from "../row.js";

export function selectPaths(compiler: Compiler, plan: SelectPaths): Operator {
  if (plan.selector.weight) throw new HopgateError("UNSUPPORTED", "Only one repeated edge can be weighted.", plan.at);
  const [input, slot] = [compiler.operator(plan.input), compiler.slot(plan.path)];
  const pathIn = (row: Row): PathValue => row[slot] as PathValue;
  const lengthOf = (row: Row): number => pathIn(row).edges.length;
  return async function* (execution, seeds) {
    const byEnds = new Map<string, Row[]>();
    let held = 0;
    for await (const batch of input(execution, seeds)) {
      for (const row of batch) {
        const { nodes } = pathIn(row);
        const ends = `${seedOf(row)} ${nodes[0]?.uuid} ${nodes.at(-1)?.uuid}`;
        const kept = byEnds.get(ends) ?? [];
        byEnds.set(ends, kept);
        held -= kept.length;
        kept.splice(kept.findLastIndex((other) => lengthOf(other) <= lengthOf(row)) + 1, 0, row);
        trim(kept, plan.selector, lengthOf);
        held += kept.length;
      }
      execution.checkHeld(held);
    }
    yield* inBatches([...byEnds.values()].flat());
  };
}

/** Drops the longest of some rows, which are in order of length, until the selector holds. */
function trim(rows: Row[], { paths = Infinity, lengths }: Selector, lengthOf: (row: Row) => number): void {
  if (rows.length > paths) rows.length = paths;
  const tooLong = lengths === undefined ? undefined : [...new Set(rows.map(lengthOf))][lengths];
  if (tooLong !== undefined) rows.length = rows.findIndex((row) => lengthOf(row) === tooLong);
}
