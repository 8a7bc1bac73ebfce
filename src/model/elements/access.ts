import type { LabelExpression } from "../algebra/expression.js";
import type { GraphDefinition } from "../catalog/catalog.js";
import { schemaOfUuid } from "../catalog/lookup.js";
import { HopgateError } from "../errors/error.js";
import { compareText } from "../values/compare.js";
import { EdgeValue, type ElementValue, NodeValue } from "../values/element.js";
import { describeValue } from "../values/text.js";
import { isList, isRecord, Point, Point3d, Uuid, type Value } from "../values/value.js";

/** `subject.name`. What it reads of an element must be loaded. Of a list, it gives the property of each item. */
export function propertyOf(subject: Value, name: string): Value {
  if (subject instanceof NodeValue) return nodeProperty(subject, name);
  if (subject instanceof EdgeValue) return edgeProperty(subject, name);
  if (subject === null) return null;
  if (isRecord(subject)) return subject.get(name) ?? null;
  if (isList(subject)) return subject.map((item) => propertyOf(item, name));
  if (subject instanceof Point && (name === "latitude" || name === "x")) return subject.latitude;
  if (subject instanceof Point && (name === "longitude" || name === "y")) return subject.longitude;
  if (subject instanceof Point3d && (name === "x" || name === "y" || name === "z")) return subject[name];
  throw new HopgateError("TYPE_ERROR", `Cannot read the property "${name}" of ${describeValue(subject)}.`);
}

// An element that the statement has deleted has no record, and its properties read as null.

function nodeProperty(node: NodeValue, name: string): Value {
  if (name === "_uuid") return new Uuid(node.uuid);
  if (name === "_id") return node.record?.id ?? null;
  return node.record?.properties.get(name) ?? null;
}

function edgeProperty(edge: EdgeValue, name: string): Value {
  switch (name) {
    case "_uuid":
      return new Uuid(edge.uuid);
    case "_from":
      return edge.ends?.from ?? null;
    case "_to":
      return edge.ends?.to ?? null;
    case "_from_uuid":
      return edge.record ? new Uuid(edge.record.from) : null;
    case "_to_uuid":
      return edge.record ? new Uuid(edge.record.to) : null;
    default:
      return edge.record?.properties.get(name) ?? null;
  }
}

/** In a typed graph this needs only the `uuid`; in an open graph, the record. */
export function labelsOf(element: ElementValue, graph: GraphDefinition): readonly string[] {
  if (graph.open) return element.record?.labels ?? [];
  return [schemaOfUuid(graph, element.kind, element.uuid).name];
}

/** The name of an element's schema; in an open graph, its first label. */
export function schemaNameOf(element: ElementValue, graph: GraphDefinition): string | null {
  return labelsOf(element, graph)[0] ?? null;
}

export function matchesLabels(labels: readonly string[], expression: LabelExpression): boolean {
  switch (expression.kind) {
    case "label":
      return labels.includes(expression.name);
    case "any":
      return labels.length > 0;
    case "not":
      return !matchesLabels(labels, expression.operand);
    case "and":
      return expression.operands.every((operand) => matchesLabels(labels, operand));
    case "or":
      return expression.operands.some((operand) => matchesLabels(labels, operand));
  }
}

/** Every custom property of a loaded element: in a typed graph, all that its schema declares, in that order. */
export function propertiesOf(element: ElementValue, graph: GraphDefinition): [string, Value][] {
  const stored = element.record?.properties;
  if (graph.open) return [...(stored ?? [])].sort(([a], [b]) => compareText(a, b));
  const { properties } = schemaOfUuid(graph, element.kind, element.uuid);
  return properties.map(({ name }) => [name, stored?.get(name) ?? null]);
}
