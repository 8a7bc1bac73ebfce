import type { PropertySpecification, Renaming } from "../algebra/command.js";
import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { findProperty, propertyNamed, schemaWithId } from "../catalog/lookup.js";
import { findObject, withObject, withoutObject } from "../catalog/objects.js";
import { HopgateError } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import { addSchemaConstraint, constraintsOn, edgeKeyOf } from "./constraints.js";
import { requireTyped, withSchema } from "./edit.js";
import { alreadyExists, checkDescription, checkName } from "./naming.js";

/** Names a schema, whose properties are read from the graph that is being edited. */
type SchemaReference = Pick<SchemaDefinition, "kind" | "id">;

const CIPHERS = ["AES128", "AES256", "RSA", "ECC"];
/** The kind of the objects that mark a property, named by its id, as loaded with `LTE`. */
const LOADED = "loadedProperty";

export function addProperty(
  graph: GraphDefinition,
  { kind, id }: SchemaReference,
  { name, type, description = "", encryption, constraints = [] }: PropertySpecification,
): GraphDefinition {
  requireTyped(graph, "declared properties");
  const schema = schemaWithId(graph, kind, id);
  checkUnusedName(schema, name);
  if ("element" in type && type.element.kind === "bool") {
    throw new HopgateError("INVALID_STATEMENT", `The property "${name}" cannot be a ${type.kind} of booleans.`);
  }
  const property: PropertyDefinition = {
    id: graph.nextId,
    name,
    description: checkDescription(description),
    type,
    ...(encryption === undefined ? {} : { encryption: cipherNamed(encryption) }),
  };
  let edited = withSchema(
    { ...graph, nextId: graph.nextId + 1 },
    { ...schema, properties: [...schema.properties, property] },
  );
  for (const constraint of new Set(constraints)) {
    edited = addSchemaConstraint(edited, { type: constraint, element: kind, schema: schema.name, properties: [name] });
  }
  return edited;
}

export function alterProperty(
  graph: GraphDefinition,
  { kind, id }: SchemaReference,
  name: string,
  { newName = name, description }: Renaming,
): GraphDefinition {
  const schema = schemaWithId(graph, kind, id);
  const old = propertyNamed(schema, name);
  if (newName !== name) {
    checkUnusedName(schema, newName);
    const edgeKey = edgeKeyOf(graph);
    if (edgeKey && constraintsOn(graph, old.id).includes(edgeKey)) {
      throw inUse(schema, old, "renamed", `edge key "${edgeKey.name}"`);
    }
  }
  const property = { ...old, name: newName, description: checkDescription(description ?? old.description) };
  return withSchema(graph, {
    ...schema,
    properties: schema.properties.map((other) => (other === old ? property : other)),
  });
}

export function removeProperty(graph: GraphDefinition, { kind, id }: SchemaReference, name: string): GraphDefinition {
  const schema = schemaWithId(graph, kind, id);
  const property = propertyNamed(schema, name);
  const index = graph.indexes.find(({ fields }) => fields.some(({ propertyId }) => propertyId === property.id));
  if (index) throw inUse(schema, property, "dropped", `index "${index.name}"`);
  const [constraint] = constraintsOn(graph, property.id);
  if (constraint) throw inUse(schema, property, "dropped", `constraint "${constraint.name}"`);

  const properties = schema.properties.filter((other) => other !== property);
  return withSchema(setLoaded(graph, property, false), { ...schema, properties });
}

export function isLoaded(graph: GraphDefinition, property: PropertyDefinition): boolean {
  return findObject(graph, LOADED, String(property.id)) !== undefined;
}

export function setLoaded(graph: GraphDefinition, property: PropertyDefinition, loaded: boolean): GraphDefinition {
  const name = String(property.id);
  return loaded ? withObject(graph, LOADED, name, true) : withoutObject(graph, LOADED, name);
}

function checkUnusedName(schema: SchemaDefinition, name: string): void {
  checkName("property", name);
  if (findProperty(schema, name)) throw alreadyExists("property", `${schema.name}.${name}`);
}

function cipherNamed(name: string): string {
  if (CIPHERS.includes(name.toUpperCase())) return name.toUpperCase();
  throw unknownName("encryption method", name, CIPHERS);
}

function inUse(schema: SchemaDefinition, property: PropertyDefinition, fate: string, user: string): HopgateError {
  const message = `The property "${schema.name}.${property.name}" cannot be ${fate} until the ${user} is dropped.`;
  return new HopgateError("IN_USE", message);
}
