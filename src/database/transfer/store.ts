import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { GraphReader, StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { withChangeLog } from "../../storage/adapter/memory-change-log.js";
import type { Principal } from "../access/principal.js";
import type { CommandContext } from "../commands/context.js";
import { ensureDefaultGraph } from "../commands/default-graph.js";
import { Jobs } from "../jobs/jobs.js";

/** As much of a database as a transfer needs. */
export interface Store extends Pick<CommandContext, "adapter" | "jobs"> {
  /** Reads a graph without what the caller's row rules hide. A store that lacks it serves only those who have none. */
  visibleGraph?(transaction: Transaction, graph: GraphDefinition, principal: Principal | undefined): GraphReader;
}

/** Lends an adapter as a store, and closes it. It spares a command the half second that the query engine takes to load. */
export async function withStore<T>(
  opened: StorageAdapter,
  signal: AbortSignal,
  use: (store: Store) => Promise<T>,
): Promise<T> {
  const adapter = withChangeLog(opened);
  const jobs = new Jobs(adapter);
  try {
    await ensureDefaultGraph(adapter, signal);
    return await use({ adapter, jobs });
  } finally {
    await jobs.close();
    await adapter.close();
  }
}
