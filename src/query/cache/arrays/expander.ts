import { type EdgeRecord, schemaIdOf } from "../../../model/values/element.js";
import type { ExpandRequest, GraphReader } from "../../../storage/adapter/contract.js";
import { BATCH_SIZE } from "../../executor/row.js";
import { ABSENT, type View } from "./view.js";

type Expander = Pick<GraphReader, "expand">;

/** Gives the engine's own searches their edges from the arrays, or from the store if they want more than is there. */
export function expanderOf(view: View, store: Expander): Expander {
  return {
    expand(request, signal) {
      const { selection } = request;
      return view.holds("edge", selection) ? edgesAt(view, request, selection) : store.expand(request, signal);
    },
  };
}

async function* edgesAt(view: View, request: ExpandRequest, names: readonly string[]): AsyncGenerator<EdgeRecord[]> {
  const isOutgoing = request.direction === "out";
  const { starts, ends, neighbors, edges } = isOutgoing ? view.outgoing : view.incoming;
  let batch: EdgeRecord[] = [];
  for (const uuid of request.nodes) {
    const near = view.nodeWithUuid(uuid);
    if (near === ABSENT) continue;
    for (let slot = starts[near] as number; slot < (ends[near] as number); slot++) {
      const [edge, far] = [edges[slot] as number, neighbors[slot] as number];
      if (!request.schemaIds.includes(schemaIdOf(view.shared.edge.uuids[edge] as number))) continue;
      const record = isOutgoing ? view.edgeRecord(edge, near, far, names) : view.edgeRecord(edge, far, near, names);
      if (batch.push(record) < BATCH_SIZE) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}
