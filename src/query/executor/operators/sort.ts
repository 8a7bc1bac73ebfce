import type { Expression } from "../../../model/algebra/expression.js";
import type { Slice, Sort, SortKey } from "../../../model/algebra/plan.js";
import { localsIn } from "../../../model/algebra/variables.js";
import { partsOf, writes } from "../../../model/algebra/walk.js";
import { HopgateError } from "../../../model/errors/error.js";
import { sortOrder } from "../../../model/values/compare.js";
import { describeValue } from "../../../model/values/text.js";
import type { Value } from "../../../model/values/value.js";
import { sortInStages } from "../../../storage/arrays/sort.js";
import type { Execution } from "../execution.js";
import { compileExpression } from "../expressions/evaluate.js";
import { compileValues } from "../expressions/evaluator.js";
import { Holding } from "../holding.js";
import type { Compiler, Operator } from "../operator.js";
import type { Source } from "../reads.js";
import { BATCH_SIZE, inBatches, type Row, seedOf } from "../row.js";

interface Entry {
  readonly row: Row;
  readonly keys: readonly Value[];
}

export function sort(compiler: Compiler, plan: Sort): Operator {
  const input = compiler.operator(plan.input);
  const expressions = plan.keys.map(({ value }) => value);
  const keysOf = compileValues(compiler, expressions);
  const compare = (a: Entry, b: Entry): number =>
    seedOf(a.row) - seedOf(b.row) || compareKeys(plan.keys, a.keys, b.keys);
  return async function* (execution, seeds) {
    const wanted = (seeds.length === 1 && execution.rowsWanted.get(plan)) || Infinity;
    const entries: Entry[] = [];
    let holding = new Holding(execution, plan);
    for await (const batch of input(execution, seeds)) {
      const keys = await keysOf(batch, execution);
      let counted = entries.length;
      for (const [index, row] of batch.entries()) entries.push({ row, keys: keys[index] ?? [] });
      if (entries.length > 2 * wanted + BATCH_SIZE) {
        await execution.inTurns(sortInStages(entries, compare));
        entries.length = wanted;
        [holding, counted] = [new Holding(execution, plan), 0];
      }
      for (const entry of entries.slice(counted)) holding.addRow(entry.row, entry.keys);
      holding.check(entries.length);
    }
    await execution.inTurns(sortInStages(entries, compare));
    yield* inBatches(entries.map(({ row }) => row));
  };
}

function compareKeys(order: readonly SortKey[], left: readonly Value[], right: readonly Value[]): number {
  for (let index = 0; index < order.length; index++) {
    const { descending, nullsFirst } = order[index] as SortKey;
    const a = left[index] ?? null;
    const b = right[index] ?? null;
    if (a === b) continue;
    if (a === null || b === null) return (a === null) === nullsFirst ? -1 : 1;
    const difference = sortOrder(a, b);
    if (difference !== 0) return descending ? -difference : difference;
  }
  return 0;
}

export function slice(compiler: Compiler, plan: Slice): Operator {
  const input = compiler.operator(plan.input);
  const skipOf = compileBound(plan.skip, "SKIP", 0);
  const limitOf = compileBound(plan.limit, "LIMIT", Infinity);
  const canStop = !writes(plan.input);
  return async function* (execution, seeds) {
    const skip = skipOf(execution);
    const end = skip + limitOf(execution);
    if (end === skip && canStop) return;
    execution.rowsWanted.set(plan.input, end);
    const counts = seeds.map(() => 0);
    for await (const batch of input(execution, seeds)) {
      yield batch.filter((row) => {
        const position = (counts[seedOf(row)] as number)++;
        return position >= skip && position < end;
      });
      if (canStop && (counts.at(-1) as number) >= end) return;
    }
  };
}

/** A bound names no variable. */
export function compileBound(
  bound: Expression | undefined,
  clause: string,
  fallback: number,
): (execution: Execution) => number {
  if (!bound) return () => fallback;
  const locals: Source[] = localsIn(partsOf(bound));
  const evaluate = compileExpression(bound, (local) => locals.indexOf(local));
  return (execution) => {
    const value = evaluate([], execution);
    if (typeof value === "bigint" && value >= 0n) return Number(value);
    const message = `${clause} takes a whole number that is not negative, not ${describeValue(value)}.`;
    throw new HopgateError("INVALID_VALUE", message, bound.at);
  };
}
