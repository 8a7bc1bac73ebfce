import type { BuildStatus, GraphDefinition, IndexDefinition } from "../../../model/catalog/catalog.js";
import { withIndexStatus } from "../../../model/definitions/indexes.js";
import { transact } from "../../../storage/adapter/transact.js";
import { jobOwner } from "../../access/others-work.js";
import type { Rights } from "../../access/rights.js";
import type { Store } from "../store.js";

/** Builds the indexes that an import has committed, in one job, and waits for it. */
export async function buildIndexes(
  { adapter, jobs }: Store,
  graph: GraphDefinition,
  indexes: readonly IndexDefinition[],
  rights: Rights,
  signal: AbortSignal,
): Promise<void> {
  /** It must go through after the job was stopped, and the graph may have a new name. */
  async function record(index: IndexDefinition, status: BuildStatus): Promise<void> {
    const { signal: never } = new AbortController();
    const isOurs = ({ id }: GraphDefinition): boolean => id === graph.id;
    const named = await transact(adapter, { access: "read" }, never, async ({ catalog }) =>
      catalog.graphs.find(isOurs),
    );
    if (!named) return;
    await transact(adapter, { access: "exclusive", graph: named.name }, never, async (transaction) => {
      const now = transaction.catalog.graphs.find(isOurs);
      if (now) await transaction.saveGraph(withIndexStatus(now, index.id, status), never);
    });
  }

  const description = { graphId: graph.id, type: "CREATE_INDEX", query: "import", owner: jobOwner(rights, graph.name) };
  const job = await jobs.start(
    description,
    async (control) => {
      for (const index of indexes) {
        let status: BuildStatus = "failed";
        try {
          await adapter.buildIndex?.(graph, index, control.signal);
          status = "done";
        } finally {
          await record(index, status);
        }
      }
      return undefined;
    },
    signal,
  );
  await jobs.wait(job.id, signal);
}
