/** Shortest paths between two nodes, by frontiers that grow from both until they meet. */
import type { PathMode } from "../../model/algebra/pattern.js";
import { Wave } from "../../storage/search/breadth-first.js";
import {
  type Crossing,
  crossingsInto,
  onlyEdges,
  reverseCrossing,
  reverseStep,
  type Step,
  stepBetween,
} from "../../storage/search/step.js";
import type { Execution } from "../executor/execution.js";

/** What is asked of the paths between two nodes. */
export interface Journey {
  readonly step: Step;
  readonly start: number;
  readonly end: number;
  /** The most edges in a path. */
  readonly max: number;
  readonly mode: PathMode;
  /** Any one path will do. */
  readonly wantsOne?: boolean;
  readonly execution: Execution;
}

/** Paths that are traced only as they are taken, and only until the next of these is asked for. */
export type Routes = AsyncGenerator<Iterable<readonly Crossing[]>>;

/** All the shortest paths that have at least one edge. */
export async function* shortestRoutes(journey: Journey): Routes {
  const { start, end, mode } = journey;
  if (journey.max < 1 || journey.step.enters?.(end) === false || (start === end && mode === "acyclic")) return;
  const step = stepBetween(journey.step, start, end);
  if (start !== end) {
    yield* routesToAny({ ...journey, step }, [end]);
    return;
  }
  const closings = crossingsInto(step, end, (from) => step.enters?.(from) ?? true);
  // Only where an edge can be crossed both ways could a shortest way back repeat one.
  if (mode !== "walk" && step.ahead === step.behind) yield* undirectedCycles({ ...journey, step }, closings);
  else yield* cyclesClosedBy({ ...journey, step }, closings);
}

/** The first of some paths. */
export async function firstOf(routes: Routes): Promise<readonly Crossing[] | undefined> {
  for await (const [route] of routes) if (route) return route;
  return undefined;
}

/** The shortest paths from the start back to itself whose last step is one of these. */
async function* cyclesClosedBy(journey: Journey, closings: readonly Crossing[]): Routes {
  function* closed(routes: Iterable<readonly Crossing[]>): Generator<Crossing[]> {
    for (const route of routes) {
      const last = route.at(-1)?.to ?? journey.start;
      for (const closing of closings) if (closing.from === last) yield [...route, closing];
    }
  }
  const ends = closings.map(({ from }) => from);
  for await (const routes of routesToAny({ ...journey, max: journey.max - 1 }, ends)) yield closed(routes);
}

/** Tries each last edge in turn, with that edge barred from the rest of the path. */
async function* undirectedCycles(journey: Journey, closings: readonly Crossing[]): Routes {
  const cyclesWith = (closing: Crossing, max: number): Routes =>
    cyclesClosedBy({ ...journey, max, step: without(journey.step, closing.edge) }, [closing]);
  let { max } = journey;
  let best: Crossing[] = [];
  for (const closing of closings) {
    const cycle = await firstOf(cyclesWith(closing, max));
    if (!cycle) continue;
    if (cycle.length < max) best = [];
    max = cycle.length;
    best.push(closing);
  }
  for (const closing of best) yield* cyclesWith(closing, max);
}

/** Whether any path leads from the start back to itself, which can be told without finding the shortest. */
export async function hasCycle(journey: Journey): Promise<boolean> {
  const { start, mode } = journey;
  if (mode === "walk" || journey.step.ahead !== journey.step.behind)
    return (await firstOf(shortestRoutes(journey))) !== undefined;
  if (journey.max < 1 || journey.step.enters?.(start) === false || mode === "acyclic") return false;
  const step = stepBetween(journey.step, start, start);
  for (const closing of crossingsInto(step, start, (from) => step.enters?.(from) ?? true)) {
    if (await firstOf(cyclesClosedBy({ ...journey, step: without(step, closing.edge) }, [closing]))) return true;
  }
  return false;
}

function without(step: Step, barred: number): Step {
  return onlyEdges(step, (edge) => edge !== barred);
}

/** The shortest paths from the start to the nearest of some nodes, which may be the start itself. */
async function* routesToAny({ step, start, max, wantsOne, execution }: Journey, ends: readonly number[]): Routes {
  const forward = new Wave(step, [start]);
  const backward = new Wave(reverseStep(step), ends);
  try {
    let middles = seenBy(backward, forward.frontier);
    while (middles.length === 0 && forward.depth + backward.depth < max) {
      if (forward.isExhausted || backward.isExhausted) return;
      const isForward = forward.frontierSlots <= backward.frontierSlots;
      const [growing, other] = isForward ? [forward, backward] : [backward, forward];
      await execution.inTurns(growing.grow());
      middles = seenBy(other, growing.frontier);
    }
    const [first] = middles;
    if (wantsOne && first !== undefined) yield [joined(forward.routeTo(first), backward.routeTo(first))];
    else yield through(middles, forward, backward);
  } finally {
    forward.release();
    backward.release();
  }
}

function seenBy({ levels }: Wave, nodes: Int32Array): number[] {
  const seen: number[] = [];
  for (let position = 0; position < nodes.length; position++) {
    if (levels[nodes[position] as number] !== 0) seen.push(nodes[position] as number);
  }
  return seen;
}

/** The waves had not met before their last level, so each shortest path goes through exactly one of the middles. */
function* through(middles: readonly number[], forward: Wave, backward: Wave): Generator<Crossing[]> {
  for (const middle of middles) {
    for (const head of forward.routesTo(middle)) {
      for (const tail of backward.routesTo(middle)) yield joined(head, tail);
    }
  }
}

function joined(head: readonly Crossing[], tail: readonly Crossing[]): Crossing[] {
  return [...head, ...tail.map(reverseCrossing).reverse()];
}
