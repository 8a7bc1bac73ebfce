import type { GraphShape } from "../../model/algebra/command.js";
import type { Catalog, ConstraintDefinition, GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { DEFAULT_SCHEMA_ID } from "../../model/catalog/catalog.js";
import { graphNamed, schemaWithId } from "../../model/catalog/lookup.js";
import { findObject, objectsOf } from "../../model/catalog/objects.js";
import { constrainedNames, constraintsOn, edgeKeyOf } from "../../model/definitions/constraints.js";
import { keyProperties } from "../../model/definitions/edge-key.js";
import {
  DEFAULT_GRAPH,
  type GraphType,
  newGraph,
  typeOfGraph,
  withDeclaredSchemas,
} from "../../model/definitions/graphs.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { Json } from "../../model/values/value.js";
import { checkFormulas, formulasFor } from "../../query/formulas/formulas.js";
import { nameAndType, type Options, quoted, schemaTexts, typeInWords } from "../declarations/schema-text.js";
import type { Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { defining, reading } from "./transactions.js";

const GRAPH_TYPE = "graphType";
/** A graph type is built and printed as a graph that is never stored. */
const BLANK_GRAPH = newGraph(0, DEFAULT_GRAPH);

export function shaped(graph: GraphDefinition, shape: GraphShape, catalog: Catalog): GraphDefinition {
  switch (shape.kind) {
    case "open":
      return { ...graph, open: true };
    case "inline":
      return withDeclaredSchemas(graph, shape.type);
    case "graphType":
      return { ...graph, ...graphTypeNamed(catalog, shape.name) };
    case "like":
      return { ...graph, ...typeOfGraph(graphNamed(catalog, shape.name)) };
  }
}

function graphTypeNamed(catalog: Catalog, name: string): GraphType {
  const object = findObject(catalog, GRAPH_TYPE, name);
  if (object) return object.body as unknown as GraphType;
  const names = objectsOf(catalog, GRAPH_TYPE).map((other) => other.name);
  throw unknownName("graph type", name, names);
}

export const showGraphTypes: Handler<"showGraphTypes"> = (_command, context) =>
  reading(context, async ({ catalog }) => {
    const table = tableOf("_graphType", objectsOf(catalog, GRAPH_TYPE), {
      name: ({ name }) => name,
      gql: ({ name }) => statementFor({ ...BLANK_GRAPH, ...graphTypeNamed(catalog, name), name }),
    });
    return { tables: [table] };
  });

export const createGraphType: Handler<"createGraphType"> = async ({ name, shape, ifTaken }, context) => {
  checkName("graph type", name);
  await defining(context, undefined, async (transaction) => {
    const type = typeOfGraph(shaped(BLANK_GRAPH, shape, transaction.catalog));
    if (type.open) throw new HopgateError("INVALID_STATEMENT", "An open graph has no type to copy.");
    checkFormulas(undefined, { ...BLANK_GRAPH, ...type }, formulasFor(context.parameters));
    const taken = findObject(transaction.catalog, GRAPH_TYPE, name);
    if (taken && ifTaken === "keep") return;
    if (taken && ifTaken === "refuse") throw alreadyExists("graph type", name);
    await transaction.saveObject(GRAPH_TYPE, name, type as unknown as Json, context.signal);
  });
  return {};
};

export const dropGraphType: Handler<"dropGraphType"> = async ({ name, ifExists }, context) => {
  await defining(context, undefined, async (transaction) => {
    if (!ifExists) graphTypeNamed(transaction.catalog, name);
    await transaction.saveObject(GRAPH_TYPE, name, undefined, context.signal);
  });
  return {};
};

/** The GQL that would create the type again. What only `LIKE` can give a type follows in a comment. */
function statementFor(type: GraphDefinition): string {
  const schemas = type.schemas.filter(({ id }) => id !== DEFAULT_SCHEMA_ID).map((schema) => schemaText(type, schema));
  const statement = `CREATE GRAPH TYPE ${type.name} { ${schemas.join(", ")} }`;
  const edgeKey = edgeKeyOf(type);
  const key = edgeKey ? ` EDGE KEY ${keyProperties(type, edgeKey).map(nameAndType).join(", ")}` : "";
  const rest = undeclarableParts(type);
  return statement + key + (rest.length > 0 ? ` // and ${rest.join("; ")}` : "");
}

/** The properties of the default schemas, and the constraints on a combination of properties. */
function undeclarableParts(type: GraphDefinition): string[] {
  const keyIds = edgeKeyOf(type)?.targets.flatMap(({ propertyIds }) => propertyIds) ?? [];
  const defaults = type.schemas.filter(
    ({ id, properties }) => id === DEFAULT_SCHEMA_ID && properties.some((property) => !keyIds.includes(property.id)),
  );
  const combinations = type.constraints.filter(
    (constraint) => constraint !== edgeKeyOf(type) && spansSeveral(constraint),
  );
  return [
    ...defaults.map((schema) => schemaText(type, schema)),
    ...combinations.map((constraint) => {
      const schema = schemaWithId(type, constraint.kind, required(constraint.targets[0], "target").schemaId);
      const names = constrainedNames(type, constraint).map(quoted);
      return `${typeInWords(constraint)} ON ${quoted(schema.name)} (${names.join(", ")})`;
    }),
  ];
}

/** Whether it says something else than the same constraint on each of its properties would. */
function spansSeveral({ type, targets }: ConstraintDefinition): boolean {
  if (type === "uniqueEnds") return true;
  return (type === "unique" || type === "key") && targets.some(({ propertyIds }) => propertyIds.length > 1);
}

function schemaText(type: GraphDefinition, schema: SchemaDefinition): string {
  const optionsOf: Options = ({ id }) => {
    const own = constraintsOn(type, id).filter(
      (constraint) => constraint !== edgeKeyOf(type) && constraint.type !== "check" && !spansSeveral(constraint),
    );
    return [...new Set(own.map(typeInWords))];
  };
  const requirements = type.constraints.flatMap((constraint) => {
    if (constraint.kind !== schema.kind || constraint.targets[0]?.schemaId !== schema.id) return [];
    if (constraint.type === "cascade") return `${typeInWords(constraint)} TO ${constrainedNames(type, constraint)}`;
    return constraint.type === "check" ? typeInWords(constraint) : [];
  });
  const texts = schemaTexts(type, schema, optionsOf, requirements);
  return texts.map((text) => `${schema.kind.toUpperCase()} ${text}`).join(", ");
}
