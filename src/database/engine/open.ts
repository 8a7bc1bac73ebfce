/** The one place where a storage URL becomes an adapter. Adapters are loaded on demand, so an unused one costs nothing. */

import { HopgateError } from "../../model/errors/error.js";
import type { Limits } from "../../model/limits/declarations.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { DEFAULT_STORAGE, isEmbedded } from "../../storage/adapter/urls.js";
import type { AnalyticsOptions } from "../analytics/analytics.js";
import type { MonitorOptions } from "../monitoring/monitor.js";
import { Database } from "./database.js";

export interface OpenOptions extends AnalyticsOptions, Partial<Limits>, MonitorOptions {
  /** The `postgres://` URL of a streaming replica of the storage, which then takes most reads. */
  readonly readStorage?: string;
  /** How far the replica may be behind before reads go to the primary. The default is five seconds. */
  readonly maxReplicaLagMs?: number;
  /** How long the change log keeps a change. The default is a day. */
  readonly changeRetentionMs?: number;
  /** How many bytes the adjacency cache may take; 0 turns it off. The default is a quarter of the process's memory. */
  readonly cacheBytes?: number;
  /** Receives what an operator should know, such as where the embedded server keeps its data. */
  readonly notify?: (message: string) => void;
}

/** Opens a database on `postgres://…`, `embedded:DIR`, `memory:` or an adapter. Closing the database closes that. */
export async function open(storage: string | StorageAdapter, options: OpenOptions = {}): Promise<Database> {
  if (options.readStorage !== undefined && !(isPostgres(storage) && isPostgres(options.readStorage))) {
    throw new HopgateError(
      "INVALID_VALUE",
      "To read from a replica, both it and the storage must be postgres://… URLs.",
    );
  }
  const adapter = typeof storage === "object" ? storage : await openAdapter(String(storage), options);
  try {
    return await Database.open(adapter, options);
  } catch (error) {
    await adapter.close();
    throw error;
  }
}

function isPostgres(storage: string | StorageAdapter): boolean {
  return typeof storage === "string" && /^postgres(ql)?:\/\//.test(storage);
}

async function openAdapter(url: string, options: OpenOptions): Promise<StorageAdapter> {
  if (url === "memory:") return (await import("../../../adapters/memory/index.js")).openMemory();
  if (isPostgres(url)) return openPostgres(url, options);
  if (isEmbedded(url)) return openEmbedded(url, options);
  // The URL is not quoted, because it may hold a password.
  throw new HopgateError(
    "INVALID_VALUE",
    "The storage must be postgres://…, embedded:DIR or memory: (with the colon).",
  );
}

async function openPostgres(url: string, { readStorage, maxReplicaLagMs }: OpenOptions = {}): Promise<StorageAdapter> {
  return (await import("../../../adapters/postgres/index.js")).openPostgres(url, {
    replica: readStorage,
    maxReplicaLagMs,
  });
}

async function openEmbedded(url: string, { notify }: OpenOptions): Promise<StorageAdapter> {
  const { startEmbedded } = await import("../../../adapters/postgres/embedded/index.js");
  const server = await startEmbedded(url.slice("embedded:".length), { mayRelocate: url === DEFAULT_STORAGE, notify });
  try {
    const adapter = await openPostgres(server.url);
    const disconnect = adapter.close.bind(adapter);
    adapter.close = () => disconnect().finally(server.release);
    return adapter;
  } catch (error) {
    await server.release();
    throw error;
  }
}
