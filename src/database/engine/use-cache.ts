import { expanderOf } from "../../query/cache/arrays/expander.js";
import type { AdjacencyCache } from "../../query/cache/cache.js";
import type { CachedPlan } from "../../query/cache/cached-plan.js";
import type { Shortcuts } from "../../query/executor/delegation.js";
import type { Environment } from "../../query/executor/execution.js";
import type { GraphAccess } from "../../storage/projections/delta.js";
import type { Source } from "./query-cache.js";

/** What a run takes from the adjacency cache, or undefined if it must go without. */
export async function useCache(
  cache: AdjacencyCache,
  plan: CachedPlan,
  { reader, stored }: Source,
  access: GraphAccess,
  mayWait: boolean,
): Promise<{ readonly shortcuts: Shortcuts; readonly expander: Environment["expander"] } | undefined> {
  const { columns } = plan;
  // A reader that hides properties from its user is not bypassed: that user gets only the shape of the graph from here.
  if (!stored || (reader !== stored && columns.node.length + columns.edge.length > 0)) return undefined;
  const view = await (mayWait && plan.isWorthALoad
    ? cache.acquireLoaded(columns, access)
    : cache.acquire(columns, access));
  return view && { shortcuts: plan.on(view), expander: expanderOf(view, reader) };
}
