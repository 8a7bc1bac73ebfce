import type { Expression } from "../../../model/algebra/expression.js";
import type { Edit, Insert, InsertedEdge, InsertedNode, Update } from "../../../model/algebra/write.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { Binder, BoundPlan } from "./binder.js";
import { valueFor } from "./exact-digits.js";
import { bindExpression, bindOptional } from "./expression.js";
import { checkLabels } from "./labels.js";
import { elementVariable, type Meaning, type Scope } from "./scope.js";

/** A bound insert lists only the elements that it makes. Nodes go in first, so an edge's properties can use them. */
export function bindInsert(binder: Binder, insert: Insert, input: BoundPlan): BoundPlan {
  const scope = new Map(input.scope);
  const nodes = insert.nodes.flatMap((node) =>
    isReference(node, scope) ? [] : [bindElement(binder, "node", node, input.scope, scope)],
  );
  const withNodes = new Map(scope);
  const edges = insert.edges.map((edge): InsertedEdge => {
    if (scope.has(edge.variable)) throw alreadyDefined(edge);
    const end = (name: string): string => elementVariable(withNodes, name, ["node"], edge.at);
    const ends = edge.ends && { from: end(edge.ends.from), to: end(edge.ends.to) };
    return { ...bindElement(binder, "edge", edge, withNodes, scope), ends };
  });
  return { plan: { ...insert, input: input.plan, nodes, edges }, scope };
}

function isReference(node: InsertedNode, scope: Scope): boolean {
  if (!scope.has(node.variable)) return false;
  if (node.labels.length > 0 || node.properties) throw alreadyDefined(node);
  return true;
}

function alreadyDefined({ variable, at }: InsertedNode): HopgateError {
  return new HopgateError("INVALID_STATEMENT", `"${variable}" is already defined, so it cannot be inserted.`, at);
}

function bindElement(
  binder: Binder,
  kind: ElementKind,
  element: InsertedNode,
  visible: Scope,
  scope: Map<string, Meaning>,
): InsertedNode {
  for (const name of element.labels) checkLabels({ kind: "label", name, at: element.at }, kind, binder.graph);
  const properties = bindOptional(binder, element.properties, visible);
  return { ...element, properties, variable: binder.define(scope, element.variable, kind) };
}

export function bindUpdate(binder: Binder, update: Update, { plan, scope }: BoundPlan): BoundPlan {
  const edits = update.edits.map(({ target, edit, at }) => ({
    target: elementVariable(scope, target, ["node", "edge"], at),
    edit: bindEdit(binder, edit, scope),
    at,
  }));
  return { plan: { ...update, input: plan, edits }, scope };
}

function bindEdit(binder: Binder, edit: Edit<Expression>, scope: Scope): Edit<Expression> {
  if (!("value" in edit)) return edit;
  const value = edit.kind === "setProperty" ? valueFor(edit.name, edit.value, binder.graph) : edit.value;
  return { ...edit, value: bindExpression(binder, value, scope) };
}
