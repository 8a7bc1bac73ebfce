import type { Plan } from "../../../model/algebra/plan.js";
import { rewriteWhereDistinct } from "../duplicates.js";

/** Where only the distinct ends of a repeated pattern matter, finds one path to each and does not list them all. */
export function reachEnds(plan: Plan): Plan {
  return rewriteWhereDistinct(plan, (step) => {
    if ((step.kind !== "repeat" && step.kind !== "search") || step.path !== undefined) return step;
    if (step.max !== undefined && step.max <= 1) return step;
    // A search cannot tell which ends a condition on the previous edge allows without listing the paths too.
    if (step.round.previousEdge) return step;
    if (step.kind === "repeat") {
      const { wantedEnds, ...walk } = step;
      return { ...walk, kind: "search", selector: { paths: 1 }, endIf: wantedEnds?.where };
    }
    const keepsNothing = step.selector.paths === 0 || step.selector.lengths === 0;
    return keepsNothing || step.selector.weight ? step : { ...step, selector: { paths: 1 } };
  });
}
