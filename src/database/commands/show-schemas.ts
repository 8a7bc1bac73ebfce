import type {
  GraphDefinition,
  IndexDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { constraintsOn, forbidsNull } from "../../model/definitions/constraints.js";
import { isLoaded } from "../../model/definitions/properties.js";
import { typeName } from "../../model/values/type-name.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import type { Use } from "../access/property-rules.js";
import type { CommandContext, Handler } from "./context.js";
import { type Count, countByEnds } from "./counts.js";
import { chosenSchemas } from "./schemas.js";
import { type Columns, kindsOf, tableOf } from "./tables.js";
import { readGraph, reading } from "./transactions.js";

const TOTAL_COLUMNS = { node: "totalNodes", edge: "totalEdges" } as const;

const COUNT_COLUMNS: Columns<Count> = {
  type: ({ schema }) => schema.kind,
  schema: ({ schema }) => schema.name,
  from_schema: ({ from }) => from?.name ?? "",
  to_schema: ({ to }) => to?.name ?? "",
  count: ({ count }) => BigInt(count),
};

/** Only UQL counts the elements. */
export const showSchemas: Handler<"showSchemas"> = (command, context) =>
  reading(context, async (transaction) => {
    const { language, signal } = context;
    const graph = graphNamed(transaction.catalog, context.graph);
    const groups = kindsOf(command).map((element) => ({
      kind: element,
      schemas: chosenSchemas(graph, { element, schema: command.schema }),
    }));

    const counts: Count[] = [];
    for (const schema of language === "UQL" ? groups.flatMap(({ schemas }) => schemas) : []) {
      counts.push(...(await countByEnds(context.visible(transaction, graph), schema, signal)));
    }
    const total = (schema: SchemaDefinition): bigint =>
      BigInt(counts.reduce((sum, entry) => (entry.schema === schema ? sum + entry.count : sum), 0));

    const tables = groups.map(({ kind, schemas }) =>
      tableOf(`_${kind}Schema`, schemas, {
        id: ({ id }) => BigInt(id),
        name: ({ name }) => name,
        ...(language === "UQL" ? { [TOTAL_COLUMNS[kind]]: total } : {}),
        description: ({ description }) => description,
        status: () => "CREATED",
        properties: (schema) =>
          schema.properties.map((property) => describeProperty(graph, { ...property, schema }, context)),
      }),
    );
    return { tables: language === "UQL" ? [...tables, tableOf("_graphCount", counts, COUNT_COLUMNS)] : tables };
  });

type Owned = PropertyDefinition & { readonly schema: SchemaDefinition };

function mayUse(use: Use, graph: GraphDefinition, { schema, name }: Owned, { rights }: CommandContext): boolean {
  return rights.viewOf(graph)?.allows(use, schema.kind, [schema.name], name) ?? true;
}

function describeProperty(graph: GraphDefinition, property: Owned, context: CommandContext): RecordValue {
  const isIndexed = (types: readonly IndexDefinition["type"][]): boolean =>
    graph.indexes.some(
      ({ type, fields }) => types.includes(type) && fields.some(({ propertyId }) => propertyId === property.id),
    );
  return new Map<string, Value>([
    ["name", property.name],
    ["id", BigInt(property.id)],
    ["type", typeName(property.type, context.language)],
    ["description", property.description],
    ["index", isIndexed(["property", "spatial"])],
    ["fulltext", isIndexed(["fulltext"])],
    ["nullable", !constraintsOn(graph, property.id).some(forbidsNull)],
    ["lte", isLoaded(graph, property)],
    ["read", mayUse("read", graph, property, context)],
    ["write", mayUse("write", graph, property, context)],
    ["encrypt", property.encryption ?? ""],
    ["is_deleted", false],
  ]);
}

export const showProperties: Handler<"showProperties"> = async (command, context) => {
  const graph = await readGraph(context);
  const tables = kindsOf(command).map((element) => {
    const rows = chosenSchemas(graph, { element, schema: command.schema }).flatMap((schema) =>
      schema.properties.map((property) => ({ ...property, schema })),
    );
    return tableOf(`_${element}Property`, rows, {
      name: ({ name }) => name,
      type: ({ type }) => typeName(type, context.language),
      lte: (property) => isLoaded(graph, property),
      read: (property) => mayUse("read", graph, property, context),
      write: (property) => mayUse("write", graph, property, context),
      schema: ({ schema }) => schema.name,
      description: ({ description }) => description,
      encrypt: ({ encryption }) => encryption ?? "",
    });
  });
  return { tables };
};
