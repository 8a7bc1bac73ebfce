import { buildsWereAbandoned, fieldText } from "../../../database/commands/indexes.js";
import { configurationOf } from "../../../database/commands/projections.js";
import { summaryOf } from "../../../database/jobs/job.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import { projectionsOf, type StoredProjection } from "../../../database/projections/stored-projection.js";
import type {
  GraphDefinition,
  IndexDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../../model/catalog/catalog.js";
import { schemasOf, schemaWithId } from "../../../model/catalog/lookup.js";
import { compareText } from "../../../model/values/compare.js";
import { typeName } from "../../../model/values/type-name.js";
import { countSchema } from "../../../storage/adapter/count.js";
import type { Context } from "../context.js";
import type { Builder, ObjectType } from "./builder.js";
import { readGraph, readGraphs, reading, readJobs } from "./catalog-access.js";

type InGraph<Part> = Part & { readonly graph: GraphDefinition };

const KINDS = { NODE: { value: "node" }, EDGE: { value: "edge" } } as const;
const INDEX_TYPES = {
  PROPERTY: { value: "property" },
  FULLTEXT: { value: "fulltext" },
  SPATIAL: { value: "spatial" },
  VECTOR: { value: "vector" },
} as const;
const BUILD_STATUSES = {
  CREATING: { value: "creating" },
  DONE: { value: "done" },
  FAILED: { value: "failed" },
} as const;

/** Adds `graphs` and `graph`. */
export function addGraphFields(builder: Builder, job: ObjectType<JobSummary>): void {
  const graph = addGraphType(builder, job);
  builder.queryFields((t) => ({
    graphs: t.field({
      type: [graph],
      description: "In order of name.",
      resolve: async (_root, _args, context) =>
        (await readGraphs(context)).toSorted((left, right) => compareText(left.name, right.name)),
    }),
    graph: t.field({
      type: graph,
      args: { name: t.arg.string({ required: true }) },
      resolve: (_root, { name }, context) => readGraph(context, name),
    }),
  }));
}

function within<Part>(graph: GraphDefinition, parts: readonly Part[]): InGraph<Part>[] {
  return parts.map((part) => ({ ...part, graph }));
}

function addGraphType(builder: Builder, job: ObjectType<JobSummary>): ObjectType<GraphDefinition> {
  const [schema, index, projection] = [addSchemaType(builder), addIndexType(builder), addProjectionType(builder)];
  return builder.objectRef<GraphDefinition>("Graph").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      description: t.exposeString("description"),
      open: t.exposeBoolean("open", { description: "Its elements carry their own labels and properties." }),
      endpoint: t.string({ description: "The path of its typed schema.", resolve: ({ name }) => `/graphql/${name}` }),
      nodeSchemas: t.field({ type: [schema], resolve: (graph) => within(graph, schemasOf(graph, "node")) }),
      edgeSchemas: t.field({ type: [schema], resolve: (graph) => within(graph, schemasOf(graph, "edge")) }),
      indexes: t.field({ type: [index], resolve: (graph) => within(graph, graph.indexes) }),
      projections: t.field({ type: [projection], resolve: projectionsOf }),
      jobs: t.field({
        type: [job],
        description: "Oldest first.",
        resolve: async (graph, _args, context) => (await readJobs(context, graph)).map(summaryOf),
      }),
    }),
  });
}

function addSchemaType(builder: Builder): ObjectType<InGraph<SchemaDefinition>> {
  const property = builder.objectRef<PropertyDefinition>("Property").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      description: t.exposeString("description"),
      type: t.string({ description: "As GQL spells it.", resolve: ({ type }) => typeName(type, "GQL") }),
      encrypted: t.boolean({ resolve: ({ encryption }) => encryption !== undefined }),
    }),
  });
  return builder.objectRef<InGraph<SchemaDefinition>>("Schema").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      description: t.exposeString("description"),
      properties: t.expose("properties", { type: [property] }),
      count: t.float({
        description: "How many elements it has, counted on request. It may be past the range of `Int`.",
        resolve: (schema, _args, context) => count(schema, context),
      }),
    }),
  });
}

/** A schema that was dropped since the catalog was read has no elements. */
function count({ graph, kind, id }: InGraph<SchemaDefinition>, context: Context): Promise<number> {
  return reading(context, async (transaction) => {
    const current = transaction.catalog.graphs.find((each) => each.id === graph.id);
    const schema = current?.schemas.find((each) => each.kind === kind && each.id === id);
    if (!current || !schema) return 0;
    return countSchema(context.database.visibleGraph(transaction, current, context.principal), schema, context.signal);
  });
}

function addIndexType(builder: Builder): ObjectType<InGraph<IndexDefinition>> {
  const elementKind = builder.enumType("ElementKind", { values: KINDS });
  const indexType = builder.enumType("IndexType", { values: INDEX_TYPES });
  const buildStatus = builder.enumType("IndexStatus", { values: BUILD_STATUSES });
  return builder.objectRef<InGraph<IndexDefinition>>("Index").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      kind: t.expose("kind", { type: elementKind }),
      type: t.expose("type", { type: indexType }),
      schemas: t.stringList({
        resolve: ({ graph, kind, fields }) => [
          ...new Set(fields.map(({ schemaId }) => schemaWithId(graph, kind, schemaId).name)),
        ],
      }),
      properties: t.stringList({
        resolve: ({ graph, kind, fields }) => [...new Set(fields.map((field) => fieldText(graph, kind, field)))],
      }),
      status: t.field({
        type: buildStatus,
        resolve: async ({ graph, status }, _args, { database: { jobs }, signal }) =>
          status === "creating" && (await buildsWereAbandoned(graph, { jobs, signal })) ? "failed" : status,
      }),
    }),
  });
}

function addProjectionType(builder: Builder): ObjectType<StoredProjection> {
  return builder.objectRef<StoredProjection>("Projection").implement({
    description: "A projection or an HDC graph.",
    fields: (t) => ({
      name: t.exposeString("name"),
      options: t.field({ type: "JSON", description: "What it was created with.", resolve: configurationOf }),
      loaded: t.boolean({
        description: "Whether this gateway holds it in memory. It loads on first use.",
        resolve: (stored, _args, { database }) => database.holds(stored),
      }),
    }),
  });
}
