import { filtered, literal, operation, returning, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { FieldBody } from "../../../../query/routines/field-body.js";
import type { ComputedModel, RelationModel } from "../model/relations.js";
import { TRUE, unlessTrue } from "./logic.js";
import { hasSchema, hopFrom, type Listing, matching } from "./patterns.js";
import { type PlanBuilder, selected } from "./plan-builder.js";

/** The nodes that a relation gives for the element `near`, as far as `conditionOf` holds for them. */
export function listRelated(
  relation: RelationModel,
  near: string,
  draft: PlanBuilder,
  conditionOf: (listing: Omit<Listing, "plan">) => Expression = () => TRUE,
): Listing {
  const { far: model, hop, body, many } = relation;
  if (hop) {
    const { subject: link, pattern, far } = hopFrom(near, hop, draft, model);
    const listed = { subject: { model, variable: far }, link };
    return { ...listed, plan: matching(pattern, conditionOf(listed)) };
  }
  const [node, rank] = [draft.fresh("node"), draft.fresh("rank")];
  const listed = { subject: { model, variable: node }, rank };
  const { plan: input, list } = gathered(body, near, draft);
  const nodes: Plan = { kind: "unwind", input, list, variable: node, position: { variable: rank, first: 0 } };
  const plan = filtered(nodes, [
    operation("requireElement", [variable(node), literal("node")]),
    many ? undefined : operation("equal", [variable(rank), literal(0n)]),
    model.schema && hasSchema(node, model),
    unlessTrue(conditionOf(listed)),
  ]);
  return { ...listed, plan };
}

/** The value of a computed field for the element `near`. */
export function computedValue({ type, body }: ComputedModel, near: string, draft: PlanBuilder): Expression {
  if (!("element" in type)) {
    const result = draft.fresh("result");
    return { kind: "cast", subject: firstOfAll(body(variable(near), result), variable(result)), type };
  }
  const { plan, list } = gathered(body, near, draft);
  return { kind: "cast", subject: firstValue(plan, list), type };
}

/** One row with a list of what a body returns, which may be a row for each item, or one list. */
function gathered(body: FieldBody, near: string, draft: PlanBuilder): { plan: Plan; list: Expression } {
  const [result, item, items] = [draft.fresh("result"), draft.fresh("item"), draft.fresh("items")];
  const rows: Plan = { kind: "unwind", input: body(variable(near), result), list: variable(result), variable: item };
  return { plan: returning(rows, [{ variable: items, value: collected(variable(item)) }]), list: variable(items) };
}

export function collected(item: Expression): Expression {
  return { kind: "aggregate", name: "collect_list", operands: [item], distinct: false };
}

/** The value in the first row, or null. */
export function firstValue(plan: Plan, value: Expression): Expression {
  return { kind: "subquery", mode: "value", plan: selected(plan, [value]) };
}

/** Like {@link firstValue}. A plan that may stop early runs for one outer row at a time, and this one for a batch. */
export function firstOfAll(plan: Plan, value: Expression): Expression {
  const head = (list: Expression): Expression => operation("index", [list, literal(0n)]);
  // Collecting passes over nulls, so each value is wrapped.
  return firstValue(plan, head(head(collected(operation("list", [value])))));
}

export const ROW_COUNT: Expression = { kind: "aggregate", name: "count", operands: [], distinct: false };
