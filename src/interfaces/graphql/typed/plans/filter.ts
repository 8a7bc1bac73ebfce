import { operation, property, START, variable } from "../../../../model/algebra/build.js";
import type { Expression, LabelExpression } from "../../../../model/algebra/expression.js";
import type { PathPattern } from "../../../../model/algebra/pattern.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { PropertyDefinition } from "../../../../model/catalog/catalog.js";
import { required } from "../../../../model/errors/error.js";
import { fromJson } from "../../../../model/values/from-json.js";
import { ANY, type ElementModel, type HopModel } from "../model/model.js";
import { scalarOf, uuidOfInput, valueOfInput } from "../model/scalars.js";
import { type Compared, compileComparisons, entriesOf, LIST_COMPARISONS, VALUE_COMPARISONS } from "./comparisons.js";
import { and, not, or, TRUE, unlessTrue } from "./logic.js";
import type { Input, PlanBuilder } from "./plan-builder.js";

/** The element that a filter is about. For an edge, it has the variables of those ends that the plan binds. */
export interface Subject {
  readonly model: ElementModel;
  readonly variable: string;
  readonly from?: string;
  readonly to?: string;
  /** The end that the edge leads to, seen from where it was reached. */
  readonly far?: string;
}

/** A `where` argument as a condition. */
export function compileFilter(where: Input | null | undefined, subject: Subject, draft: PlanBuilder): Expression {
  return and(entriesOf(where ?? {}, draft).map(([name, operand]) => compileField(name, operand, subject, draft)));
}

function compileField(name: string, operand: unknown, subject: Subject, draft: PlanBuilder): Expression {
  const filter = operand as Input;
  const declared = subject.model.properties.get(name);
  if (declared) return compileComparisons(filter, propertyOf(subject, declared), draft);
  const hop = subject.model.hops.get(name);
  if (hop) return compileQuantifiers(filter, subject.variable, hop, draft);

  const element = variable(subject.variable);
  const each = (): Expression[] => (operand as Input[]).map((item) => compileFilter(item, subject, draft));
  switch (name) {
    case "and":
      return and(each());
    case "or":
      return or(each());
    case "not":
      return not(compileFilter(filter, subject, draft));
    case "_id":
    case "_uuid":
    case "_from":
    case "_to":
      return compileComparisons(filter, identifierOf(subject, name), draft);
    case "_fromNode":
      return compileEnd(filter, subject, "from", draft);
    case "_toNode":
      return compileEnd(filter, subject, "to", draft);
    case "node":
      return subject.far ? compileNodeFilter(filter, subject.far, draft) : compileEnd(filter, subject, "to", draft);
    case "_label":
      return { kind: "hasLabel", subject: element, labels: { kind: "label", name: String(operand) } };
    case "_search": {
      const query = draft.parameter(String(filter.query));
      return { kind: "textSearch", subject: element, index: String(filter.index), query, result: "matches" };
    }
    case "_property":
      return and((operand as Input[]).map((item) => compileOpenProperty(item, element, draft)));
    default: {
      const model = required(draft.graph.schemaOfType(name), "type in a filter");
      return and([hasSchema(subject.variable, model), compileFilter(filter, { ...subject, model }, draft)]);
    }
  }
}

export function compileNodeFilter(where: Input | null | undefined, node: string, draft: PlanBuilder): Expression {
  return compileFilter(where, { model: ANY.node, variable: node }, draft);
}

function propertyOf(subject: Subject, { name, type }: PropertyDefinition): Compared {
  return {
    value: property(variable(subject.variable), name),
    comparisons: "element" in type ? LIST_COMPARISONS : VALUE_COMPARISONS,
    read: (input) => valueOfInput(input, scalarOf(type)),
  };
}

function identifierOf(subject: Subject, name: "_id" | "_uuid" | "_from" | "_to"): Compared {
  // As the `_id` of an end that is bound, it lets the planner start from that node.
  const end = (name === "_from" && subject.from) || (name === "_to" && subject.to);
  return {
    value: end ? property(variable(end), "_id") : property(variable(subject.variable), name),
    comparisons: VALUE_COMPARISONS,
    read: name === "_uuid" ? uuidOfInput : (input) => valueOfInput(input, "ID"),
  };
}

function compileOpenProperty({ name, ...filter }: Input, element: Expression, draft: PlanBuilder): Expression {
  const value = property(element, String(name));
  return compileComparisons(filter, { value, comparisons: VALUE_COMPARISONS, untyped: true, read: fromJson }, draft);
}

function compileEnd(filter: Input, edge: Subject, side: "from" | "to", draft: PlanBuilder): Expression {
  const bound = edge[side];
  if (bound) return compileNodeFilter(filter, bound, draft);
  const node = draft.fresh("node");
  const condition = compileNodeFilter(filter, node, draft);
  if (condition === TRUE) return TRUE;
  const uuids = [property(variable(node), "_uuid"), property(variable(edge.variable), `_${side}_uuid`)];
  return exists(matching([{ kind: "node", variable: node }], and([operation("equal", uuids), condition])));
}

function compileQuantifiers(quantifiers: Input, node: string, hop: HopModel, draft: PlanBuilder): Expression {
  const conditions = entriesOf(quantifiers, draft).map(([quantifier, filter]) => {
    const { subject, pattern } = hopFrom(node, hop, draft);
    const condition = compileFilter(filter as Input, subject, draft);
    if (quantifier === "some") return exists(matching(pattern, condition));
    if (quantifier === "none") return not(exists(matching(pattern, condition)));
    // An edge for which the condition is null is one for which it does not hold.
    return condition === TRUE ? TRUE : not(exists(matching(pattern, not(operation("isTrue", [condition])))));
  });
  return and(conditions);
}

/** One edge of a node, and its far end. */
export function hopFrom(
  near: string,
  { edge, direction }: HopModel,
  draft: PlanBuilder,
): { readonly subject: Subject; readonly pattern: PathPattern["elements"] } {
  const [name, far] = [draft.fresh("edge"), draft.fresh("node")];
  const [from, to] = direction === "out" ? [near, far] : [far, near];
  return {
    subject: { model: edge, variable: name, from, to, far },
    pattern: [
      { kind: "node", variable: near },
      { kind: "edge", variable: name, direction, labels: labelOf(edge) },
      { kind: "node", variable: far },
    ],
  };
}

export function labelOf({ schema }: ElementModel): LabelExpression | undefined {
  return schema && { kind: "label", name: schema.name };
}

function hasSchema(element: string, model: ElementModel): Expression {
  return { kind: "hasLabel", subject: variable(element), labels: required(labelOf(model), "schema") };
}

export function matching(elements: PathPattern["elements"], condition: Expression): Plan {
  const paths = [{ elements, mode: "walk" } as const];
  return { kind: "match", input: START, paths, differentEdges: false, where: unlessTrue(condition) };
}

function exists(plan: Plan): Expression {
  return { kind: "subquery", mode: "exists", plan };
}
