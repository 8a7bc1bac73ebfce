import { Command } from "commander";
import {
  buildClientSchema,
  type GraphQLSchema,
  getIntrospectionQuery,
  type IntrospectionQuery,
  printSchema,
} from "graphql";
import type { Remote } from "../../database/transfer/gateway-request.js";
import { typedSchemaOf } from "../graphql/typed/schema.js";
import { omitEmptyHops } from "../graphql/typed/types/shared-hops.js";
import { ask } from "./connection/operations.js";
import { interruption } from "./interruption.js";
import { type TargetFlags, withStorage, withTargetOptions } from "./target.js";

export function schemaCommand(): Command {
  const command = new Command("schema")
    .requiredOption("--graph <name>", "the graph")
    .option("--omit-deprecated", "leave out the edge fields that can hold nothing");
  return withTargetOptions(command)
    .addHelpText("after", "\nExample:\n  hopgate schema --graph air > air.graphql")
    .action(run);
}

async function run(flags: TargetFlags & { readonly graph: string; readonly omitDeprecated?: boolean }): Promise<void> {
  const { graph, url, token } = flags;
  const signal = interruption();
  const schema = await (url === undefined
    ? withStorage(flags, (database) => typedSchemaOf(database, graph, signal))
    : introspect({ url, token, signal }, graph));
  if (flags.omitDeprecated) omitEmptyHops(schema);
  console.log(printSchema(schema));
}

async function introspect(remote: Remote, graph: string): Promise<GraphQLSchema> {
  const query = getIntrospectionQuery({ specifiedByUrl: true });
  return buildClientSchema(
    await ask<IntrospectionQuery>(remote, { query, path: `graphql/${encodeURIComponent(graph)}` }),
  );
}
