import { START, variable } from "../../../../model/algebra/build.js";
import type { Expression, LabelExpression } from "../../../../model/algebra/expression.js";
import type { PathPattern } from "../../../../model/algebra/pattern.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { required } from "../../../../model/errors/error.js";
import type { ElementModel, HopModel } from "../model/model.js";
import { unlessTrue } from "./logic.js";
import type { PlanBuilder } from "./plan-builder.js";

/** The element that a filter is about. For an edge, it has the variables of those ends that the plan binds. */
export interface Subject {
  readonly model: ElementModel;
  readonly variable: string;
  readonly from?: string;
  readonly to?: string;
  /** The end that the edge leads to, seen from where it was reached. */
  readonly far?: string;
}

/** The elements that a field is about, in no order. In a nested field, the plan starts from `PARENT`. */
export interface Listing {
  readonly plan: Plan;
  readonly subject: Subject;
  /** The edge by which each node was reached. */
  readonly link?: Subject;
  /** The variable that numbers the rows, if they have an order of their own. */
  readonly rank?: string;
}

/** One edge of a node, and its far end, which may be known to be of `farModel`. */
export function hopFrom(
  near: string,
  { edge, direction }: HopModel,
  draft: PlanBuilder,
  farModel?: ElementModel,
): { readonly subject: Subject; readonly far: string; readonly pattern: PathPattern["elements"] } {
  const [name, far] = [draft.fresh("edge"), draft.fresh("node")];
  const [from, to] = direction === "out" ? [near, far] : [far, near];
  return {
    subject: { model: edge, variable: name, from, to, far },
    far,
    pattern: [
      { kind: "node", variable: near },
      { kind: "edge", variable: name, direction, labels: labelOf(edge) },
      { kind: "node", variable: far, labels: farModel && labelOf(farModel) },
    ],
  };
}

export function labelOf({ schema }: ElementModel): LabelExpression | undefined {
  return schema && { kind: "label", name: schema.name };
}

export function hasSchema(element: string, model: ElementModel): Expression {
  return { kind: "hasLabel", subject: variable(element), labels: required(labelOf(model), "schema") };
}

export function matching(elements: PathPattern["elements"], condition: Expression): Plan {
  const paths = [{ elements, mode: "walk" } as const];
  return { kind: "match", input: START, paths, differentEdges: false, where: unlessTrue(condition) };
}
