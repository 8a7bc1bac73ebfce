import type { Display } from "../algebra/statement.js";
import type { GraphDefinition } from "../catalog/catalog.js";
import { EdgeValue, type ElementValue, NodeValue, PathValue } from "../values/element.js";
import { isSafeInteger } from "../values/numeric.js";
import { toText } from "../values/text.js";
import { isList, isRecord, type Json, Point, Point3d, type Value } from "../values/value.js";
import { labelsOf, propertiesOf, schemaNameOf } from "./access.js";

const SHOW_ALL: Display = { node: "all", edge: "all" };

/** A value as a client receives it. The records of its elements, and the `ends` of its edges, must be loaded. */
export function toJson(value: Value, graph: GraphDefinition, display: Display = SHOW_ALL): Json {
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "bigint") return isSafeInteger(value) ? Number(value) : String(value);
  // Adding zero turns -0 into 0, as sending it as JSON would.
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : String(value);
  if (value instanceof NodeValue) {
    return { id: value.record?.id ?? null, uuid: String(value.uuid), ...elementContent(value, graph, display) };
  }
  if (value instanceof EdgeValue) return edgeJson(value, graph, display);
  if (value instanceof PathValue) {
    const nodes = toJson(value.nodes, graph, display);
    return { nodes, edges: toJson(value.edges, graph, display), length: value.edges.length };
  }
  if (isList(value)) return value.map((item) => toJson(item, graph, display));
  if (isRecord(value)) return fieldsJson([...value], graph, display);
  if (value instanceof Point) return { latitude: value.latitude, longitude: value.longitude };
  if (value instanceof Point3d) return { x: value.x, y: value.y, z: value.z };
  return toText(value);
}

function edgeJson(edge: EdgeValue, graph: GraphDefinition, display: Display): Json {
  return {
    uuid: String(edge.uuid),
    from: edge.ends?.from ?? null,
    to: edge.ends?.to ?? null,
    from_uuid: edge.record ? String(edge.record.from) : null,
    to_uuid: edge.record ? String(edge.record.to) : null,
    ...elementContent(edge, graph, display),
  };
}

function elementContent(element: ElementValue, graph: GraphDefinition, display: Display): Record<string, Json> {
  const selection = display[element.kind];
  const properties = propertiesOf(element, graph);
  const shown = selection === "all" ? properties : properties.filter(([name]) => selection.includes(name));
  return {
    schema: schemaNameOf(element, graph),
    labels: labelsOf(element, graph),
    values: fieldsJson(shown, graph, display),
  };
}

function fieldsJson(fields: readonly [string, Value][], graph: GraphDefinition, display: Display): Json {
  return Object.fromEntries(fields.map(([name, value]) => [name, toJson(value, graph, display)]));
}
