/** The paths that a selector keeps, from one node to another or to all. */
import type { Search } from "../../model/algebra/traversal.js";
import { Wave } from "../../storage/search/breadth-first.js";
import type { Crossing } from "../../storage/search/step.js";
import { ABSENT } from "../../storage/snapshot/cells.js";
import type { WeightOf } from "./corridor.js";
import type { Survey } from "./ends.js";
import { lightestRoutes } from "./lightest.js";
import { shortestRoutes } from "./shortest.js";

/** The numbers of a node, and then of each edge and the node after it. */
export type NumberedPath = number[];

export interface PathSearch extends Survey {
  readonly plan: Search;
  /** {@link ABSENT} if any node may be the end. */
  readonly end: number;
  readonly weightOf?: WeightOf;
}

/** The routes to one end. They are valid until the next of these is asked for. */
type Routes = AsyncIterable<Iterable<readonly Crossing[] | undefined>> | Iterable<Iterable<readonly Crossing[]>>;

const PATHS_PER_BATCH = 256;

/** In the order in which they are walked. A batch may be empty, to let the caller wait. */
export async function* pathsOf(search: PathSearch): AsyncGenerator<NumberedPath[]> {
  const { start, end, plan } = search;
  if (end !== ABSENT) yield* selected(towards(search, end), start, plan);
  else yield* outwards(search);
}

async function* selected(routes: Routes, start: number, { selector }: Search): AsyncGenerator<NumberedPath[]> {
  let wanted = selector.paths ?? Infinity;
  let batch: NumberedPath[] = [];
  for await (const some of routes) {
    for (const route of some) {
      if (route) batch.push(numbered(start, route));
      if (route && --wanted === 0) break;
      if (route && batch.length < PATHS_PER_BATCH) continue;
      yield batch;
      batch = [];
    }
    if (wanted === 0) break;
  }
  yield batch;
}

function numbered(start: number, route: readonly Crossing[]): NumberedPath {
  const path = [start];
  for (const { edge, to } of route) path.push(edge, to);
  return path;
}

async function* towards(search: PathSearch, end: number): AsyncGenerator<Iterable<readonly Crossing[] | undefined>> {
  const { start, plan, weightOf } = search;
  const journey = { ...search, end, mode: plan.mode, wantsOne: plan.selector.paths === 1 };
  if (end === start && plan.min === 0) yield [[]];
  else if (!weightOf) yield* shortestRoutes(journey);
  else if (end !== start) yield await lightestRoutes(journey, weightOf, plan);
}

/** The paths to each end in turn, nearest first, and last those back to the start. */
async function* outwards(search: PathSearch): AsyncGenerator<NumberedPath[]> {
  const { step, start, max, endIf, execution, plan } = search;
  const wave = new Wave(step, [start]);
  const toStart = (): AsyncGenerator<NumberedPath[]> => selected(towards(search, start), start, plan);
  const wantsStart = endIf?.(start) !== false;
  try {
    if (wantsStart && plan.min === 0) yield* toStart();
    while (wave.depth < max && !wave.isExhausted) {
      await execution.inTurns(wave.grow());
      yield* plan.selector.paths === 1 ? onePathEach(wave, search) : allPaths(wave, search);
    }
    if (wantsStart && plan.min > 0) yield* toStart();
  } finally {
    wave.release();
  }
}

function* onePathEach(wave: Wave, { start, endIf }: PathSearch): Generator<NumberedPath[]> {
  const { frontier } = wave;
  let batch: NumberedPath[] = [];
  for (let position = 0; position < frontier.length; position++) {
    const end = frontier[position] as number;
    if (endIf?.(end) !== false) batch.push(numbered(start, wave.routeTo(end)));
    if (batch.length < PATHS_PER_BATCH && position % (64 * PATHS_PER_BATCH) > 0) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}

async function* allPaths(wave: Wave, { start, endIf, plan, execution }: PathSearch): AsyncGenerator<NumberedPath[]> {
  for (const end of wave.frontier) {
    if (endIf?.(end) !== false) yield* selected([wave.routesTo(end)], start, plan);
    else if (execution.isDue()) yield [];
  }
}
