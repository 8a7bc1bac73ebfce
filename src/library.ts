/** The functions of `hopgate`, typed so that a program sees a database's statements and none of its workings. */

import type { GraphQLSchema } from "graphql";
import { Database as Engine } from "./database/engine/database.js";
import { type OpenOptions, open as openEngine } from "./database/engine/open.js";
import type * as requests from "./database/engine/request.js";
import type * as transactions from "./database/engine/transactions/open-transactions.js";
import type { ImportSummary } from "./database/transfer/batch.js";
import type * as exporting from "./database/transfer/export-graph.js";
import type * as importing from "./database/transfer/import-files.js";
import type { Handler, HandlerOptions } from "./interfaces/graphql/handler.js";
import type { RunningGateway, ServeOptions } from "./interfaces/graphql/serve.js";
import type { SchemaExtension } from "./interfaces/graphql/typed/extension/options.js";
import { HopgateError } from "./model/errors/error.js";
import type { StorageAdapter } from "./storage/adapter/contract.js";

/** Tokens and the other ways to be someone belong to the gateway. */
type OfProgram<Request> = Omit<Request, "principal"> & {
  /** The user whose rights apply. The program vouches for them. Without it, root's rights do. */
  readonly principal?: { readonly kind: "user"; readonly name: string };
};

export type StatementRequest = OfProgram<requests.StatementRequest>;
export type ExecuteRequest = OfProgram<requests.ExecuteRequest>;
export type StreamRequest = OfProgram<requests.StreamRequest>;
export type TransactionRequest = OfProgram<transactions.TransactionRequest>;
export type ImportRequest = OfProgram<importing.ImportRequest>;
export type ExportRequest = OfProgram<exporting.ExportRequest>;

/** An open store. A failure is a `HopgateError`. */
export interface Database {
  /** Runs statements that only read, and returns the result of the last. */
  query(request: StatementRequest): Promise<requests.Result>;
  /** Runs any statements, and returns the result of the last. */
  execute(request: ExecuteRequest): Promise<requests.Result>;
  /** Runs statements that only read, and gives the rows of the last in batches, no faster than they are taken. */
  stream(request: StreamRequest): AsyncGenerator<requests.Batch>;
  /**
   * Runs `work` in one transaction, which commits when it returns and rolls back when it throws. After a conflict with
   * another transaction `work` runs again, so it should have no effect but through `transaction`.
   */
  transaction<T>(request: TransactionRequest, work: (transaction: requests.TransactionScope) => Promise<T>): Promise<T>;
  /** Whether the store answers. */
  healthy(): Promise<boolean>;
  /** Cancels what is running, and closes the store. */
  close(): Promise<void>;
}

/** Opens a database on `postgres://…`, `embedded:DIR`, `memory:` or an adapter. Closing the database closes that. */
export function open(storage: string | StorageAdapter, options?: OpenOptions): Promise<Database> {
  return openEngine(storage, options);
}

// The rest is loaded on first use, so that a program that only runs statements does not pay for a server.

/** Serves a database on a port of its own. */
export async function serve(database: Database, options?: ServeOptions): Promise<RunningGateway> {
  return (await import("./interfaces/graphql/serve.js")).serve(engineOf(database), options);
}

/** Gives all that `serve` serves as listeners to mount in a server of your own. */
export async function createHandler(database: Database, options?: HandlerOptions): Promise<Handler> {
  return (await import("./interfaces/graphql/handler.js")).createHandler(engineOf(database), options);
}

/** The schema that `/graphql/G` serves to root, to print, check or generate code from. Only a handler can run it. */
export async function typedSchema(
  database: Database,
  graph: string,
  extension?: SchemaExtension,
): Promise<GraphQLSchema> {
  const { typedSchemaOf } = await import("./interfaces/graphql/typed/schema.js");
  return typedSchemaOf(engineOf(database), graph, new AbortController().signal, extension);
}

/** Loads files or tables into a graph, creating it and the schemas and properties that it lacks. */
export async function importFiles(database: Database, request: ImportRequest): Promise<ImportSummary> {
  return (await import("./database/transfer/import-files.js")).importFiles(engineOf(database), request);
}

/** Writes a graph, as of one moment, in a form from which an import makes the same graph. */
export async function exportGraph(database: Database, request: ExportRequest): Promise<exporting.ExportSummary> {
  return (await import("./database/transfer/export-graph.js")).exportGraph(engineOf(database), request);
}

function engineOf(database: Database): Engine {
  if (database instanceof Engine) return database;
  throw new HopgateError("INVALID_VALUE", "The first argument must be a database, as from await open(…).");
}
