import { conjuncts } from "../../model/algebra/build.js";
import type { Plan } from "../../model/algebra/plan.js";
import { operatorsOf, pipelineOf, subplansOf, subqueryPlansOf } from "../../model/algebra/walk.js";

const SEARCHES: readonly Plan["kind"][] = ["search", "searchChain", "reach"];

/** Whether the plan runs a search for every node of a schema, with no limit that could end it early. */
export function searchesFromEveryNode(plan: Plan): boolean {
  let mayStop = false;
  for (const step of pipelineOf(plan)) {
    if (step.kind === "slice") mayStop = true;
    if (step.kind === "sort" || step.kind === "aggregate") mayStop = false;
    if (!mayStop && "input" in step && step.input.kind === "scan" && searchesForEachRow(step, step.input)) return true;
  }
  return false;
}

function searchesForEachRow(step: Plan, input: Plan): boolean {
  // A plain condition beside the subquery may leave few rows.
  if (step.kind === "filter" && conjuncts(step.condition).some((part) => subqueryPlansOf(part).length === 0))
    return false;
  const nested = subplansOf(step).flatMap((subplan) => (subplan === input ? [] : operatorsOf(subplan)));
  return [step, ...nested].some(({ kind }) => SEARCHES.includes(kind));
}
