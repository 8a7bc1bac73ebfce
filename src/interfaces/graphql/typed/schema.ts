import type { GraphQLSchema } from "graphql";
import type { Algorithm } from "../../../algorithms/framework/declaration.js";
import { createBuilder } from "../schema/builder.js";
import { addJobProgressField, addJobType } from "../schema/jobs.js";
import { ANY, type GraphModel } from "./model/model.js";
import { addAlgorithmFields } from "./types/algorithms.js";
import { addChangeFields } from "./types/changes.js";
import { addElementTypes } from "./types/elements.js";
import { addMutationFields } from "./types/mutations.js";
import { addQueryFields } from "./types/queries.js";
import { Registry } from "./types/registry.js";
import { shareHops } from "./types/shared-hops.js";

/** The schema of `/graphql/G`. Its resolvers need the plugin `useTransactions`. */
export function buildTypedSchema(graph: GraphModel, algorithms: readonly Algorithm[]): GraphQLSchema {
  const builder = createBuilder();
  builder.queryType({});
  builder.mutationType({ description: "The mutations of one request are one transaction." });
  builder.subscriptionType({});
  const types = new Registry(builder, graph);
  const generic = Object.values(ANY);
  addElementTypes(types);
  for (const model of [...graph.schemas, ...generic]) addQueryFields(types, model);
  for (const model of graph.definition.open ? generic : graph.schemas) addMutationFields(types, model);
  addChangeFields(types);
  addJobProgressField(builder, addJobType(builder, "GraphJob"));
  addAlgorithmFields(types, algorithms);
  const schema = builder.toSchema({ sortSchema: false });
  shareHops(schema, graph);
  return schema;
}
