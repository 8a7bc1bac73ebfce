import type { Plan } from "../../../model/algebra/plan.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";
import type { PlanningContext } from "../patterns/partial-plan.js";
import { isVariable } from "../patterns/predicates.js";

/** A search from one node finds each end once, so an aggregate over the ends need not remember which it has seen. */
export function countEnds(plan: Plan, { statistics }: PlanningContext): Plan {
  // A store's plan for distinct ends keeps no paths, and is the better one there.
  if (statistics.source !== "snapshot") return plan;
  return rewriteOperators(plan, (step) => {
    if (step.kind !== "aggregate") return step;
    const search = belowFilters(step.input);
    if (search.kind !== "search" || search.selector.paths !== 1 || !isOneRow(search.input)) return step;
    const aggregates = step.aggregates.map((each) => {
      const { name, distinct, operands } = each.value;
      if (!distinct || !isVariable(operands[0], search.to)) return each;
      return { ...each, value: { ...each.value, distinct: false, operands: name === "count" ? [] : operands } };
    });
    return { ...step, aggregates };
  });
}

function belowFilters(plan: Plan): Plan {
  return plan.kind === "filter" ? belowFilters(plan.input) : plan;
}

function isOneRow(plan: Plan): boolean {
  const step = belowFilters(plan);
  return step.kind === "start" || (step.kind === "lookup" && !step.many && isOneRow(step.input));
}
