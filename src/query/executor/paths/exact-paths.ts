import type { PathMode } from "../../../model/algebra/pattern.js";
import type { NodeValue } from "../../../model/values/element.js";
import type { Follows } from "./round-rules.js";
import { type Place, type Stride, Trail } from "./stride.js";
import { STEPS_PER_TURN } from "./traversal.js";
import type { Wave } from "./wave.js";

/** What is known of the way between the origin of `forward` and one end. */
export interface Route<P extends Place = NodeValue> {
  readonly end: P;
  readonly endNode: NodeValue;
  /** It ends at the node where it starts. */
  readonly isClosed: boolean;
  readonly forward: Wave<P>;
  readonly backward?: Wave<P>;
  /** No path is shorter. */
  readonly distance: number;
  /** Edges that no path ends with. */
  barred?: ReadonlySet<number>;
}

interface Choice<P extends Place> {
  readonly node: P;
  readonly strides: readonly Stride<P>[];
  tried: number;
  /** A path was found from here, or one was refused for what came after it, so another visit may fare differently. */
  open: boolean;
}

/**
 * The paths of exactly `length` strides, found depth first from the end. The waves must together be that deep: they
 * then hold every stride, and their distances cut off each branch that cannot reach the start in time.
 */
export class ExactPaths<P extends Place> {
  /** Once the search is over: whether a longer path may exist. */
  mayBeLonger = false;
  /** For each number of strides still to go, the nodes from which that many lead nowhere. */
  readonly #deadEnds = new Map<number, Set<number>>();

  constructor(
    private readonly route: Route<P>,
    private readonly length: number,
    private readonly mode: PathMode,
    private readonly follows: Follows | undefined,
  ) {}

  /** Gives each path in walking order, and now and then undefined, to let the caller wait. */
  *[Symbol.iterator](): Generator<Stride<P>[] | undefined> {
    const { end, endNode, forward } = this.route;
    if (this.length === 0) {
      this.mayBeLonger = true;
      if (end.uuid === forward.origin.uuid) yield [];
      return;
    }
    const trail = new Trail<P>(endNode, this.mode, "backward");
    const choices = [this.#choiceAt(end)];
    let steps = 0;
    for (let choice = choices.at(-1); choice; choice = choices.at(-1)) {
      if (++steps % STEPS_PER_TURN === 0) yield undefined;
      const remaining = this.length - choices.length;
      const stride = choice.strides[choice.tried++];
      if (!stride) {
        choices.pop();
        trail.leave();
        this.#close(choice, remaining + 1, choices.at(-1));
      } else if (this.#isPromising(stride, remaining, choices.length === 1)) {
        const after = trail.strides.at(-1);
        if ((after && this.follows?.(stride, after) === false) || !trail.enter(stride)) {
          choice.open = true;
        } else if (remaining > 0) {
          choices.push(this.#choiceAt(stride.from));
        } else {
          choice.open = true;
          this.mayBeLonger = true;
          if (this.follows?.(undefined, stride) !== false) yield trail.strides.toReversed();
          trail.leave();
        }
      }
    }
  }

  #choiceAt(node: P): Choice<P> {
    const { forward, backward } = this.route;
    const isReadBackward = backward !== undefined && backward.boundOf(node.uuid) < backward.depth;
    if (!isReadBackward && !forward.isExhausted) this.mayBeLonger = true;
    const strides = (isReadBackward ? backward : forward).entering.get(node.uuid) ?? [];
    return { node, strides, tried: 0, open: false };
  }

  #isPromising(stride: Stride<P>, remaining: number, isLast: boolean): boolean {
    const { forward, backward, distance, barred, isClosed } = this.route;
    const { uuid } = stride.from;
    if (isClosed && this.mode === "acyclic" && stride.edges.length > 0) return false;
    if (isLast ? barred?.has(stride.edges[0]?.uuid ?? -1) : !stride.continues) return false;
    const least = Math.max(forward.boundOf(uuid), distance - (backward?.distances.get(uuid) ?? distance));
    if (least <= remaining) return this.#deadEnds.get(remaining)?.has(uuid) !== true;
    if (least < Infinity) this.mayBeLonger = true;
    return false;
  }

  #close(choice: Choice<P>, remaining: number, parent: Choice<P> | undefined): void {
    if (choice.open) {
      if (parent) parent.open = true;
      return;
    }
    this.#deadEnds.set(remaining, (this.#deadEnds.get(remaining) ?? new Set<number>()).add(choice.node.uuid));
  }
}
