import type { Execution } from "../../executor/execution.js";
import { SLOTS_PER_TURN } from "../search/wave.js";

/** Visits every node, and lets other statements run in between. `visit` returns how many slots it has read. */
export async function forEachNode(count: number, execution: Execution, visit: (node: number) => number): Promise<void> {
  for (let next = 0; next < count; await execution.checkpoint()) next = visitForOneTurn(next, count, visit);
}

function visitForOneTurn(first: number, count: number, visit: (node: number) => number): number {
  let node = first;
  for (let work = 0; node < count && work < SLOTS_PER_TURN; node++) work += 1 + visit(node);
  return node;
}
