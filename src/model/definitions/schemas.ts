import { isDeepStrictEqual } from "node:util";
import type { Renaming, SchemaSpecification } from "../algebra/command.js";
import { DEFAULT_SCHEMA_ID, type GraphDefinition, type SchemaDefinition } from "../catalog/catalog.js";
import { pairsOf } from "../catalog/ends.js";
import { findSchema, schemaNamed } from "../catalog/lookup.js";
import { HopgateError } from "../errors/error.js";
import { type ElementKind, MAX_SCHEMA_ID } from "../values/element.js";
import { addRequirements, findConstraint } from "./constraints.js";
import { extendEdgeKey } from "./edge-key.js";
import { requireTyped, withSchema } from "./edit.js";
import { addEnds } from "./ends.js";
import { withoutFieldsOf } from "./fields.js";
import { alreadyExists, checkDescription, checkName } from "./naming.js";
import { addProperties, setLoaded } from "./properties.js";
import { withoutRulesOn } from "./rules.js";
import { withoutTriggersOn } from "./triggers.js";

/** An edge schema may name ends that come later in the list. */
export function addSchemas(graph: GraphDefinition, schemas: readonly SchemaSpecification[]): GraphDefinition {
  const distinct = schemas.filter((schema, position) => !repeatsEarlier(schema, schemas.slice(0, position)));
  return schemas.reduce(
    (edited, { element: kind, name, ends = [], requirements = [] }) => {
      const joined = ends.length > 0 ? addEnds(edited, name, ends) : edited;
      const fresh = requirements.filter((each) => !findConstraint(joined, { ...each, element: kind, schema: name }));
      return addRequirements(joined, { kind, name }, fresh);
    },
    distinct.reduce(addSchema, graph),
  );
}

/** An edge schema may be listed once for each pair of its ends. */
function repeatsEarlier(schema: SchemaSpecification, earlier: readonly SchemaSpecification[]): boolean {
  const first = earlier.find(({ element, name }) => element === schema.element && name === schema.name);
  if (!first?.ends?.length || !schema.ends?.length) return false;
  const { properties, description = first.description } = schema;
  const agrees = properties.length === 0 || isDeepStrictEqual(properties, first.properties);
  if (agrees && description === first.description) return true;
  throw new HopgateError(
    "INVALID_STATEMENT",
    `The edge schema "${schema.name}" has the same properties and comment for all its ends: give them with the first pair.`,
  );
}

export function addSchema(
  graph: GraphDefinition,
  { element: kind, name, description = "", properties }: SchemaSpecification,
): GraphDefinition {
  requireTyped(graph, "schemas of its own");
  checkUnusedName(graph, kind, name);
  const id = graph.nextSchemaId;
  if (id > MAX_SCHEMA_ID) {
    throw new HopgateError(
      "LIMIT_EXCEEDED",
      `A graph can have ${MAX_SCHEMA_ID} schemas in its life, dropped ones included.`,
    );
  }

  const schema = { kind, id, name, description: checkDescription(description), properties: [] };
  let edited: GraphDefinition = { ...graph, schemas: [...graph.schemas, schema], nextSchemaId: id + 1 };
  edited = addProperties(edited, schema, properties);
  return kind === "edge" ? extendEdgeKey(edited, id) : edited;
}

export function alterSchema(
  graph: GraphDefinition,
  kind: ElementKind,
  name: string,
  { newName = name, description }: Renaming,
): GraphDefinition {
  const schema = customSchema(graph, kind, name, "altered");
  if (newName !== name) checkUnusedName(graph, kind, newName);
  return withSchema(graph, {
    ...schema,
    name: newName,
    description: checkDescription(description ?? schema.description),
  });
}

/** Its indexes, constraints, rules and triggers go with it. Those that span other schemas too stay for them. */
export function removeSchema(graph: GraphDefinition, kind: ElementKind, name: string): GraphDefinition {
  const schema = customSchema(graph, kind, name, "dropped");
  const user =
    kind === "node" &&
    graph.constraints.find((each) => pairsOf(each).some(({ from, to }) => from === schema.id || to === schema.id));
  if (user) {
    const message = `The node schema "${name}" cannot be dropped until the constraint "${user.name}" or its edge schema is.`;
    throw new HopgateError("IN_USE", message);
  }
  const isElsewhere = ({ schemaId }: { readonly schemaId: number }): boolean => schemaId !== schema.id;
  return {
    ...schema.properties.reduce(
      (edited, property) => setLoaded(edited, property, false),
      withoutTriggersOn(withoutRulesOn(withoutFieldsOf(graph, schema), schema), schema),
    ),
    schemas: graph.schemas.filter((other) => other !== schema),
    indexes: graph.indexes
      .map((index) => (index.kind === kind ? { ...index, fields: index.fields.filter(isElsewhere) } : index))
      .filter(({ fields }) => fields.length > 0),
    constraints: graph.constraints
      .map((rule) => (rule.kind === kind ? { ...rule, targets: rule.targets.filter(isElsewhere) } : rule))
      .filter(({ targets }) => targets.length > 0),
  };
}

function customSchema(graph: GraphDefinition, kind: ElementKind, name: string, fate: string): SchemaDefinition {
  requireTyped(graph, "schemas of its own");
  const schema = schemaNamed(graph, kind, name);
  if (schema.id !== DEFAULT_SCHEMA_ID) return schema;
  throw new HopgateError("INVALID_STATEMENT", `The default ${kind} schema cannot be ${fate}.`);
}

function checkUnusedName(graph: GraphDefinition, kind: ElementKind, name: string): void {
  checkName("schema", name);
  if (findSchema(graph, kind, name)) throw alreadyExists(`${kind} schema`, name);
}
