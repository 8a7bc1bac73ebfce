import type { Search } from "../../model/algebra/traversal.js";
import { EdgeValue, NodeValue } from "../../model/values/element.js";
import { type Crossing, onlyEdges, stepBetween } from "../../storage/search/step.js";
import type { Execution } from "../executor/execution.js";
import { lightestPaths, type StridesAhead } from "../executor/paths/lightest-paths.js";
import type { Side, Stride } from "../executor/paths/stride.js";
import { boundedCorridor } from "./bounded-corridor.js";
import { Corridor, type WeightOf } from "./corridor.js";
import { firstOf, type Journey, shortestRoutes } from "./shortest.js";

/** Undefined is given now and then, to let the caller wait. */
type Routes = Iterable<readonly Crossing[] | undefined>;

/** Shows the row operators' search only the steps within a corridor. Their numbers stand in for the elements' `uuid`s. */
class CorridorReader implements StridesAhead {
  readonly follows = undefined;
  readonly #strides = new Map<number, Stride[]>();
  #held = 0;

  constructor(
    readonly execution: Execution,
    private readonly crossingsFrom: (node: number) => readonly Crossing[],
    private readonly weightOf: WeightOf,
  ) {}

  async load(_side: Side, nodes: readonly NodeValue[]): Promise<void> {
    for (const from of nodes) {
      if (this.#strides.has(from.uuid)) continue;
      const strides = this.crossingsFrom(from.uuid).map(({ edge, to: far }): Stride => {
        const to = new NodeValue(far);
        const marks = { continues: true, ends: true, weight: this.weightOf(edge) };
        return { from, to, nodes: [from, to], edges: [new EdgeValue(edge)], ...marks };
      });
      this.#strides.set(from.uuid, strides);
      this.#held += strides.length;
      this.execution.checkHeld(this.#held);
      await this.execution.checkpoint();
    }
  }

  known(_side: Side, node: NodeValue): readonly Stride[] | undefined {
    return this.#strides.get(node.uuid);
  }
}

/**
 * The lightest paths between two different nodes. The row operators' search picks them, so ties and the bound on
 * length come out as they do without a snapshot, but it is shown only the corridor in which they lie.
 */
export async function lightestRoutes(unweighted: Journey, weightOf: WeightOf, plan: Search): Promise<Routes> {
  const weighed = onlyEdges(unweighted.step, (edge) => !Number.isNaN(weightOf(edge)));
  const shortest = await firstOf(shortestRoutes({ ...unweighted, step: weighed, wantsOne: true }));
  if (!shortest) return [];
  const journey = { ...unweighted, step: stepBetween(weighed, unweighted.start, unweighted.end) };
  const search = async (crossingsFrom: (node: number) => readonly Crossing[]): Promise<Routes> => {
    const reader = new CorridorReader(journey.execution, crossingsFrom, weightOf);
    const [paths = []] = (
      await lightestPaths(plan, new NodeValue(journey.start), new NodeValue(journey.end), reader)
    ).values();
    return routesOf(paths);
  };
  const weightOfRoute = (route: readonly Crossing[]): number =>
    route.reduce((total, { edge }) => total + weightOf(edge), 0);

  const corridor = await Corridor.of(journey, weightOf);
  const first = firstRoute(await search((node) => corridor.crossingsFrom(node)));
  if (first && corridor.admits(weightOfRoute(first.route))) return first.all;
  const bounded = await boundedCorridor(journey, weightOf, weightOfRoute(shortest));
  return search((node) => bounded.get(node) ?? []);
}

function* routesOf(paths: Iterable<readonly Stride[] | undefined>): Routes {
  for (const path of paths) {
    yield path?.map(({ from, edges, to }) => ({ from: from.uuid, edge: (edges[0] as EdgeValue).uuid, to: to.uuid }));
  }
}

/** The first of some routes that can be read only once, and all of them again. */
function firstRoute(routes: Routes): { route: readonly Crossing[]; all: Routes } | undefined {
  const iterator = routes[Symbol.iterator]();
  for (let next = iterator.next(); !next.done; next = iterator.next()) {
    const route = next.value;
    if (!route) continue;
    const all = function* (): Routes {
      yield route;
      yield* { [Symbol.iterator]: () => iterator };
    };
    return { route, all: all() };
  }
  return undefined;
}
