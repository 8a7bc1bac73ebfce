import type { ElementKind } from "../../model/values/element.js";
import type { ElementChange } from "../adapter/change-log.js";

/** How many elements were written. One that a statement sets several times counts once. */
export interface WriteCounts {
  readonly nodesInserted: number;
  readonly nodesUpdated: number;
  readonly nodesDeleted: number;
  readonly edgesInserted: number;
  readonly edgesUpdated: number;
  readonly edgesDeleted: number;
}

export const NO_WRITES: WriteCounts = {
  nodesInserted: 0,
  nodesUpdated: 0,
  nodesDeleted: 0,
  edgesInserted: 0,
  edgesUpdated: 0,
  edgesDeleted: 0,
};

/** `counts` with the changes of one more statement. */
export function withChanges(counts: WriteCounts, changes: readonly ElementChange[]): WriteCounts {
  const sum = { ...counts };
  const updated: Record<ElementKind, Set<number>> = { node: new Set(), edge: new Set() };
  for (const { kind, before, after } of changes) {
    if (before && after) updated[kind].add(after.uuid);
    else if (kind === "node") sum[after ? "nodesInserted" : "nodesDeleted"]++;
    else sum[after ? "edgesInserted" : "edgesDeleted"]++;
  }
  sum.nodesUpdated += updated.node.size;
  sum.edgesUpdated += updated.edge.size;
  return sum;
}
