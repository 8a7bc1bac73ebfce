import type { Search } from "../../../model/algebra/traversal.js";
import { NO_PROPERTIES, type NodeValue } from "../../../model/values/element.js";
import { lightestPaths } from "../../executor/paths/lightest-paths.js";
import type { RoundRules } from "../../executor/paths/round-rules.js";
import type { Side, Stride } from "../../executor/paths/stride.js";
import { StrideReader } from "../../executor/paths/stride-reader.js";
import { boundedCorridor } from "../search/bounded-corridor.js";
import { Corridor } from "../search/corridor.js";
import { firstOf, type Journey, shortestRoutes } from "../search/shortest.js";
import { type Crossing, onlyEdges, stepBetween } from "../search/step.js";
import { strideOf } from "./strides.js";

type Paths = Iterable<readonly Stride[] | undefined>;

/** Shows the engine's search only the steps within a corridor. */
class CorridorReader extends StrideReader {
  readonly #strides = new Map<number, Stride[]>();
  #held = 0;

  constructor(
    rules: RoundRules,
    private readonly journey: Journey,
    private readonly crossingsFrom: (node: number) => readonly Crossing[],
    private readonly weights: Float64Array,
  ) {
    super(rules, journey.execution);
  }

  override async load(_side: Side, nodes: readonly NodeValue[]): Promise<void> {
    const { view } = this.journey.step;
    for (const { uuid } of nodes) {
      if (this.#strides.has(uuid)) continue;
      const crossings = this.crossingsFrom(view.nodeWithUuid(uuid));
      const strides = crossings.map((crossing) => strideOf(crossing, view, this.weights[crossing.edge]));
      this.#strides.set(uuid, strides);
      this.#held += strides.length;
      this.execution.checkHeld(this.#held);
      await this.execution.checkpoint();
    }
  }

  override known(_side: Side, node: NodeValue): readonly Stride[] | undefined {
    return this.#strides.get(node.uuid);
  }
}

/**
 * The lightest paths between two different nodes. The engine's own search picks them, so ties and the bound on length
 * come out as they do without the cache, but it is shown only the corridor in which they lie.
 */
export async function lightestRoutes(
  unweighted: Journey,
  weights: Float64Array,
  plan: Search,
  rules: RoundRules,
): Promise<Paths> {
  const weighed = onlyEdges(unweighted.step, (edge) => !Number.isNaN(weights[edge]));
  const shortest = await firstOf(shortestRoutes({ ...unweighted, step: weighed }));
  if (!shortest) return [];
  const journey = { ...unweighted, step: stepBetween(weighed, unweighted.start, unweighted.end) };
  const { view } = journey.step;
  const [start, end] = [view.nodeValue(journey.start, NO_PROPERTIES), view.nodeValue(journey.end, NO_PROPERTIES)];
  const search = async (crossingsFrom: (node: number) => readonly Crossing[]): Promise<Paths> => {
    const reader = new CorridorReader(rules, journey, crossingsFrom, weights);
    const [paths = []] = (await lightestPaths(plan, start, end, reader)).values();
    return paths;
  };

  const corridor = await Corridor.of(journey, weights);
  const first = firstPath(await search((node) => corridor.crossingsFrom(node)));
  if (first && corridor.admits(first.path.reduce((total, { weight }) => total + weight, 0))) return first.all;
  const ceiling = shortest.reduce((total, { edge }) => total + (weights[edge] as number), 0);
  const bounded = await boundedCorridor(journey, weights, ceiling);
  return search((node) => bounded.get(node) ?? []);
}

/** The first of some paths that can be read only once, and all of them again. */
function firstPath(paths: Paths): { path: readonly Stride[]; all: Paths } | undefined {
  const iterator = paths[Symbol.iterator]();
  for (let next = iterator.next(); !next.done; next = iterator.next()) {
    const path = next.value;
    if (!path) continue;
    const all = function* (): Paths {
      yield path;
      yield* { [Symbol.iterator]: () => iterator };
    };
    return { path, all: all() };
  }
  return undefined;
}
