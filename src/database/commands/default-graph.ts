import { findGraph } from "../../model/catalog/lookup.js";
import { DEFAULT_GRAPH, newGraph } from "../../model/definitions/graphs.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";

/** Creates the graph `default` in a new store. Once it is there, this only reads, and so waits for no writer. */
export async function ensureDefaultGraph(adapter: StorageAdapter, signal: AbortSignal): Promise<void> {
  const catalog = await transact(adapter, { access: "read" }, signal, async (transaction) => transaction.catalog);
  if (findGraph(catalog, DEFAULT_GRAPH)) return;
  await transact(adapter, { access: "exclusive", graph: DEFAULT_GRAPH }, signal, async (transaction) => {
    if (findGraph(transaction.catalog, DEFAULT_GRAPH)) return;
    await transaction.saveGraph(newGraph(await transaction.newGraphId(signal), DEFAULT_GRAPH), signal);
  });
}
