/**
 * Takes the rule that elements must differ out of a pattern, by inclusion and exclusion: the matches in which two
 * differ are all the matches, less those of the smaller pattern in which the two are one. What is left can be counted
 * by multiplying, since no choice of an element then rules out another.
 */
import type { ElementKind } from "../../../model/values/element.js";
import type { Group } from "../statistics/statistics.js";

/** An edge between the nodes at two positions. If it is directed, it leaves `from`. */
export interface PatternEdge {
  readonly from: number;
  readonly to: number;
  readonly isDirected: boolean;
  /** The groups of edges that it may match. */
  readonly groups: readonly Group[];
}

/** The nodes, or the edges, at two positions must not be the same. */
export interface Difference {
  readonly kind: ElementKind;
  readonly first: number;
  readonly second: number;
}

export interface Pattern {
  readonly nodes: readonly string[];
  readonly edges: readonly PatternEdge[];
  readonly differences: readonly Difference[];
}

const MAX_TERMS = 120;

/** A pattern with some nodes, and some edges, merged. A class is known by the position of its first member. */
export interface Term {
  readonly factor: number;
  readonly nodeClasses: readonly number[];
  readonly edgeClasses: readonly number[];
  /** For each edge, whether its `from` is the `to` of the first edge of its class. */
  readonly turned: readonly boolean[];
}

/** A class of edges: all its members must match one edge of the graph. */
export interface MergedEdge {
  readonly from: number;
  readonly to: number;
  readonly members: readonly { readonly edge: PatternEdge; readonly isTurned: boolean }[];
}

/** Undefined if there are too many. */
export function termsOf(pattern: Pattern): Term[] | undefined {
  const { nodes, edges, differences } = pattern;
  const whole = { nodeClasses: [...nodes.keys()], edgeClasses: [...edges.keys()], turned: edges.map(() => false) };
  let terms: Term[] = [{ factor: 1, ...whole }];
  for (const difference of differences) {
    terms = collected(terms.flatMap((term) => keepingApart(pattern, term, difference)));
    if (terms.length > MAX_TERMS) return undefined;
  }
  return terms;
}

export function mergedEdgesOf({ edges }: Pattern, { nodeClasses, edgeClasses, turned }: Term): MergedEdge[] {
  return [...new Set(edgeClasses)].map((first) => {
    const { from, to } = edges[first] as PatternEdge;
    const members = edges.flatMap((edge, position) =>
      edgeClasses[position] === first ? [{ edge, isTurned: turned[position] as boolean }] : [],
    );
    return { from: nodeClasses[from] as number, to: nodeClasses[to] as number, members };
  });
}

/** Whether a class's edge must point from `from` to `to` (true), the other way (false), or may do either. */
export function directionOf({ members }: MergedEdge): boolean | undefined {
  const directed = members.find(({ edge }) => edge.isDirected);
  return directed && !directed.isTurned;
}

function keepingApart(pattern: Pattern, term: Term, { kind, first, second }: Difference): Term[] {
  const classes = kind === "node" ? term.nodeClasses : term.edgeClasses;
  if (classes[first] === classes[second]) return [];
  const negated = { ...term, factor: -term.factor };
  if (kind === "node") return [term, mergeNodes(negated, first, second)];
  const [low = 0, high = 0] = [classes[first] as number, classes[second] as number].sort((a, b) => a - b);
  return [term, ...mergeEdges(pattern, negated, low, high)];
}

function mergeNodes(term: Term, first: number, second: number): Term {
  const merged = [term.nodeClasses[first] as number, term.nodeClasses[second] as number];
  return { ...term, nodeClasses: term.nodeClasses.map((own) => (merged.includes(own) ? Math.min(...merged) : own)) };
}

/** The terms that add up to the matches in which two classes have the same edge. */
function mergeEdges(pattern: Pattern, term: Term, low: number, high: number): Term[] {
  const classes = mergedEdgesOf(pattern, term);
  const [kept, joined] = [low, high].map((first) =>
    classes.find(({ members }) => members[0]?.edge === pattern.edges[first]),
  ) as [MergedEdge, MergedEdge];
  if (!shareGroup([...kept.members, ...joined.members].map(({ edge }) => edge))) return [];
  const merge = (isOpposite: boolean): Term => {
    const [from, to] = isOpposite ? [joined.to, joined.from] : [joined.from, joined.to];
    return {
      ...mergeNodes(mergeNodes(term, kept.from, from), kept.to, to),
      edgeClasses: term.edgeClasses.map((own) => (own === high ? low : own)),
      turned: term.turned.map((isTurned, edge) =>
        term.edgeClasses[edge] === high ? isTurned !== isOpposite : isTurned,
      ),
    };
  };
  const [keptDirection, joinedDirection] = [directionOf(kept), directionOf(joined)];
  if (keptDirection !== undefined && joinedDirection !== undefined) return [merge(keptDirection !== joinedDirection)];
  // A self-loop lies both ways at once, and would be counted twice.
  const asLoop = { ...mergeNodes(merge(false), kept.from, kept.to), factor: -term.factor };
  return [merge(false), merge(true), asLoop];
}

function shareGroup([first, ...rest]: readonly PatternEdge[]): boolean {
  return first?.groups.some((group) => rest.every(({ groups }) => groups.includes(group))) ?? false;
}

/** Adds up the terms that are the same pattern. */
function collected(terms: readonly Term[]): Term[] {
  const byShape = new Map<string, Term>();
  for (const term of terms) {
    const { nodeClasses, edgeClasses } = term;
    // The classes of its ends already tell which way an edge lies, unless it is a loop, which has no way.
    const shape = JSON.stringify([nodeClasses, edgeClasses]);
    byShape.set(shape, { ...term, factor: term.factor + (byShape.get(shape)?.factor ?? 0) });
  }
  return [...byShape.values()].filter(({ factor }) => factor !== 0);
}
