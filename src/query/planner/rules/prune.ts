import { extended } from "../../../model/algebra/build.js";
import { mapInputs } from "../../../model/algebra/children.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { variableUses } from "../../../model/algebra/variables.js";
import { mapSubqueries, rewriteOperators } from "../../../model/algebra/walk.js";

/** Removes the values and paths that nothing reads. */
export function prune(plan: Plan): Plan {
  return pruneUntilStable(withoutInnerProjects(plan, true), Infinity);
}

/** Each value that goes may have been the only reader of another. */
function pruneUntilStable(plan: Plan, usesBefore: number): Plan {
  const uses = variableUses(plan);
  if (uses.length === usesBefore) return plan;
  const used = new Set(uses);
  const pruned = rewriteOperators(plan, (step) => pruneStep(step, used));
  return pruneUntilStable(pruned, uses.length);
}

/** Only the projects that give a statement or a value subquery its columns matter: all names are distinct. */
function withoutInnerProjects(plan: Plan, isResult: boolean): Plan {
  if (plan.kind === "project" && !isResult) return withoutInnerProjects(plan.input, false);
  const inner = mapInputs(plan, (input) => withoutInnerProjects(input, false));
  return mapSubqueries(inner, (subquery, mode) => withoutInnerProjects(subquery, mode === "value"));
}

function pruneStep(step: Plan, used: ReadonlySet<string>): Plan {
  if (step.kind === "extend") {
    const kept = step.bindings.filter(({ variable }) => used.has(variable));
    return extended(step.input, kept);
  }
  const isWalk = step.kind === "repeat" || step.kind === "search";
  return isWalk && step.path !== undefined && !used.has(step.path) ? { ...step, path: undefined } : step;
}
