import { conjuncts, filtered } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { freeVariables, outputsOf, without } from "../../../model/algebra/variables.js";
import { rewriteOperators, writes } from "../../../model/algebra/walk.js";
import { isVolatile } from "../purity.js";

/** Moves each condition down to the match that binds its variables, where it can choose the start. */
export function pushFilters(plan: Plan): Plan {
  return rewriteOperators(plan, (step) =>
    step.kind === "filter" ? push(conjuncts(step.condition), step.input) : step,
  );
}

function push(conditions: readonly Expression[], plan: Plan): Plan {
  if (conditions.length === 0 || !("input" in plan) || !letsFiltersPass(plan)) return filtered(plan, conditions);
  const added = without(outputsOf(plan), outputsOf(plan.input));
  const passes = (condition: Expression): boolean =>
    !isVolatile(condition) && !freeVariables(condition).some((name) => added.includes(name));
  const staying = conditions.filter((condition) => !passes(condition));
  return filtered({ ...plan, input: push(conditions.filter(passes), plan.input) }, staying);
}

/** A filter is not among these: an earlier condition may guard a later one against an error. */
function letsFiltersPass(plan: Plan): boolean {
  if (plan.kind === "apply") return !writes(plan.body);
  return ["extend", "project", "unwind", "sort", "reach", "spread"].includes(plan.kind);
}
