import { type Position, required } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import { type ElementKind, schemaIdOf } from "../values/element.js";
import type {
  Catalog,
  ConstraintDefinition,
  GraphDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "./catalog.js";

const namesOf = (items: readonly { readonly name: string }[]): string[] => items.map(({ name }) => name);

export function findGraph(catalog: Catalog, name: string): GraphDefinition | undefined {
  return catalog.graphs.find((graph) => graph.name === name);
}

export function graphNamed(catalog: Catalog, name: string, at?: Position): GraphDefinition {
  const graph = findGraph(catalog, name);
  if (!graph) throw unknownName("graph", name, namesOf(catalog.graphs), at);
  return graph;
}

export function schemasOf(graph: GraphDefinition, kind: ElementKind): SchemaDefinition[] {
  return graph.schemas.filter((schema) => schema.kind === kind);
}

export function findSchema(graph: GraphDefinition, kind: ElementKind, name: string): SchemaDefinition | undefined {
  return graph.schemas.find((schema) => schema.kind === kind && schema.name === name);
}

export function schemaNamed(graph: GraphDefinition, kind: ElementKind, name: string, at?: Position): SchemaDefinition {
  const schema = findSchema(graph, kind, name);
  if (!schema) throw unknownName(`${kind} schema`, name, namesOf(schemasOf(graph, kind)), at);
  return schema;
}

export function schemaWithId(graph: GraphDefinition, kind: ElementKind, id: number): SchemaDefinition {
  return required(
    graph.schemas.find((schema) => schema.id === id && schema.kind === kind),
    "schema",
  );
}

export function schemaOfUuid(graph: GraphDefinition, kind: ElementKind, uuid: number): SchemaDefinition {
  return schemaWithId(graph, kind, schemaIdOf(uuid));
}

export function findProperty(schema: SchemaDefinition, name: string): PropertyDefinition | undefined {
  return schema.properties.find((property) => property.name === name);
}

export function propertyNamed(schema: SchemaDefinition, name: string, at?: Position): PropertyDefinition {
  const property = findProperty(schema, name);
  if (!property) throw unknownName(`property of ${schema.name}`, name, namesOf(schema.properties), at);
  return property;
}

export function propertyWithId(schema: SchemaDefinition, id: number): PropertyDefinition {
  return required(
    schema.properties.find((property) => property.id === id),
    "property",
  );
}

/** The constraint whose `values` are all that a property, or each item of it, may be. */
export function enumerationOf(graph: GraphDefinition, { id }: PropertyDefinition): ConstraintDefinition | undefined {
  return graph.constraints.find(({ type, targets }) => type === "enum" && targets[0]?.propertyIds[0] === id);
}
