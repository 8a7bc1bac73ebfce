import type { Search } from "../../../model/algebra/traversal.js";
import type { NodeValue } from "../../../model/values/element.js";
import { type Stride, Trail } from "./stride.js";
import type { StrideReader } from "./stride-reader.js";
import { STEPS_PER_TURN } from "./traversal.js";

/** The least weight with which a node is reached, and each way that has it. The start has no ways. */
interface Label {
  readonly node: NodeValue;
  readonly weight: number;
  readonly ways: Way[];
}

interface Way {
  readonly before: Label;
  readonly stride: Stride;
}

/** Where a path stands: at a node or, if an edge depends on the one before, at a node and the edge that led there. */
type State = number | string;

/** What the search reads of a {@link StrideReader}. */
export type StridesAhead = Pick<StrideReader, "execution" | "follows" | "load" | "known">;

type Paths = Iterable<readonly Stride[] | undefined>;

/**
 * The lightest paths of at most `max` strides, to `end` or to every node. It relaxes one level of strides at a time,
 * which reads a whole frontier in one call, and respects the bound on length as Dijkstra's order would not.
 */
export async function lightestPaths(
  plan: Search,
  start: NodeValue,
  end: NodeValue | undefined,
  reader: StridesAhead,
): Promise<Map<NodeValue, Paths>> {
  const keepsTies = plan.selector.paths !== 1;
  const origin: Label = { node: start, weight: 0, ways: [] };
  const { follows } = reader;
  const least = new Map<State, number>([[start.uuid, 0]]);
  const arrivals = new Map<State, Label>(plan.min === 0 ? [[start.uuid, origin]] : []);
  let frontier = [origin];
  // Edges that weigh nothing can tie for ever, but no lightest path needs more strides than there are nodes.
  for (let length = 1; length <= Math.min(plan.max ?? Infinity, least.size) && frontier.length > 0; length++) {
    const nodes = frontier.map(({ node }) => node);
    await reader.load("forward", nodes);
    const next = new Map<State, Label>();
    for (const before of frontier) {
      if (reader.execution.isDue()) await reader.execution.checkpoint();
      for (const stride of reader.known("forward", before.node) ?? []) {
        const weight = before.weight + stride.weight;
        const { uuid } = stride.to;
        if (uuid === start.uuid || (end && weight > (arrivals.get(end.uuid)?.weight ?? Infinity))) continue;
        if (follows?.(before.ways[0]?.stride, stride) === false) continue;
        if (!end || uuid === end.uuid) offer(arrivals, uuid, { before, stride }, weight, keepsTies);
        const state = follows ? `${uuid} ${stride.edges.at(-1)?.uuid}` : uuid;
        const known = least.get(state) ?? Infinity;
        if (!stride.continues || weight > known || (weight === known && !keepsTies)) continue;
        least.set(state, weight);
        offer(next, state, { before, stride }, weight, keepsTies);
      }
    }
    frontier = [...next.values()];
    await reader.execution.checkpoint();
  }
  const wanted = [...arrivals.values()].filter(({ node }) => !end || node.uuid === end.uuid);
  return new Map(wanted.map((label) => [label.node, pathsTo(label, plan)]));
}

function offer(labels: Map<State, Label>, state: State, way: Way, weight: number, keepsTies: boolean): void {
  const node = way.stride.to;
  const label = labels.get(state);
  if (!label || weight < label.weight) labels.set(state, { node, weight, ways: [way] });
  else if (weight === label.weight && keepsTies) label.ways.push(way);
}

function* pathsTo(arrival: Label, { selector }: Search): Paths {
  if (arrival.ways.length === 0) yield [];
  // A loop of weight zero makes no path lighter, so it is left out in every mode.
  const trail = new Trail(arrival.node, "acyclic", "backward");
  const choices = [arrival.ways.values()];
  let wanted = selector.paths ?? Infinity;
  let steps = 0;
  for (let choice = choices.at(-1); choice && wanted > 0; choice = choices.at(-1)) {
    if (++steps % STEPS_PER_TURN === 0) yield undefined;
    const way: Way | undefined = choice.next().value;
    if (!way) {
      choices.pop();
      trail.leave();
    } else if (trail.enter(way.stride)) {
      choices.push(way.before.ways.values());
      if (way.before.ways.length > 0) continue;
      wanted--;
      yield trail.strides.toReversed();
    }
  }
}
