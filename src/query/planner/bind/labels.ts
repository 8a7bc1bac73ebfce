import type { LabelExpression } from "../../../model/algebra/expression.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { Category } from "./scope.js";

/** In a typed graph a label that names no schema is a slip, so it is refused and does not just match nothing. */
export function checkLabels(labels: LabelExpression, category: Category, graph: GraphDefinition): void {
  if (graph.open || labels.kind === "any") return;
  if (labels.kind !== "label") {
    for (const operand of labels.kind === "not" ? [labels.operand] : labels.operands) {
      checkLabels(operand, category, graph);
    }
    return;
  }
  const isElement = category === "node" || category === "edge";
  const names = graph.schemas.filter(({ kind }) => !isElement || kind === category).map(({ name }) => name);
  if (!names.includes(labels.name)) {
    throw unknownName(isElement ? `${category} schema` : "schema", labels.name, names, labels.at);
  }
}
