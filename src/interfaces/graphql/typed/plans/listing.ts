import { filtered, START } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Direction } from "../../../../model/algebra/pattern.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { Leg } from "../../../../model/algebra/traversal.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { ANY, type ElementModel, type HopModel } from "../model/model.js";
import type { RelationModel } from "../model/relations.js";
import { compileFilter, compileNodeFilter } from "./filter.js";
import { and, TRUE, unlessTrue } from "./logic.js";
import { hopFrom, type Listing, labelOf, matching } from "./patterns.js";
import { type Input, PARENT, type PlanBuilder } from "./plan-builder.js";
import { listRelated } from "./related.js";

export type Where = Input | null | undefined;

/** The elements of a schema, or of a kind, that pass a filter. */
export function listAll(
  model: ElementModel,
  where: Where,
  draft: PlanBuilder,
): Listing & { readonly condition: Expression } {
  const node = draft.fresh("node");
  const { subject, pattern } =
    model.kind === "edge"
      ? hopFrom(node, { edge: model, direction: "out" }, draft)
      : {
          subject: { model, variable: node },
          pattern: [{ kind: "node", variable: node, labels: labelOf(model) } as const],
        };
  const condition = compileFilter(where, subject, draft);
  return { subject, condition, plan: matching(pattern, condition) };
}

export function listHops(hop: HopModel, where: Where, draft: PlanBuilder): Listing {
  const { subject, pattern } = hopFrom(PARENT, hop, draft);
  return { subject, plan: matching(pattern, compileFilter(where, subject, draft)) };
}

export function listRelation(relation: RelationModel, { where, edgeWhere }: Input, draft: PlanBuilder): Listing {
  return listRelated(relation, PARENT, draft, ({ subject, link }) =>
    and([compileFilter(where as Where, subject, draft), link ? compileFilter(edgeWhere as Where, link, draft) : TRUE]),
  );
}

/** The arguments that say how a walk may go. */
export interface Walk {
  readonly direction?: Direction | null;
  readonly minHops?: number | null;
  readonly maxHops?: number | null;
  readonly via?: Where;
  readonly through?: Where;
}

/** One step of a walk, with its bounds and its conditions. */
export function legOf(walk: Walk, draft: PlanBuilder): Leg {
  const [min, max] = [walk.minHops ?? 1, walk.maxHops ?? undefined];
  if (min < 0 || (max ?? min) < min) {
    throw new HopgateError("INVALID_VALUE", `A walk cannot have at least ${min} and at most ${max} hops.`);
  }
  const hop = { direction: walk.direction ?? "both", edge: draft.fresh("edge"), node: draft.fresh("node") };
  const where = compileFilter(walk.via, { model: ANY.edge, variable: hop.edge, far: hop.node }, draft);
  const continueIf = compileNodeFilter(walk.through, hop.node, draft);
  return { hop, min, max, where: unlessTrue(where), continueIf: unlessTrue(continueIf) };
}

export function listNeighbours(walk: Walk, where: Where, draft: PlanBuilder): Listing {
  const to = draft.fresh("node");
  const leg = legOf({ ...walk, maxHops: walk.maxHops ?? walk.minHops ?? 1 }, draft);
  const reached: Plan = { kind: "reach", input: START, from: PARENT, to, legs: [leg] };
  const plan = filtered(reached, [unlessTrue(compileNodeFilter(where, to, draft))]);
  return { plan, subject: { model: ANY.node, variable: to } };
}

/** What names one element. */
export const KEY_NAMES = { node: "_id", edge: "_uuid" } as const;

export function whereKeyIs({ kind }: ElementModel, key: unknown): Input {
  return { [KEY_NAMES[kind]]: { eq: key } };
}
