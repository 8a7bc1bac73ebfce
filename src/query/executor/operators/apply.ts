import type { Apply } from "../../../model/algebra/plan.js";
import { writes } from "../../../model/algebra/walk.js";
import type { Execution } from "../execution.js";
import { compileNested } from "../nested.js";
import type { Compiler, Operator } from "../operator.js";
import { type Batch, inBatches, type Row, SEED, seedOf } from "../row.js";

export function apply(compiler: Compiler, plan: Apply): Operator {
  const input = compiler.operator(plan.input);
  const body = compileNested(compiler, plan.body, "allRows");

  async function* applyTo(rows: Batch, execution: Execution): AsyncGenerator<Batch> {
    let next = 0;
    for await (const batch of body(execution, rows)) {
      if (plan.mode === "effect") continue;
      const results: Row[] = [];
      for (const found of batch) {
        const position = seedOf(found);
        // The slots of the body's variables are still null in the outer rows that it passed over.
        for (; plan.mode === "optional" && next < position; next++) results.push(rows[next] as Row);
        next = position + 1;
        found[SEED] = seedOf(rows[position] as Row);
        results.push(found);
      }
      yield results;
    }
    if (plan.mode !== "inner") yield* inBatches(rows.slice(next));
  }

  if (writes(plan.body)) {
    // Nothing before it may see its writes, and everything after it must.
    return async function* (execution, seeds) {
      const rows = await execution.gather(input(execution, seeds), input);
      yield* inBatches(await execution.gather(applyTo(rows, execution), plan));
    };
  }
  return async function* (execution, seeds) {
    for await (const batch of input(execution, seeds)) yield* applyTo(batch, execution);
  };
}
