import type { AggregateCall } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { definedBy } from "../../../model/algebra/variables.js";
import { pipelineOf, rewriteOperators } from "../../../model/algebra/walk.js";

/** Makes `count(p)` count rows where `p` is never null, so that no path is built just to be counted. */
export function countRows(plan: Plan): Plan {
  return rewriteOperators(plan, (step) => {
    if (step.kind !== "aggregate") return step;
    const simplify = (call: AggregateCall): AggregateCall => {
      const [operand] = call.operands;
      const isPlainCount = call.name === "count" && !call.distinct && operand?.kind === "variable";
      return isPlainCount && isNeverNull(step.input, operand.name) ? { ...call, operands: [] } : call;
    };
    return { ...step, aggregates: step.aggregates.map((item) => ({ ...item, value: simplify(item.value) })) };
  });
}

function isNeverNull(plan: Plan, name: string): boolean {
  for (const step of pipelineOf(plan)) {
    // An aggregate over no rows carries nulls.
    if (step.kind === "aggregate") return false;
    if (step.kind === "apply" && step.mode === "inner" && isNeverNull(step.body, name)) return true;
    if (definedBy(step).includes(name)) return step.kind === "match" || step.kind === "reach" || step.kind === "spread";
  }
  return false;
}
