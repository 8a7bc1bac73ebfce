import type { FieldSource, FieldSpecification } from "../algebra/command.js";
import type { GraphDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { findProperty, schemaNamed, schemaWithId } from "../catalog/lookup.js";
import { objectsOf, withObject, withoutObject } from "../catalog/objects.js";
import { HopgateError } from "../errors/error.js";
import type { ElementKind } from "../values/element.js";
import type { Json } from "../values/value.js";
import { checkDescription, checkName } from "./naming.js";

const FIELD = "field";

/** A field of the typed GraphQL schema. It is stored as JSON, so these names never change. Schemas go by their ids. */
export interface Field extends Omit<FieldSpecification, "schema" | "source"> {
  readonly schemaId: number;
  readonly source: FieldSource<number>;
}

/** In order of creation. */
export function fieldsOf(graph: GraphDefinition): Field[] {
  return objectsOf(graph, FIELD).map(({ body }) => body as unknown as Field);
}

export function fieldsOn(graph: GraphDefinition, { kind, id }: SchemaDefinition): Field[] {
  return fieldsOf(graph).filter(({ element, schemaId }) => element === kind && schemaId === id);
}

export function newField(graph: GraphDefinition, specification: FieldSpecification): Field {
  const { name, element, description, source } = specification;
  if (graph.open) throw new HopgateError("UNSUPPORTED", "An open graph has no types to give a field to.");
  checkName("field", name);
  checkDescription(description);
  const schema = schemaNamed(graph, element, specification.schema);
  if (findProperty(schema, name)) {
    throw new HopgateError(
      "ALREADY_EXISTS",
      `${schema.name} has a property "${name}", so no field can be called that.`,
    );
  }
  if (source.kind === "relationship" && element === "edge") {
    throw new HopgateError("INVALID_STATEMENT", "Only a node can be the source or the destination of an edge.");
  }
  const byId = mapSchemas(source, (kind, other) => schemaNamed(graph, kind, other).id);
  return { name, element, description, schemaId: schema.id, source: byId };
}

export function specificationOf(graph: GraphDefinition, { schemaId, source, ...field }: Field): FieldSpecification {
  const nameOf = (kind: ElementKind, id: number): string => schemaWithId(graph, kind, id).name;
  return { ...field, schema: nameOf(field.element, schemaId), source: mapSchemas(source, nameOf) };
}

function mapSchemas<From, To>(
  source: FieldSource<From>,
  map: (kind: ElementKind, schema: From) => To,
): FieldSource<To> {
  if (source.kind === "relationship") return { ...source, edge: map("edge", source.edge) };
  if (source.kind === "value") return source;
  const { schema, ...rest } = source;
  return schema === undefined ? rest : { ...rest, schema: map("node", schema) };
}

export function withField(graph: GraphDefinition, field: Field): GraphDefinition {
  return withObject(graph, FIELD, keyOf(field), field as unknown as Json);
}

export function withoutField(graph: GraphDefinition, field: Field): GraphDefinition {
  return withoutObject(graph, FIELD, keyOf(field));
}

/** Without the fields that belong to a schema, give its nodes, or follow its edges. */
export function withoutFieldsOf(graph: GraphDefinition, { kind, id }: SchemaDefinition): GraphDefinition {
  const uses = ({ element, schemaId, source }: Field): boolean =>
    (element === kind && schemaId === id) ||
    (source.kind === "relationship" && kind === "edge" && source.edge === id) ||
    (source.kind === "nodes" && kind === "node" && source.schema === id);
  return fieldsOf(graph).filter(uses).reduce(withoutField, graph);
}

function keyOf({ element, schemaId, name }: Field): string {
  return `${element} ${schemaId} ${name}`;
}
