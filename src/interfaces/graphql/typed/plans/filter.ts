import { operation, property, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { required } from "../../../../model/errors/error.js";
import { fromJson } from "../../../../model/values/from-json.js";
import type { PropertyType } from "../../../../model/values/type.js";
import { ANY, type HopModel } from "../model/model.js";
import type { RelationModel } from "../model/relations.js";
import { scalarOf, uuidOfInput, valueOfInput } from "../model/scalars.js";
import { type Compared, compileComparisons, entriesOf, LIST_COMPARISONS, VALUE_COMPARISONS } from "./comparisons.js";
import { and, not, or, TRUE } from "./logic.js";
import { hasSchema, hopFrom, matching, type Subject } from "./patterns.js";
import type { Input, PlanBuilder } from "./plan-builder.js";
import { computedValue, firstValue, listRelated, ROW_COUNT } from "./related.js";

/** A `where` argument as a condition. */
export function compileFilter(where: Input | null | undefined, subject: Subject, draft: PlanBuilder): Expression {
  return and(entriesOf(where ?? {}, draft).map(([name, operand]) => compileField(name, operand, subject, draft)));
}

function compileField(name: string, operand: unknown, subject: Subject, draft: PlanBuilder): Expression {
  const filter = operand as Input;
  const { model, variable: near } = subject;
  const element = variable(near);
  const declared = model.properties.get(name);
  if (declared) return compileComparisons(filter, compared(property(element, declared.name), declared.type), draft);
  const computed = model.computed.get(name);
  if (computed) return compileComparisons(filter, compared(computedValue(computed, near, draft), computed.type), draft);
  const hop = model.hops.get(name);
  if (hop) return compileQuantifiers(filter, edgesOf(near, hop, draft), draft);
  const relation = model.relations.get(name);
  if (relation)
    return compileQuantifiers(relation.many ? filter : { some: filter }, nodesOf(near, relation, draft), draft);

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
      const named = required(draft.graph.schemaOfType(name), "type in a filter");
      return and([hasSchema(near, named), compileFilter(filter, { ...subject, model: named }, draft)]);
    }
  }
}

export function compileNodeFilter(where: Input | null | undefined, node: string, draft: PlanBuilder): Expression {
  return compileFilter(where, { model: ANY.node, variable: node }, draft);
}

function compared(value: Expression, type: PropertyType): Compared {
  return {
    value,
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

/** The edges or the nodes that a field gives, as far as they pass a filter that `test` may turn round. */
type Candidates = (filter: Input, test: (condition: Expression) => Expression) => Plan;

function edgesOf(node: string, hop: HopModel, draft: PlanBuilder): Candidates {
  return (filter, test) => {
    const { subject, pattern } = hopFrom(node, hop, draft);
    return matching(pattern, test(compileFilter(filter, subject, draft)));
  };
}

function nodesOf(element: string, relation: RelationModel, draft: PlanBuilder): Candidates {
  return (filter, test) =>
    listRelated(relation, element, draft, ({ subject }) => test(compileFilter(filter, subject, draft))).plan;
}

function compileQuantifiers(quantifiers: Input, candidates: Candidates, draft: PlanBuilder): Expression {
  const passing = (filter: Input): Plan => candidates(filter, (condition) => condition);
  const conditions = entriesOf(quantifiers, draft).map(([quantifier, operand]) => {
    const filter = operand as Input;
    if (quantifier === "some") return exists(passing(filter));
    if (quantifier === "none") return not(exists(passing(filter)));
    if (quantifier === "count") {
      return compileComparisons(filter, compared(firstValue(passing({}), ROW_COUNT), { kind: "int32" }), draft);
    }
    let isBlank = false;
    const failing = candidates(filter, (condition) => {
      isBlank = condition === TRUE;
      // One for which the condition is null is one for which it does not hold.
      return not(operation("isTrue", [condition]));
    });
    return isBlank ? TRUE : not(exists(failing));
  });
  return and(conditions);
}

function exists(plan: Plan): Expression {
  return { kind: "subquery", mode: "exists", plan };
}
