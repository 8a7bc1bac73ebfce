import type { Expression } from "./expression.js";
import type { Direction, PathMode, PreviousEdge, Selector } from "./pattern.js";
import type { Step } from "./plan.js";

/** Crossing one edge: binds `edge`, and `node` to its far end. */
export interface Hop {
  readonly direction: Direction;
  readonly edge: string;
  readonly node: string;
  /** The schemas that the edge may have. The planner fills it in; without it, any. */
  readonly edgeSchemaIds?: readonly number[];
  /** The schemas that the far end may have, likewise. */
  readonly nodeSchemaIds?: readonly number[];
}

/** A row for each edge of the node `from`. A null `from` gives no row, here and in every traversal. */
export interface Expand extends Step {
  readonly kind: "expand";
  readonly from: string;
  readonly hop: Hop;
  /** `hop.node` is bound already, and only edges that lead to it count. */
  readonly into: boolean;
}

/** One round of a repeated pattern. Its variables are seen only by its own conditions. */
export interface Round {
  /** The node where the round starts. */
  readonly first: string;
  readonly hops: readonly Hop[];
  readonly where?: Expression;
  /** Must hold for a round that another follows. */
  readonly continueIf?: Expression;
  readonly previousEdge?: PreviousEdge;
}

interface Walk extends Step {
  readonly from: string;
  readonly to: string;
  /** `to` is bound already, and only paths that end there count. */
  readonly into: boolean;
  readonly round: Round;
  readonly min: number;
  readonly max?: number;
  readonly mode: PathMode;
  /** Bound to the path that was walked; absent when nothing reads it. */
  readonly path?: string;
  /** The walk runs against the pattern's order, so `path` is the walk reversed: it starts at `to`. */
  readonly backwards: boolean;
}

/** A row for each path of `min` to `max` rounds. */
export interface Repeat extends Walk {
  readonly kind: "repeat";
  /** A hint: a later filter keeps only ends that meet this condition on `to`, which are few and cheap to find. */
  readonly wantedEnds?: { readonly schemaIds: readonly number[]; readonly where: Expression };
}

/** For each row and each end node, the paths of a `repeat` that a selector keeps, found without listing the rest. */
export interface Search extends Walk {
  readonly kind: "search";
  readonly selector: Selector;
  /** Which end nodes are wanted: a condition on `to`, tested before any path to it is built. */
  readonly endIf?: Expression;
}

/** One part of a chain: `min` to `max` rounds of one hop, which end at the node `to`. */
export interface Stage {
  readonly round: Round;
  readonly min: number;
  readonly max?: number;
  readonly to: string;
  /** `to` is bound before the chain is searched. */
  readonly into: boolean;
  /** A condition on `to`. */
  readonly endIf?: Expression;
  /** Bound to the path that the stage walked. Without it, the stage is one edge, and binds the edge of its hop. */
  readonly path?: string;
}

/** A `search` along a path of several parts. The mode and the selector apply to the path as a whole. */
export interface SearchChain extends Step {
  readonly kind: "searchChain";
  readonly from: string;
  readonly stages: readonly Stage[];
  readonly mode: PathMode;
  readonly selector: Omit<Selector, "weight">;
  readonly backwards: boolean;
}

/** Applies a selector to paths that are already listed, for each pair of end nodes. */
export interface SelectPaths extends Step {
  readonly kind: "selectPaths";
  readonly path: string;
  readonly selector: Selector;
}

/** Part of a k-hop search: `min` to `max` levels of one hop. The conditions see the hop's variables. */
export interface Leg {
  readonly hop: Hop;
  readonly min: number;
  readonly max?: number;
  /** Must hold to cross the edge at all. */
  readonly where?: Expression;
  /** Must hold for a node from which the leg goes on. It sees the node only. */
  readonly continueIf?: Expression;
  /** Must hold for a node at which the leg ends. It sees the node only. */
  readonly endIf?: Expression;
}

/**
 * Breadth-first search from `from`, leg after leg. A node is visited once for each row, at its least distance.
 * Binds `to` to each node at which the last leg ends, nearest first.
 */
export interface Reach extends Step {
  readonly kind: "reach";
  readonly from: string;
  readonly to: string;
  readonly legs: readonly Leg[];
}

/**
 * Each edge among the nodes within `depth` hops of `from`, once and nearest first, as a path from its source to its
 * destination. An edge that the hop would cross toward `from` is left out.
 */
export interface Spread extends Step {
  readonly kind: "spread";
  readonly from: string;
  readonly hop: Hop;
  readonly depth: number;
  readonly edgeIf?: Expression;
  /** Must hold for every node but `from`. */
  readonly nodeIf?: Expression;
  readonly path: string;
}
