import type { Expression, LabelExpression, Located } from "./expression.js";

/** Seen from the node before the edge. `both` follows a self-loop once. */
export type Direction = "out" | "in" | "both";

/** What a path may not repeat: nothing, edges, nodes but for a closing one, or nodes. */
export type PathMode = "walk" | "trail" | "simple" | "acyclic";

interface ElementPattern extends Located {
  /** Always named: a front end makes up a hidden name where the text has none. A name in scope means that element. */
  readonly variable: string;
  readonly labels?: LabelExpression;
  /** May use any variable of the pattern. A property map is written here as equalities. */
  readonly where?: Expression;
  /** Row rules pass over it. No text can say this: it is for the element that a trigger has fired for. */
  readonly unrestricted?: boolean;
}

export interface NodePattern extends ElementPattern {
  readonly kind: "node";
}

export interface EdgePattern extends ElementPattern {
  readonly kind: "edge";
  readonly direction: Direction;
}

/**
 * A run of nodes and edges that is walked `min` to `max` times. Inside it a variable is one element of the current
 * round; outside it is the list of them.
 */
export interface RepeatedPattern extends Located {
  readonly kind: "repeated";
  readonly elements: readonly (NodePattern | EdgePattern)[];
  readonly min: number;
  readonly max?: number;
  /** Must hold for every round. */
  readonly where?: Expression;
  /** Must hold for every round that another follows. This is how inner nodes are filtered, and not the ends. */
  readonly continueIf?: Expression;
  readonly previousEdge?: PreviousEdge;
  /** Filled in by the binder: the variable for the path that all the rounds make together. */
  readonly segment?: string;
}

/** Binds `variable`, for `where` in each round, to the last edge of the round before, and in the first round to `initial`. */
export interface PreviousEdge {
  readonly variable: string;
  readonly initial: Expression;
}

/**
 * For each pair of end nodes, keeps the shortest paths: at most `paths` of them, of at most `lengths` different
 * lengths. `ALL SHORTEST` is one length; `ANY k` and `SHORTEST k` are k paths.
 */
export interface Selector {
  readonly paths?: number;
  readonly lengths?: number;
  /**
   * The length of an edge, over the edge variable of the pattern's one repeated part. Null bars the edge. A weighted
   * search finds no path from a node back to itself.
   */
  readonly weight?: Expression;
}

export interface PathPattern extends Located {
  readonly variable?: string;
  /** Two nodes in a row are the same node, and a node is implied wherever an edge or a repeated part lacks one. */
  readonly elements: readonly (NodePattern | EdgePattern | RepeatedPattern)[];
  readonly mode: PathMode;
  /** Applies before the selector, unlike the condition of the whole match. */
  readonly where?: Expression;
  readonly selector?: Selector;
}
