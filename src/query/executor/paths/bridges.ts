import type { Search } from "../../../model/algebra/traversal.js";
import type { Route } from "./exact-paths.js";
import type { StrideReader } from "./stride-reader.js";
import { meet, Wave } from "./wave.js";

/** Nearly every node that lies on a cycle lies on one this short, so bridges are looked for only after it. */
const SHORT_CYCLE = 3;

/**
 * A way back to the start seems to exist over any edge that may be followed both ways. Over a bridge none does, and
 * finding that out path by path would take for ever.
 */
export async function barBridges(route: Route, length: number, plan: Search, reader: StrideReader): Promise<void> {
  const [hop, ...others] = plan.round.hops;
  if (!route.isClosed || route.barred || length <= SHORT_CYCLE) return;
  if (plan.mode === "walk" || hop?.direction !== "both" || others.length > 0) return;
  const barred = new Set<number>();
  for (const { from, edges } of await reader.read("backward", [route.end])) {
    const avoided = edges[0]?.uuid ?? -1;
    const forward = new Wave(reader, route.end, "forward", avoided);
    const backward = new Wave(reader, from, "backward", avoided);
    if ((await meet(forward, backward, (plan.max ?? Infinity) - 1)) === Infinity) barred.add(avoided);
  }
  route.barred = barred;
}
