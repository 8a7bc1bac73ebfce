import type { Database } from "../../database/engine/database.js";
import { importTexts } from "../../database/transfer/import-files.js";
import { findGraph } from "../../model/catalog/lookup.js";
import { DEFAULT_GRAPH } from "../../model/definitions/graphs.js";
import { transact } from "../../storage/adapter/transact.js";
import { DEMO_EDGES, DEMO_NODES } from "./demo-graph.js";

const DEMO = "demo";
/** The document that records the first start, so that a demo that was dropped stays dropped. */
const FIRST_START = ["gateway", "first-start"] as const;

const QUERY = "MATCH (:Port {name: 'Alder Quay'})-[f:Ferry]->(p) RETURN p.name, f.minutes";

/** Creates the graph `demo` on the first start of a store that is still empty. Returns whether the store has it. */
export async function createDemoOnFirstStart(database: Database, signal: AbortSignal): Promise<boolean> {
  const { adapter } = database;
  const { catalog, records } = await transact(adapter, { access: "read" }, signal, async (transaction) => ({
    catalog: transaction.catalog,
    records: await transaction.readDocuments(...FIRST_START, signal),
  }));
  if (records.length > 0 || catalog.graphs.some(({ name }) => name !== DEFAULT_GRAPH)) {
    return findGraph(catalog, DEMO)?.schemas.some(({ name }) => name === "Ferry") ?? false;
  }
  // Of gateways that start together, only the one that makes the record loads the graph.
  const isFirst = await transact(adapter, { access: "write" }, signal, async (transaction) => {
    if ((await transaction.readDocuments(...FIRST_START, signal)).length > 0) return false;
    await transaction.saveDocument(...FIRST_START, new Date().toISOString(), signal);
    return true;
  });
  if (isFirst) await importTexts(database, { graph: DEMO, signal }, [DEMO_NODES, DEMO_EDGES]);
  return isFirst;
}

export function demoHint(url: string): string {
  return `
The graph "${DEMO}" has ports, islands and ferries. Open the console at ${new URL("/", url)}
to see it drawn, or send this to ${url}:

  { query(graph: "${DEMO}", text: "${QUERY}") { tables { columns rows } } }
`;
}
