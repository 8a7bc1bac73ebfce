import { DEFAULT_SCHEMA_ID, type GraphDefinition, type SchemaDefinition } from "../../model/catalog/catalog.js";
import type { ElementKind } from "../../model/values/element.js";
import type { PropertyType } from "../../model/values/type.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import type { NewElement } from "../adapter/contract.js";

export type SchemaOf<K extends ElementKind> = SchemaDefinition & { readonly kind: K };

const PROPERTY_IDS_PER_SCHEMA = 100;

export function defineSchema<K extends ElementKind>(
  kind: K,
  id: number,
  name: string,
  types: Readonly<Record<string, PropertyType>> = {},
): SchemaOf<K> {
  const properties = Object.entries(types).map(([property, type], position) => ({
    id: id * PROPERTY_IDS_PER_SCHEMA + position,
    name: property,
    description: "",
    type,
  }));
  return { kind, id, name, description: "", properties };
}

export const DEFAULT_NODE = defineSchema("node", DEFAULT_SCHEMA_ID, "default");
export const DEFAULT_EDGE = defineSchema("edge", DEFAULT_SCHEMA_ID, "default");
export const TOWN = defineSchema("node", 1, "Town", { name: { kind: "string" }, size: { kind: "int32" } });
export const LAKE = defineSchema("node", 2, "Lake", { depth: { kind: "double" } });
export const ROAD = defineSchema("edge", 3, "Road", { length: { kind: "int32" } });
export const FERRY = defineSchema("edge", 4, "Ferry");

/** A graph with the default schemas and these. With none, it is open. */
export function defineGraph(id: number, name: string, schemas: readonly SchemaDefinition[]): GraphDefinition {
  return {
    id,
    name,
    description: "",
    open: schemas.length === 0,
    schemas: [DEFAULT_NODE, DEFAULT_EDGE, ...schemas],
    indexes: [],
    constraints: [],
    objects: [],
    nextId: 10 * PROPERTY_IDS_PER_SCHEMA,
    nextSchemaId: 10,
  };
}

export type Fields = Readonly<Record<string, Value>>;

export function recordOf(fields: Fields): RecordValue {
  return new Map(Object.entries(fields));
}

export function newNode(id: string, fields: Fields = {}, labels: readonly string[] = []): NewElement<"node"> {
  return { id, labels, properties: recordOf(fields) };
}

export function newEdge(from: number, to: number, fields: Fields = {}): NewElement<"edge"> {
  return { from, to, labels: [], properties: recordOf(fields) };
}
