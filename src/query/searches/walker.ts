import type { PathMode } from "../../model/algebra/pattern.js";
import type { Step } from "../../storage/search/step.js";
import type { NumberedPath } from "./paths.js";

export const WALK_ENDED = -1;
/** It has gone on for a while without a result, and the caller may want to wait. */
export const WALK_PAUSED = -2;

const STEPS_PER_TURN = 4096;
/** What a longer path holds is also kept in a set, and not looked for one by one. */
const SHORT_PATH = 16;

export interface WalkRules {
  readonly min: number;
  readonly max: number;
  readonly mode: PathMode;
}

/** Lists paths depth first, so it holds one path at a time and a `LIMIT` stops it at once. */
export class Walker {
  /** How many edges the current path has. */
  length = 0;
  readonly #path: NumberedPath = [0];
  /** For each node of the path, the next slot to try and the end of its list. */
  readonly #slots: number[] = [0];
  readonly #ends: number[] = [0];
  /** The edges of a trail, or the nodes of a path that repeats none, past the first few. */
  readonly #deep = new Set<number>();
  #owesStart = false;

  constructor(
    private readonly step: Omit<Step, "behind">,
    private readonly rules: WalkRules,
  ) {}

  start(node: number): void {
    const { ahead } = this.step;
    this.length = 0;
    this.#path[0] = node;
    this.#slots[0] = ahead.start(node);
    this.#ends[0] = this.rules.max > 0 ? ahead.end(node) : 0;
    this.#owesStart = this.rules.min === 0;
    if (this.#deep.size > 0) this.#deep.clear();
  }

  /** The end of the next path, or {@link WALK_ENDED} or {@link WALK_PAUSED}. */
  next(): number {
    const { ahead, crosses, enters } = this.step;
    const path = this.#path;
    const slots = this.#slots;
    if (this.#owesStart) {
      this.#owesStart = false;
      return path[0] as number;
    }
    for (let steps = 0; steps < STEPS_PER_TURN; steps++) {
      const { length } = this;
      const slot = slots[length] as number;
      if (slot >= (this.#ends[length] as number)) {
        if (length === 0) return WALK_ENDED;
        if (length > SHORT_PATH)
          this.#deep.delete(path[this.rules.mode === "trail" ? 2 * length - 1 : 2 * length] as number);
        this.length--;
        continue;
      }
      slots[length] = slot + 1;
      const to = ahead.neighbors[slot] as number;
      const edge = ahead.edges[slot] as number;
      if (crosses !== undefined && !crosses(edge, path[2 * length] as number, to)) continue;
      if ((enters !== undefined && !enters(to)) || !this.#allows(edge, to)) continue;
      this.#enter(edge, to);
      if (length + 1 >= this.rules.min) return to;
    }
    return WALK_PAUSED;
  }

  /** A copy of the current path. */
  path(): NumberedPath {
    return this.#path.slice(0, 2 * this.length + 1);
  }

  #enter(edge: number, to: number): void {
    const { ahead, passes } = this.step;
    const { max, mode } = this.rules;
    const length = ++this.length;
    this.#path[2 * length - 1] = edge;
    this.#path[2 * length] = to;
    if (length > SHORT_PATH && mode !== "walk") this.#deep.add(mode === "trail" ? edge : to);
    const isClosed = mode === "simple" && to === this.#path[0];
    const goesOn = length < max && !isClosed && (passes === undefined || passes(to));
    this.#slots[length] = goesOn ? ahead.start(to) : 0;
    this.#ends[length] = goesOn ? ahead.end(to) : 0;
  }

  #allows(edge: number, to: number): boolean {
    const { mode } = this.rules;
    if (mode === "walk") return true;
    if (mode === "trail") return !this.#holds(edge, 1);
    if (to !== this.#path[0]) return !this.#holds(to, 2);
    // The only edge that a closed path without repeated nodes could repeat is its first.
    return mode === "simple" && (this.length === 0 || edge !== this.#path[1]);
  }

  /** Whether the path has the number at `first` or at any second place after it. */
  #holds(number: number, first: number): boolean {
    const last = 2 * Math.min(this.length, SHORT_PATH);
    for (let place = first; place <= last; place += 2) if (this.#path[place] === number) return true;
    return this.length > SHORT_PATH && this.#deep.has(number);
  }
}
