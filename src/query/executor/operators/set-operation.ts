import type { SetOperation } from "../../../model/algebra/plan.js";
import { required } from "../../../model/errors/error.js";
import { type GroupKey, rowKey } from "../../../model/values/compare.js";
import type { Execution } from "../execution.js";
import { Holding } from "../holding.js";
import { KeySet } from "../key-set.js";
import { type Compiler, eachBatch, type Operator } from "../operator.js";
import type { Batch, Row } from "../row.js";

/** A plan that ends in a set operation is given one seed at a time. */
export function setOperation(compiler: Compiler, plan: SetOperation): Operator {
  const [left, right] = [compileSide(compiler, plan, "left"), compileSide(compiler, plan, "right")];
  const slots = required(plan.columns, "columns").map(({ variable }) => compiler.slot(variable));
  const keyOf = (row: Row): GroupKey => rowKey(slots.map((slot) => row[slot] ?? null));

  async function* combined(execution: Execution, seeds: Batch): AsyncGenerator<Batch> {
    if (plan.operator === "union" || plan.operator === "otherwise") {
      let isEmpty = true;
      for await (const batch of left(execution, seeds)) {
        isEmpty = false;
        yield batch;
      }
      if (plan.operator === "union" || isEmpty) yield* right(execution, seeds);
      return;
    }
    const counts = new Map<GroupKey, number>();
    const holding = new Holding(execution, slots);
    for await (const batch of right(execution, seeds)) {
      for (const row of batch) {
        if (execution.isDue()) await execution.checkpoint();
        const key = keyOf(row);
        if (!counts.has(key)) holding.addKey(key);
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
      holding.check(counts.size);
    }
    const isOnRight = (key: GroupKey): boolean => {
      const count = counts.get(key) ?? 0;
      if (plan.all && count > 0) counts.set(key, count - 1);
      return count > 0;
    };
    for await (const batch of left(execution, seeds)) {
      const kept: Row[] = [];
      for (const row of batch) {
        if (execution.isDue()) await execution.checkpoint();
        if (isOnRight(keyOf(row)) === (plan.operator === "intersect")) kept.push(row);
      }
      yield kept;
    }
  }

  if (plan.all || plan.operator === "otherwise") return combined;
  return async function* (execution, seeds) {
    const seen = new KeySet(execution, plan);
    for await (const batch of combined(execution, seeds)) yield await seen.firstOfEach(batch, keyOf);
  };
}

/** The rows of one side, with its columns copied to those of the result. */
function compileSide(compiler: Compiler, plan: SetOperation, side: "left" | "right"): Operator {
  const moves = required(plan.columns, "columns").map((column) => ({
    from: compiler.slot(column[side]),
    to: compiler.slot(column.variable),
  }));
  return eachBatch(compiler.operator(plan[side]), async (batch) => {
    for (const { from, to } of moves) for (const row of batch) row[to] = row[from] ?? null;
    return [batch];
  });
}
