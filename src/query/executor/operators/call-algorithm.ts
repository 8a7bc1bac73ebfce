import { literal } from "../../../model/algebra/build.js";
import type { CallAlgorithm } from "../../../model/algebra/plan.js";
import { HopgateError } from "../../../model/errors/error.js";
import { describeValue } from "../../../model/values/text.js";
import type { Value } from "../../../model/values/value.js";
import { compileValues } from "../expressions/evaluator.js";
import type { Compiler, Operator } from "../operator.js";
import { inBatches, withValue } from "../row.js";

export function callAlgorithm(compiler: Compiler, plan: CallAlgorithm): Operator {
  const [input, slot] = [compiler.operator(plan.input), compiler.slot(plan.variable)];
  const { name, mode, variable } = plan;
  const operands = [plan.projection, plan.parameters, plan.options].map((operand) => operand ?? literal(null));
  const argumentsOf = compileValues(compiler, operands);
  return async function* (execution, seeds) {
    for await (const batch of input(execution, seeds)) {
      const calls = await argumentsOf(batch, execution);
      for (const [index, row] of batch.entries()) {
        const [projection = null, parameters = null, options] = calls[index] ?? [];
        const request = { name, mode, variable, projection: projectionName(projection), parameters };
        const { columns, batches } = execution.environment.runAlgorithm({ ...request, options: options ?? undefined });
        execution.algorithmColumns = columns;
        for await (const results of batches) yield* inBatches(results.map((result) => withValue(row, slot, result)));
      }
    }
  };
}

function projectionName(value: Value): string | undefined {
  if (value === null || typeof value === "string") return value ?? undefined;
  throw new HopgateError("TYPE_ERROR", `A projection is named by a string, not by ${describeValue(value)}.`);
}
