import type { Expression, LabelExpression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Edit, InsertedEdge, InsertedNode, InsertMode, Update } from "../../../model/algebra/write.js";
import type { ElementKind } from "../../../model/values/element.js";
import type * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, present, type Syntax } from "../source.js";
import { refuseCommentAsEdge } from "./cypher-hints.js";
import { expressionOf, expressionsOf, recordOf } from "./expressions.js";
import { nameOf, parameterOf, variableName } from "./identifiers.js";
import { labelExpressionOf } from "./labels.js";
import { directionOf, elementVariable } from "./patterns.js";
import type { Translation } from "./translation.js";

export function insertOf(input: Plan, syntax: Gql.InsertClauseContext, translation: Translation): Plan {
  const nodes: InsertedNode[] = [];
  const edges: InsertedEdge[] = [];
  for (const path of syntax.insertPath()) {
    path.nodePattern().forEach(refuseCommentAsEdge);
    const ends = path.nodePattern().map((node) => insertedOf("node", node, translation));
    for (const node of ends) nodes.push(node);
    path.edgePattern().forEach((edge, index) => {
      const direction = directionOf(edge);
      if (edge.COST()) throw errorAt("SYNTAX_ERROR", "Only the edge of a MATCH can have a COST.", edge);
      if (direction === "both") throw errorAt("INVALID_STATEMENT", "An inserted edge needs one direction.", edge);
      const left = present(ends[index]).variable;
      const right = present(ends[index + 1]).variable;
      const [from, to] = direction === "out" ? [left, right] : [right, left];
      edges.push({ ...insertedOf("edge", edge, translation), ends: { from, to } });
    });
  }
  translation.writes++;
  return { kind: "insert", input, mode: insertModeOf(syntax), nodes, edges, at: positionOf(syntax) };
}

function insertModeOf(syntax: Gql.InsertClauseContext): InsertMode {
  if (syntax.UPSERT()) return "upsert";
  return syntax.OVERWRITE() ? "overwrite" : "insert";
}

export function insertedOf(
  kind: ElementKind,
  syntax: Gql.NodePatternContext | Gql.EdgePatternContext,
  translation: Translation,
): InsertedNode {
  const filler = syntax.filler();
  const where = filler?.where();
  if (where) throw errorAt("SYNTAX_ERROR", "An inserted element takes a property map, not WHERE.", where);
  const labels = filler?.labelExpression();
  const record = filler?.record();
  const parameter = filler?.PARAMETER();
  return {
    variable: elementVariable(kind, filler, translation),
    labels: labels ? labelNames(labelExpressionOf(labels), labels) : [],
    properties: record ? recordOf(record, translation) : (parameter && parameterOf(parameter)) || undefined,
    at: positionOf(syntax),
  };
}

function labelNames(labels: LabelExpression, syntax: Syntax): string[] {
  if (labels.kind === "label") return [labels.name];
  if (labels.kind === "and") return labels.operands.flatMap((operand) => labelNames(operand, syntax));
  throw errorAt("SYNTAX_ERROR", "The labels of an inserted element are joined by & alone.", syntax);
}

export function setOf(input: Plan, syntax: Gql.SetClauseContext, translation: Translation): Plan {
  return setItemsOf(input, syntax.setItem(), translation);
}

export function setItemsOf(input: Plan, items: readonly Gql.SetItemContext[], translation: Translation): Update {
  return updateOf(input, items, translation, (item) => {
    const labels = item.labelList();
    if (labels) return labels.name().map((name) => ({ kind: "addLabel", name: nameOf(name) }));
    const value = expressionOf(present(item.expression()), translation);
    const name = item.name();
    if (name) return [{ kind: "setProperty", name: nameOf(name), value }];
    return [{ kind: item.PLUS() ? "mergeProperties" : "replaceProperties", value }];
  });
}

export function removeOf(input: Plan, syntax: Gql.RemoveClauseContext, translation: Translation): Plan {
  return updateOf(input, syntax.removeItem(), translation, (item) => {
    const labels = item.labelList();
    if (labels) return labels.name().map((name) => ({ kind: "removeLabel", name: nameOf(name) }));
    return [{ kind: "removeProperty", name: nameOf(present(item.name())) }];
  });
}

function updateOf<Item extends Gql.SetItemContext | Gql.RemoveItemContext>(
  input: Plan,
  items: readonly Item[],
  translation: Translation,
  editsOf: (item: Item) => Edit<Expression>[],
): Update {
  const edits = items.flatMap((item) =>
    editsOf(item).map((edit) => ({ target: variableName(item.variable()), edit, at: positionOf(item) })),
  );
  translation.writes++;
  return { kind: "update", input, edits, at: edits[0]?.at };
}

export function deleteOf(input: Plan, syntax: Gql.DeleteClauseContext, translation: Translation): Plan {
  const targets = expressionsOf(syntax.expressions(), translation);
  translation.writes++;
  return { kind: "delete", input, targets, detach: syntax.DETACH() !== null, at: positionOf(syntax) };
}
