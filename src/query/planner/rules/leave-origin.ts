import { conjuncts, filtered } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Search } from "../../../model/algebra/traversal.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";
import { isVariable } from "../patterns/predicates.js";

/** The shortest path to any other node is acyclic, so a search that must not end at its start can ask for that mode. */
export function leaveOrigin(plan: Plan): Plan {
  return rewriteOperators(plan, (step) => {
    if (step.kind !== "filter" || step.input.kind !== "search" || !findsOnlyEnds(step.input)) return step;
    const search = step.input;
    const conditions = conjuncts(step.condition);
    const others = conditions.filter((condition) => !keepsEndsApart(condition, search));
    return others.length < conditions.length ? filtered({ ...search, min: 1, mode: "acyclic" }, others) : step;
  });
}

function findsOnlyEnds({ selector, path, round, min, max }: Search): boolean {
  const isPlainHop = round.hops.length === 1 && !round.previousEdge && !round.continueIf;
  return selector.paths === 1 && !selector.weight && path === undefined && isPlainHop && min <= 1 && max !== 0;
}

function keepsEndsApart(condition: Expression, { from, to }: Search): boolean {
  if (condition.kind !== "operation" || condition.operator !== "notEqual" || from === to) return false;
  return [from, to].every((name) => condition.operands.some((operand) => isVariable(operand, name)));
}
