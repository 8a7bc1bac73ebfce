import type { Wave } from "../../storage/search/breadth-first.js";
import { SLOTS_PER_TURN } from "../../storage/search/step.js";
import type { Journey } from "./shortest.js";

/**
 * Whether a path of at least `min` edges leads to a node that a shorter one reaches. It searches depth first from
 * the end, and the distances of a wave that is `max - 1` deep cut off each branch that cannot reach the start in time.
 */
export async function hasDetour(journey: Journey, min: number, { levels }: Wave): Promise<boolean> {
  const { step, start, end, max, mode, execution } = journey;
  if (step.enters?.(end) === false || (start === end && mode === "acyclic")) return false;
  const checksNodes = mode === "acyclic" || mode === "simple";
  // A path may pass through its start only if any other node with the same properties would do.
  const passesStart = !checksNodes && step.enters?.(start) !== false && step.passes?.(start) !== false;
  const [nodes, edges]: [number[], number[]] = [[end], []];
  const { behind, crosses } = step;
  let work = 0;

  function* searchFrom(to: number): Generator<void, boolean> {
    const length = edges.length + 1;
    for (let slot = behind.start(to), last = behind.end(to); slot < last; slot++) {
      if (++work % SLOTS_PER_TURN === 0) yield;
      const from = behind.neighbors[slot] as number;
      const distance = (levels[from] as number) - 1;
      if (distance < 0 || distance + length > max) continue;
      const edge = behind.edges[slot] as number;
      if ((mode !== "walk" && edges.includes(edge)) || crosses?.(edge, from, to) === false) continue;
      if (from === start && length >= min) return true;
      if (length === max || (from === start && !passesStart) || (checksNodes && nodes.includes(from))) continue;
      nodes.push(from);
      edges.push(edge);
      if (yield* searchFrom(from)) return true;
      nodes.pop();
      edges.pop();
    }
    return false;
  }

  return execution.inTurns(searchFrom(end));
}
