import { isDeepStrictEqual } from "node:util";
import type { PropertyEdit, PropertySpecification, Renaming } from "../algebra/command.js";
import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { enumerationOf, findProperty, propertyNamed, schemaWithId } from "../catalog/lookup.js";
import { findObject, withObject, withoutObject } from "../catalog/objects.js";
import { HopgateError } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import { typeName } from "../values/type-name.js";
import { widens } from "../values/widening.js";
import { addRequirements, addSchemaConstraint, constraintsOn, edgeKeyOf, removeConstraint } from "./constraints.js";
import { requireTyped, withSchema } from "./edit.js";
import { alreadyExists, checkDescription, checkFormulaText, checkName } from "./naming.js";

/** Names a schema, whose properties are read from the graph that is being edited. */
type SchemaReference = Pick<SchemaDefinition, "kind" | "id">;

const CIPHERS = ["AES128", "AES256", "RSA", "ECC"];
/** The kind of the objects that mark a property, named by its id, as loaded with `LTE`. */
const LOADED = "loadedProperty";

export function addProperties(
  graph: GraphDefinition,
  schema: Pick<SchemaDefinition, "kind" | "id" | "name">,
  properties: readonly PropertySpecification[],
): GraphDefinition {
  const complete = properties.reduce((edited, property) => addProperty(edited, schema, property), graph);
  return properties.reduce((edited, { requirements }) => addRequirements(edited, schema, requirements), complete);
}

export function addProperty(
  graph: GraphDefinition,
  { kind, id }: SchemaReference,
  {
    name,
    type,
    description = "",
    encryption,
    constraints = [],
    default: text,
  }: Omit<PropertySpecification, "requirements">,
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
    ...(text === undefined ? {} : { default: checkFormulaText(text) }),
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
    const check = constraintsOn(graph, old.id).find(({ type }) => type === "check");
    if (check) throw inUse(schema, old, "renamed", `constraint "${check.name}"`);
  }
  const property = { ...old, name: newName, description: checkDescription(description ?? old.description) };
  return withProperty(graph, schema, property);
}

export function editProperty(
  graph: GraphDefinition,
  { kind, id }: SchemaReference,
  name: string,
  edit: PropertyEdit,
): GraphDefinition {
  const schema = schemaWithId(graph, kind, id);
  const old = propertyNamed(schema, name);
  if (edit.part === "enum") return withEnumeration(graph, schema, old, edit.values);
  if (edit.part === "default") {
    const { default: _dropped, ...bare } = old;
    return withProperty(
      graph,
      schema,
      edit.text === undefined ? bare : { ...bare, default: checkFormulaText(edit.text) },
    );
  }
  if (isDeepStrictEqual(old.type, edit.type)) return graph;
  if (widens(old.type, edit.type)) return withProperty(graph, schema, { ...old, type: edit.type });
  const [from, to] = [old.type, edit.type].map((type) => typeName(type, "GQL"));
  const message = `${schema.name}.${name} is ${from}, and ${to} is not a wider type of it. Add a property, and copy the values with CAST.`;
  throw new HopgateError("TYPE_ERROR", message);
}

function withEnumeration(
  graph: GraphDefinition,
  schema: SchemaDefinition,
  property: PropertyDefinition,
  values: readonly string[] | undefined,
): GraphDefinition {
  const old = enumerationOf(graph, property);
  if (!old && !values) throw new HopgateError("UNKNOWN_NAME", `${schema.name}.${property.name} has no ENUM.`);
  // To a client the values are the property's type, so the schema counts as changed.
  const without = withSchema(old ? removeConstraint(graph, old) : graph, schema);
  const rule = {
    type: "enum",
    element: schema.kind,
    schema: schema.name,
    properties: [property.name],
    values,
  } as const;
  return values ? addSchemaConstraint(without, rule, old?.name) : without;
}

function withProperty(graph: GraphDefinition, schema: SchemaDefinition, property: PropertyDefinition): GraphDefinition {
  const properties = schema.properties.map((other) => (other.id === property.id ? property : other));
  return withSchema(graph, { ...schema, properties });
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
