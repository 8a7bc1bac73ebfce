import { HopgateError } from "../../model/errors/error.js";
import type { Limits } from "../../model/limits/declarations.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import type { AnalyticsOptions } from "../analytics/analytics.js";
import type { MonitorOptions } from "../monitoring/monitor.js";
import { Database } from "./database.js";
import { isPostgres, openAdapter } from "./open-adapter.js";

export interface OpenOptions extends AnalyticsOptions, Partial<Limits>, MonitorOptions {
  /** The `postgres://` URL of a streaming replica of the storage, which then takes most reads. */
  readonly readStorage?: string;
  /** How far the replica may be behind before reads go to the primary. The default is five seconds. */
  readonly maxReplicaLagMs?: number;
  /** How long the change log keeps a change. The default is a day. */
  readonly changeRetentionMs?: number;
  /** How many bytes statements may keep in the snapshot; 0 keeps none. The default is a quarter of the process's memory. */
  readonly cacheBytes?: number;
  /** With `always`, every statement that only reads waits for the snapshot and runs on it. The default goes by cost. */
  readonly snapshot?: "auto" | "always";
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
