import type { Extend, Filter, Unwind } from "../../../model/algebra/plan.js";
import { isList, type Value } from "../../../model/values/value.js";
import { compileEvaluate, compileKeep, compilePrepare, compileValue, evaluateEach } from "../expressions/evaluator.js";
import { type Compiler, eachBatch, type Operator } from "../operator.js";
import { type Batch, inBatches, type Row, withValue } from "../row.js";

export const start: Operator = async function* (_, seeds) {
  yield seeds.map((seed) => seed.slice());
};

export function filter(compiler: Compiler, plan: Filter): Operator {
  const keep = compileKeep(compiler, plan.condition);
  return eachBatch(compiler.operator(plan.input), async (batch, execution) => [await keep(batch, execution)]);
}

export function extend(compiler: Compiler, { input, bindings }: Extend): Operator {
  const values = bindings.map(({ value }) => value);
  const prepare = compilePrepare(compiler, values);
  const targets = bindings.map(
    ({ variable, value }) => [compiler.slot(variable), compileEvaluate(compiler, value)] as const,
  );
  return eachBatch(compiler.operator(input), async (batch, execution) => {
    await prepare(batch, execution);
    for (const [slot, evaluate] of targets) {
      const results = await evaluateEach(evaluate, batch, execution);
      for (let index = 0; index < batch.length; index++) (batch[index] as Row)[slot] = results[index] ?? null;
    }
    return [batch];
  });
}

export function unwind(compiler: Compiler, { input, list, variable, position }: Unwind): Operator {
  const [listsOf, slot] = [compileValue(compiler, list), compiler.slot(variable)];
  const counter = position && { slot: compiler.slot(position.variable), first: position.first };
  function* rowsOf(batch: Batch, lists: readonly Value[]): Generator<Row> {
    for (const [index, row] of batch.entries()) {
      const value = lists[index] ?? null;
      if (value === null) continue;
      for (const [offset, item] of (isList(value) ? value : [value]).entries()) {
        const unwound = withValue(row, slot, item);
        if (counter) unwound[counter.slot] = BigInt(counter.first + offset);
        yield unwound;
      }
    }
  }
  return eachBatch(compiler.operator(input), async (batch, execution) =>
    inBatches(rowsOf(batch, await listsOf(batch, execution))),
  );
}
