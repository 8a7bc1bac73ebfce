import { assertValidSchema, type GraphQLSchema } from "graphql";
import type { Algorithm } from "../../../algorithms/framework/declaration.js";
import type { Database } from "../../../database/engine/database.js";
import { DEFAULT_LIMITS } from "../../../model/limits/declarations.js";
import { Pace } from "../../../model/limits/pace.js";
import { createBuilder } from "../schema/builder.js";
import { addJobProgressField, addJobType } from "../schema/jobs.js";
import { extendTypedSchema } from "./extension/extend.js";
import type { SchemaExtension } from "./extension/options.js";
import { ANY, GraphModel } from "./model/model.js";
import { addAlgorithmFields } from "./types/algorithms.js";
import { addChangeFields } from "./types/changes.js";
import { addElementTypes } from "./types/elements.js";
import { addMutationFields } from "./types/mutations.js";
import { addProcedureFields } from "./types/procedures.js";
import { addQueryFields } from "./types/queries.js";
import { Registry } from "./types/registry.js";
import { shareHops } from "./types/shared-hops.js";
import { readVisibleGraph } from "./visible-graph.js";

/** The schema of `/graphql/G`, built with pauses for other requests. Its resolvers need the plugin `useTransactions`. */
export async function buildTypedSchema(
  graph: GraphModel,
  algorithms: readonly Algorithm[],
  extension?: SchemaExtension,
): Promise<GraphQLSchema> {
  // Apollo's packages take a third of a second to load, which a gateway that only runs statements need not spend.
  const { addFederation } = await import("./types/federation.js");
  const pace = new Pace(DEFAULT_LIMITS);
  const builder = createBuilder(["federation"]);
  builder.queryType({});
  builder.mutationType({ description: "The mutations of one request are one transaction." });
  builder.subscriptionType({});
  const types = new Registry(builder, graph);
  const generic = Object.values(ANY);
  addElementTypes(types);
  for (const model of [...graph.schemas, ...generic]) {
    await pace.pause();
    addQueryFields(types, model);
  }
  for (const model of graph.definition.open ? generic : graph.schemas) {
    await pace.pause();
    addMutationFields(types, model);
  }
  addProcedureFields(types);
  addChangeFields(types);
  addJobProgressField(builder, addJobType(builder, "GraphJob"));
  addAlgorithmFields(types, algorithms);
  addFederation(types);
  await pace.pause();
  const schema = builder.toSchema({ sortSchema: false });
  // The federation plugin keeps every builder for ever, so it is left an empty one.
  for (const key of Object.keys(builder)) Reflect.deleteProperty(builder, key);
  await pace.pause();
  // The copies that follow are as valid as what they are copied from, and this result is remembered.
  assertValidSchema(schema);
  for (const complete of types.completions.splice(0)) {
    await pace.pause();
    complete(schema);
  }
  shareHops(schema, graph);
  return extension ? extendTypedSchema(schema, graph, extension) : schema;
}

/** The schema of a graph as it is now, and as root sees it. */
export async function typedSchemaOf(
  database: Database,
  graph: string,
  signal: AbortSignal,
  extension?: SchemaExtension,
): Promise<GraphQLSchema> {
  const { definition } = await readVisibleGraph(database, graph, undefined, signal);
  return buildTypedSchema(new GraphModel(definition), database.algorithms(), extension);
}
