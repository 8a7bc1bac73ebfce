import { degreeIn, type SortedLists } from "../arrays/lists.js";
import type { Candidates, Weights } from "./candidates.js";
import { type Core, countCore, farEnd, sumOver } from "./cycles.js";
import { Intersection } from "./intersection.js";
import type { Pattern } from "./pattern.js";
import { type Link, linksOf, type Term } from "./terms.js";
import { forEachNode } from "./turns.js";

/**
 * For each node, the matches of a term that have it in the place `root`, or in some one place if that is undefined.
 * A loose end is folded into its neighbour as a sum over that one's lists, so a chain or a tree takes one pass for
 * each link. Only the cycles that remain are searched.
 */
export async function countTerm(
  pattern: Pattern,
  term: Term,
  root: number | undefined,
  candidates: Candidates,
): Promise<Float64Array> {
  const weights = new Map<number, Weights>();
  for (const [position, node] of pattern.nodes.entries()) {
    const place = term.nodeClasses[position] as number;
    weights.set(place, product(weights.get(place), await candidates.nodesFor(node)));
  }
  const all = linksOf(pattern, term);
  for (const loop of all.filter(({ from, to }) => from === to)) {
    weights.set(loop.from, product(weights.get(loop.from), await candidates.loopsFor(loop)));
  }
  const empty = [...weights.values()].find((own) => own && isZero(own));
  if (empty) return empty;

  const kept = root === undefined ? undefined : term.nodeClasses[root];
  let links = all.filter(({ from, to }) => from !== to);
  for (let leaf = nextLeaf({ weights, links }, kept); leaf; leaf = nextLeaf({ weights, links }, kept)) {
    const { place, neighbour, ties } = leaf;
    const lists: SortedLists[] = [];
    for (const link of ties) lists.push(await candidates.listsFor(link, neighbour));
    weights.set(neighbour, await fold(lists, weights.get(place), weights.get(neighbour), candidates));
    weights.delete(place);
    links = links.filter((link) => !ties.includes(link));
  }
  const [last = 0] = weights.keys();
  // The pattern has an edge, which has left its count in the weights.
  if (links.length === 0) return weights.get(last) as Float64Array;
  return countCore({ weights, links }, kept ?? last, candidates);
}

interface Leaf {
  readonly place: number;
  /** The only place that it has links to. */
  readonly neighbour: number;
  readonly ties: readonly Link[];
}

/** One without weights comes first, since folding it reads only degrees. */
function nextLeaf({ weights, links }: Core, kept: number | undefined): Leaf | undefined {
  const leaves = [...weights.keys()].flatMap((place): Leaf[] => {
    const [neighbour, ...others] = new Set(links.flatMap((link) => farEnd(link, place) ?? []));
    if (place === kept || neighbour === undefined || others.length > 0) return [];
    return [{ place, neighbour, ties: links.filter((link) => farEnd(link, place) === neighbour) }];
  });
  return leaves.find(({ place }) => !weights.get(place)) ?? leaves[0];
}

/** Multiplies each node's own weight by the weights of the nodes that are in all its lists. */
async function fold(
  lists: readonly SortedLists[],
  far: Weights,
  own: Weights,
  { scene }: Candidates,
): Promise<Float64Array> {
  const [first] = lists as [SortedLists];
  const common = lists.length > 1 ? new Intersection(lists) : undefined;
  const sumAt = (node: number): number => {
    if (!common) return far ? sumOver(first, node, far) : degreeIn(first, node);
    for (let position = 0; position < lists.length; position++) common.open(position, node);
    return common.total(far);
  };
  const folded = new Float64Array(scene.view.nodeCount);
  await forEachNode(folded.length, scene.execution, (node) => {
    const weight = own ? (own[node] as number) : 1;
    if (weight === 0) return 0;
    folded[node] = weight * sumAt(node);
    return degreeIn(first, node);
  });
  return folded;
}

function product(first: Weights, second: Weights): Weights {
  if (!first || !second) return first ?? second;
  const weights = new Float64Array(first.length);
  for (let node = 0; node < weights.length; node++) weights[node] = (first[node] as number) * (second[node] as number);
  return weights;
}

function isZero(weights: Float64Array): boolean {
  for (let node = 0; node < weights.length; node++) if (weights[node] !== 0) return false;
  return true;
}
