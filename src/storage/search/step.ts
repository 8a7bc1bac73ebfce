import type { Lists } from "../snapshot/adjacency.js";

export type NodeTest = (node: number) => boolean;
/** Takes the edge, the node that the step leaves, and the one that it arrives at. */
export type EdgeTest = (edge: number, from: number, to: number) => boolean;

/** Which steps a search may take. A test that is undefined lets everything pass. */
export interface Step {
  /** No node has a number as high. */
  readonly nodeLimit: number;
  /** By the node that a step leaves. */
  readonly ahead: Lists;
  /** The same edges, by the node that it arrives at. They are `ahead` itself where an edge may be crossed both ways. */
  readonly behind: Lists;
  readonly crosses?: EdgeTest;
  /** Whether a step may arrive at the node. */
  readonly enters?: NodeTest;
  /** Whether another may then leave it. */
  readonly passes?: NodeTest;
}

/** One edge as it is crossed. */
export interface Crossing {
  readonly from: number;
  readonly edge: number;
  readonly to: number;
}

/** How many slots are read between two chances for a search to be cancelled and for others to run. */
export const SLOTS_PER_TURN = 1 << 16;

export function bothOf<Test extends EdgeTest>(first: Test | undefined, second: Test | undefined): Test | undefined {
  if (!first || !second) return first ?? second;
  const both: EdgeTest = (element, from, to) => first(element, from, to) && second(element, from, to);
  return both as Test;
}

/** The same steps, taken backwards. It suits only a step whose conditions on nodes are alike for both ends. */
export function reverseStep(step: Step): Step {
  const { ahead, behind, crosses } = step;
  // A test that takes only the edge need not be turned round, which saves a call for each edge.
  const turned: EdgeTest | undefined = crosses && crosses.length > 1 ? (edge, a, b) => crosses(edge, b, a) : crosses;
  return { ...step, ahead: behind, behind: ahead, crosses: turned };
}

export function onlyEdges(step: Step, test: (edge: number) => boolean): Step {
  return { ...step, crosses: bothOf<EdgeTest>(test, step.crosses) };
}

/** The steps of the paths between two nodes: every other node that it enters is one that it passes through. */
export function stepBetween(step: Step, start: number, end: number): Step {
  const inner = bothOf(step.enters, step.passes);
  return { ...step, enters: inner && ((node) => node === start || node === end || inner(node)), passes: undefined };
}

/** The steps that arrive at a node from those that `accepts` lets through. */
export function crossingsInto({ behind, crosses }: Step, to: number, accepts: NodeTest, most = Infinity): Crossing[] {
  const crossings: Crossing[] = [];
  for (let slot = behind.start(to), end = behind.end(to); slot < end && crossings.length < most; slot++) {
    const from = behind.neighbors[slot] as number;
    if (!accepts(from)) continue;
    const edge = behind.edges[slot] as number;
    if (!crosses || crosses(edge, from, to)) crossings.push({ from, edge, to });
  }
  return crossings;
}

export function reverseCrossing({ from, edge, to }: Crossing): Crossing {
  return { from: to, edge, to: from };
}
