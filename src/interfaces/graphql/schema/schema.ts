import type { GraphQLSchema } from "graphql";
import { createBuilder } from "./builder.js";
import { addGraphFields } from "./graphs.js";
import { addJobFields, addJobType } from "./jobs.js";
import { addLibraryFields } from "./library.js";
import { addLoginFields } from "./login.js";
import { addMigrationFields } from "./migrations.js";
import { addStatementFields } from "./statements.js";
import { addTransactionFields } from "./transactions.js";

/** The schema of `/graphql`. After a change, `npm run schema` prints it to `schema.graphql`. */
export function buildSchema(): GraphQLSchema {
  const builder = createBuilder();
  builder.queryType({});
  builder.mutationType({});
  builder.subscriptionType({});
  const job = addJobType(builder);
  addStatementFields(builder, job);
  addTransactionFields(builder);
  addMigrationFields(builder);
  addGraphFields(builder, job);
  addJobFields(builder, job);
  addLibraryFields(builder);
  addLoginFields(builder);
  return builder.toSchema({ sortSchema: false });
}
