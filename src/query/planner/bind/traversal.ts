import type { Hop, Leg, Reach, Spread } from "../../../model/algebra/traversal.js";
import type { Binder, BoundPlan } from "./binder.js";
import { bindOptional } from "./expression.js";
import { elementVariable, type Scope } from "./scope.js";

export function bindReach(binder: Binder, reach: Reach, input: BoundPlan): BoundPlan {
  const from = elementVariable(input.scope, reach.from, ["node"], reach.at);
  const legs = reach.legs.map((leg): Leg => {
    const [hop, inner] = bindHop(binder, leg.hop, input.scope);
    const [where, continueIf, endIf] = [leg.where, leg.continueIf, leg.endIf].map((condition) =>
      bindOptional(binder, condition, inner),
    );
    return { ...leg, hop, where, continueIf, endIf };
  });
  const scope = new Map(input.scope);
  const to = binder.define(scope, reach.to, "node");
  return { plan: { ...reach, input: input.plan, from, to, legs }, scope };
}

export function bindSpread(binder: Binder, spread: Spread, input: BoundPlan): BoundPlan {
  const from = elementVariable(input.scope, spread.from, ["node"], spread.at);
  const [hop, inner] = bindHop(binder, spread.hop, input.scope);
  const edgeIf = bindOptional(binder, spread.edgeIf, inner);
  const nodeIf = bindOptional(binder, spread.nodeIf, inner);
  const scope = new Map(input.scope);
  const path = binder.define(scope, spread.path, "path");
  return { plan: { ...spread, input: input.plan, from, hop, edgeIf, nodeIf, path }, scope };
}

function bindHop(binder: Binder, hop: Hop, scope: Scope): [Hop, Scope] {
  const inner = new Map(scope);
  const edge = binder.define(inner, hop.edge, "edge");
  return [{ direction: hop.direction, edge, node: binder.define(inner, hop.node, "node") }, inner];
}
