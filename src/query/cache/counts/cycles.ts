/** Counts the matches of a pattern that has no loose ends, for each node that stands in one place of it. */
import type { Execution } from "../../executor/execution.js";
import { degreeIn, type SortedLists } from "../arrays/lists.js";
import { SLOTS_PER_TURN } from "../search/wave.js";
import type { Candidates, Weights } from "./candidates.js";
import { Intersection } from "./intersection.js";
import type { Link } from "./terms.js";
import { forEachNode } from "./turns.js";

/** The places of a pattern with their weights, and the links between different ones. */
export interface Core {
  readonly weights: ReadonlyMap<number, Weights>;
  readonly links: readonly Link[];
}

export function farEnd({ from, to }: Link, place: number): number | undefined {
  if (from === place) return to;
  return to === place ? from : undefined;
}

export async function countCore(core: Core, root: number, candidates: Candidates): Promise<Float64Array> {
  const { view, execution } = candidates.scene;
  const totals = new Float64Array(view.nodeCount);
  const order = joinOrder(core, root);
  const neighboursOf = (place: number): Set<number> => new Set(core.links.flatMap((link) => farEnd(link, place) ?? []));
  const isTriangle =
    core.links.length === 3 && order.length === 3 && order.every((place) => neighboursOf(place).size === 2);
  if (isTriangle) await countTriangles(core, order as [number, number, number], candidates, totals);
  else await join(await stagesOf(core, order, candidates), core.weights.get(root), totals, execution);
  return totals;
}

/** Each next place is the one with the most links to those before it, whose lists narrow it down most. */
function joinOrder({ weights, links }: Core, root: number): number[] {
  const order = [root];
  const ties = (place: number): number => links.filter((link) => order.includes(farEnd(link, place) ?? -1)).length;
  while (order.length < weights.size) {
    const open = [...weights.keys()].filter((place) => !order.includes(place));
    order.push(open.reduce((best, place) => (ties(place) > ties(best) ? place : best)));
  }
  return order;
}

/** How one place is filled: from the lists of the nodes at some earlier positions. */
interface Stage {
  readonly owners: readonly number[];
  readonly common: Intersection;
  readonly weights: Weights;
}

async function stagesOf(core: Core, order: readonly number[], candidates: Candidates): Promise<Stage[]> {
  const stages: Stage[] = [];
  for (const [position, place] of [...order.entries()].slice(1)) {
    const [owners, lists]: [number[], SortedLists[]] = [[], []];
    for (const link of core.links) {
      const owner = order.indexOf(farEnd(link, place) ?? -1);
      if (owner < 0 || owner > position) continue;
      owners.push(owner);
      lists.push(await candidates.listsFor(link, order[owner] as number));
    }
    stages.push({ owners, common: new Intersection(lists), weights: core.weights.get(place) });
  }
  return stages;
}

async function join(
  stages: readonly Stage[],
  weights: Weights,
  totals: Float64Array,
  execution: Execution,
): Promise<void> {
  const chosen = new Int32Array(stages.length);
  const ways = new Float64Array(stages.length);
  let root = -1;
  /** The stage that takes its next node, or -1 when the next root is due. */
  let depth = -1;
  const descend = (node: number, count: number): number => {
    const { owners, common, weights: own } = stages[depth + 1] as Stage;
    chosen[depth + 1] = node;
    for (let position = 0; position < owners.length; position++)
      common.open(position, chosen[owners[position] as number] as number);
    if (depth + 2 < stages.length) {
      ways[++depth] = count;
      return 0;
    }
    common.work = 0;
    (totals[root] as number) += count * common.total(own);
    return common.work;
  };
  const takeTurn = (): void => {
    for (let work = 0; work < SLOTS_PER_TURN && root < totals.length; work++) {
      const stage = depth < 0 ? undefined : stages[depth];
      if (!stage) {
        const count = ++root < totals.length ? (weights?.[root] ?? 1) : 0;
        if (count > 0) work += descend(root, count);
      } else if (stage.common.next()) {
        const count = (ways[depth] as number) * stage.common.ways * (stage.weights?.[stage.common.node] ?? 1);
        if (count > 0) work += descend(stage.common.node, count);
      } else {
        depth--;
      }
    }
  };
  for (; root < totals.length; await execution.checkpoint()) takeTurn();
}

/** One of the two corners of a triangle whose lists of third corners are intersected. */
interface Corner {
  readonly weights: Weights;
  readonly toOther: SortedLists;
  readonly toThird: SortedLists;
}

/** For each link between the first two corners, marks the longer list of third corners and reads only the shorter. */
async function countTriangles(
  { weights, links }: Core,
  [root, second, third]: readonly [number, number, number],
  candidates: Candidates,
  totals: Float64Array,
): Promise<void> {
  const lists = (near: number, far: number): Promise<SortedLists> =>
    candidates.listsFor(links.find((link) => farEnd(link, near) === far) as Link, near);
  const cornerAt = async (place: number, other: number): Promise<Corner> => ({
    weights: weights.get(place),
    toOther: await lists(place, other),
    toThird: await lists(place, third),
  });
  const corners = [await cornerAt(root, second), await cornerAt(second, root)] as const;
  const sweep = { marks: new Float64Array(totals.length), thirdWeights: weights.get(third), totals };
  for (const isRoot of [true, false]) {
    const [marked, read] = isRoot ? corners : [corners[1], corners[0]];
    await forEachNode(totals.length, candidates.scene.execution, (node) => closeAt(node, marked, read, isRoot, sweep));
  }
}

interface Sweep {
  /** All zero between two nodes. */
  readonly marks: Float64Array;
  readonly thirdWeights: Weights;
  readonly totals: Float64Array;
}

/** Adds the triangles in which the node's list is the longer one, or as the root's is no shorter. Returns its work. */
function closeAt(node: number, marked: Corner, read: Corner, isRoot: boolean, sweep: Sweep): number {
  const { marks, thirdWeights, totals } = sweep;
  const weight = marked.weights?.[node] ?? 1;
  const length = degreeIn(marked.toThird, node);
  if (weight === 0 || length === 0) return 0;
  const firstSlot = marked.toThird.starts[node] as number;
  for (let slot = firstSlot; slot < firstSlot + length; slot++) {
    const third = marked.toThird.neighbors[slot] as number;
    (marks[third] as number) += thirdWeights?.[third] ?? 1;
  }
  let work = length;
  const { starts, ends, neighbors } = marked.toOther;
  for (let slot = starts[node] as number, last = -1, sum = 0; slot < (ends[node] as number); slot++) {
    const other = neighbors[slot] as number;
    const otherLength = degreeIn(read.toThird, other);
    const otherWeight = read.weights?.[other] ?? 1;
    work++;
    if (otherWeight === 0 || otherLength > length || (otherLength === length && !isRoot)) continue;
    if (other !== last) {
      sum = sumOver(read.toThird, other, marks);
      work += otherLength;
      last = other;
    }
    (totals[isRoot ? node : other] as number) += weight * otherWeight * sum;
  }
  for (let slot = firstSlot; slot < firstSlot + length; slot++) marks[marked.toThird.neighbors[slot] as number] = 0;
  return work;
}

/** The sum of the values of a node's neighbours. */
export function sumOver({ starts, ends, neighbors }: SortedLists, node: number, values: Float64Array): number {
  const end = ends[node] as number;
  let sum = 0;
  for (let slot = starts[node] as number; slot < end; slot++) sum += values[neighbors[slot] as number] as number;
  return sum;
}
