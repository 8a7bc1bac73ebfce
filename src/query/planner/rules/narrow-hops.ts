import { allOf, conjuncts } from "../../../model/algebra/build.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Leg } from "../../../model/algebra/traversal.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";
import type { PlanningContext } from "../patterns/partial-plan.js";
import { narrow, narrowHop } from "../patterns/schemas.js";

/** Tells k-hop and spread searches which schemas to follow, so that they read no other edges. */
export function narrowHops(plan: Plan, { graph }: PlanningContext): Plan {
  const narrowLeg = (leg: Leg): Leg => {
    const { hop, remaining } = narrowHop(graph, leg.hop, conjuncts(leg.where));
    return { ...leg, hop, where: allOf(remaining) };
  };
  return rewriteOperators(plan, (step) => {
    if (step.kind === "reach") return { ...step, legs: step.legs.map(narrowLeg) };
    if (step.kind !== "spread") return step;
    const { schemaIds, remaining } = narrow(graph, "edge", step.hop.edge, conjuncts(step.edgeIf));
    return { ...step, hop: { ...step.hop, edgeSchemaIds: schemaIds }, edgeIf: allOf(remaining) };
  });
}
