import { isDeepStrictEqual } from "node:util";
import type { KeyProperty } from "../algebra/command.js";
import type { ConstraintDefinition, GraphDefinition, PropertyDefinition } from "../catalog/catalog.js";
import { findProperty, propertyNamed, propertyWithId, schemasOf, schemaWithId } from "../catalog/lookup.js";
import { HopgateError, required } from "../errors/error.js";
import type { PropertyType } from "../values/type.js";
import { typeName } from "../values/type-name.js";
import { addConstraint, edgeKeyOf, unusedName } from "./constraints.js";
import { requireTyped } from "./edit.js";
import { addProperty } from "./properties.js";

const DEFAULT_TYPE: PropertyType = { kind: "string" };

/** Gives the key's properties to the edge schemas that lack them. The key is not checked against the edges. */
export function addEdgeKey(graph: GraphDefinition, properties: readonly KeyProperty[], name?: string): GraphDefinition {
  requireTyped(graph, "constraints");
  const old = edgeKeyOf(graph);
  if (old) throw new HopgateError("ALREADY_EXISTS", `A graph has one edge key at most, and this has "${old.name}".`);

  const schemaIds = schemasOf(graph, "edge").map(({ id }) => id);
  const complete = schemaIds.reduce((edited, id) => withKeyProperties(edited, id, properties), graph);
  return addConstraint(complete, {
    name: name ?? unusedName(graph, ["edge_key"]),
    kind: "edge",
    type: "key",
    targets: schemaIds.map((id) => keyTarget(complete, id, properties)),
  });
}

/** Makes the graph's edge key, if it has one, span a new edge schema too. */
export function extendEdgeKey(graph: GraphDefinition, schemaId: number): GraphDefinition {
  const key = edgeKeyOf(graph);
  if (!key) return graph;
  const properties = keyProperties(graph, key);
  const complete = withKeyProperties(graph, schemaId, properties);
  const extended = { ...key, targets: [...key.targets, keyTarget(complete, schemaId, properties)] };
  return { ...complete, constraints: complete.constraints.map((other) => (other === key ? extended : other)) };
}

/** A constraint's properties, as its first schema has them. */
export function keyProperties(graph: GraphDefinition, constraint: ConstraintDefinition): PropertyDefinition[] {
  const { schemaId, propertyIds } = required(constraint.targets[0], "target of a constraint");
  return propertyIds.map((id) => propertyWithId(schemaWithId(graph, constraint.kind, schemaId), id));
}

function withKeyProperties(graph: GraphDefinition, schemaId: number, key: readonly KeyProperty[]): GraphDefinition {
  let edited = graph;
  for (const { name, type = DEFAULT_TYPE } of key) {
    if (type.kind === "list" || type.kind === "set") {
      throw new HopgateError("TYPE_ERROR", `The edge key cannot hold "${name}", which is a ${type.kind}.`);
    }
    const schema = schemaWithId(edited, "edge", schemaId);
    const property = findProperty(schema, name);
    if (!property) edited = addProperty(edited, schema, { name, type });
    else if (!isDeepStrictEqual(property.type, type)) {
      throw new HopgateError(
        "TYPE_ERROR",
        `The edge key takes "${name}" as ${typeName(type, "UQL")}, but ${schema.name}.${name} is ${typeName(property.type, "UQL")}.`,
      );
    }
  }
  return edited;
}

function keyTarget(
  graph: GraphDefinition,
  schemaId: number,
  key: readonly KeyProperty[],
): ConstraintDefinition["targets"][number] {
  const schema = schemaWithId(graph, "edge", schemaId);
  return { schemaId, propertyIds: key.map(({ name }) => propertyNamed(schema, name).id) };
}

/** Throws unless the edge key's properties have the same types in every edge schema. */
export function checkEdgeKeyTypes(graph: GraphDefinition): void {
  const key = edgeKeyOf(graph);
  if (!key) return;
  const [first, ...others] = key.targets.map((target) =>
    keyProperties(graph, { ...key, targets: [target] }).map(({ type }) => type),
  );
  if (others.every((types) => isDeepStrictEqual(types, first))) return;
  const message = `The edge key "${key.name}" needs the same type in every edge schema: write ALTER EDGE *.`;
  throw new HopgateError("IN_USE", message);
}
