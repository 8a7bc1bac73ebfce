import type { Execution } from "../../executor/execution.js";
import { degreeIn, type SortedLists } from "../arrays/lists.js";
import type { NodeTest } from "../element-tests.js";
import { type Crossing, crossingsInto, type Lane, type Step } from "./step.js";

/** How many slots are read between two chances for the statement to be cancelled and for others to run. */
export const SLOTS_PER_TURN = 1 << 16;
/** Asking each unseen node for a parent wins once the frontier has this share of the edges that are still unread. */
const BOTTOM_UP_SHARE = 1 / 8;
const MAX_SPARE_ARRAYS = 4;

interface Scratch {
  readonly levels: Int32Array;
  readonly queue: Int32Array;
}

/** Arrays that searches have wiped and handed back: a small search would spend most of its time making new ones. */
const spare = new WeakMap<object, Scratch[]>();

/** Scratch space that all searches share, since a turn is not interrupted. */
const orphans = new Int32Array(1 << 13);

/** A breadth-first search that grows a level at a time. It must be released. */
export class Wave {
  depth = 0;
  /** 0 for an unseen node, and else its distance plus 1, negated if the search may not go on from it. */
  readonly levels: Int32Array;
  /** The nodes that it has reached, nearest first. */
  readonly #queue: Int32Array;
  #size = 0;
  #frontierStart = 0;
  #frontierSlots: number | undefined;
  #unreadSlots: number;
  #arrivals: Map<number, Crossing[]> | undefined;

  constructor(
    private readonly step: Step,
    origins: Iterable<number>,
    private readonly execution: Execution,
  ) {
    const { shared, nodeCount } = step.view;
    const kept = spare.get(shared)?.pop();
    // The room to spare lets the arrays outlast a trickle of new nodes.
    const length = nodeCount + (nodeCount >> 4);
    const fits = kept && kept.levels.length >= nodeCount;
    this.levels = fits ? kept.levels : new Int32Array(length);
    this.#queue = fits ? kept.queue : new Int32Array(length);
    this.#unreadSlots = shared.edge.count * step.lanes.length;
    for (const origin of origins) {
      if (this.levels[origin] === 0) this.#queue[this.#size++] = origin;
      this.levels[origin] = 1;
    }
  }

  /** The nodes of the newest level. Valid until it is released. */
  get frontier(): Int32Array {
    return this.#queue.subarray(this.#frontierStart, this.#size);
  }

  get isExhausted(): boolean {
    return this.#frontierStart === this.#size;
  }

  /** How many edges the next level would have to read. */
  get frontierSlots(): number {
    this.#frontierSlots ??= countSlots(this.step.lanes, this.frontier);
    return this.#frontierSlots;
  }

  async grow(): Promise<void> {
    const { frontierSlots } = this;
    const { nodeCount } = this.step.view;
    const isBottomUp = frontierSlots > nodeCount && frontierSlots > this.#unreadSlots * BOTTOM_UP_SHARE;
    const frontierEnd = this.#size;
    for (const lane of this.step.lanes) {
      const end = isBottomUp ? nodeCount : frontierEnd;
      for (let next = isBottomUp ? 0 : this.#frontierStart; next < end; ) {
        next = isBottomUp ? this.#pull(lane, next, end) : this.#push(lane, next, end);
        await this.execution.checkpoint();
      }
    }
    this.#unreadSlots -= frontierSlots;
    this.#frontierSlots = undefined;
    this.#frontierStart = frontierEnd;
    this.depth++;
  }

  /** Every shortest way from an origin to a node that it has reached. */
  *routesTo(end: number): Generator<Crossing[]> {
    const route: Crossing[] = [];
    if (this.levels[end] === 1) yield route;
    const choices = [this.#arrivalsAt(end).values()];
    for (let choice = choices.at(-1); choice; choice = choices.at(-1)) {
      const crossing: Crossing | undefined = choice.next().value;
      if (!crossing) {
        choices.pop();
        route.pop();
      } else if (this.levels[crossing.from] === 1) {
        yield [...route, crossing].reverse();
      } else {
        route.push(crossing);
        choices.push(this.#arrivalsAt(crossing.from).values());
      }
    }
  }

  release(): void {
    const { levels } = this;
    const queue = this.#queue;
    if (this.#size > levels.length / 8) levels.fill(0);
    else for (let position = 0; position < this.#size; position++) levels[queue[position] as number] = 0;
    const kept = spare.get(this.step.view.shared) ?? [];
    if (kept.length < MAX_SPARE_ARRAYS) kept.push({ levels, queue });
    spare.set(this.step.view.shared, kept);
  }

  #arrivalsAt(node: number): Crossing[] {
    const { levels } = this;
    const before = Math.abs(levels[node] as number) - 1;
    if (before === 0) return [];
    this.#arrivals ??= new Map();
    const arrivals = this.#arrivals.get(node) ?? crossingsInto(this.step, node, (from) => levels[from] === before);
    this.#arrivals.set(node, arrivals);
    return arrivals;
  }

  /** Reads on from the nodes at these positions of the queue, for one turn. Returns where it stopped. */
  #push({ ahead: { starts, ends, neighbors, edges }, crosses }: Lane, first: number, end: number): number {
    const { levels } = this;
    const { enters, passes } = this.step;
    const queue = this.#queue;
    const level = this.depth + 2;
    let position = first;
    for (let work = 0; position < end && work < SLOTS_PER_TURN; position++) {
      const from = queue[position] as number;
      if ((levels[from] as number) < 0) continue;
      const lastSlot = ends[from] as number;
      work += 1 + lastSlot - (starts[from] as number);
      for (let slot = starts[from] as number; slot < lastSlot; slot++) {
        const to = neighbors[slot] as number;
        if (levels[to] !== 0 || (crosses !== undefined && !crosses(edges[slot] as number, from, to))) continue;
        this.#arrive(to, level, enters, passes);
      }
    }
    return position;
  }

  /** Looks for a parent of each unseen node in this range, for one turn. Returns where it stopped. */
  #pull({ behind, crosses }: Lane, first: number, end: number): number {
    const { starts, ends, neighbors, edges } = behind;
    const { levels } = this;
    const { enters, passes } = this.step;
    const parentLevel = this.depth + 1;
    const last = Math.min(end, first + orphans.length);
    const count = listOrphans(behind, levels, first, last);
    for (let position = 0, work = 0; position < count; position++) {
      const to = orphans[position] as number;
      if (work >= SLOTS_PER_TURN) return to;
      const lastSlot = ends[to] as number;
      for (let slot = starts[to] as number; slot < lastSlot; slot++) {
        const from = neighbors[slot] as number;
        work++;
        if (levels[from] !== parentLevel || (crosses !== undefined && !crosses(edges[slot] as number, from, to)))
          continue;
        this.#arrive(to, parentLevel + 1, enters, passes);
        break;
      }
    }
    return last;
  }

  #arrive(node: number, level: number, enters: NodeTest | undefined, passes: NodeTest | undefined): void {
    if (enters !== undefined && !enters(node)) return;
    this.levels[node] = passes === undefined || passes(node) ? level : -level;
    this.#queue[this.#size++] = node;
  }
}

/** Puts the unseen nodes of a range that have edges into `orphans`. A branch here would go either way at random. */
function listOrphans({ starts, ends }: SortedLists, levels: Int32Array, first: number, end: number): number {
  let count = 0;
  for (let node = first; node < end; node++) {
    const level = levels[node] as number;
    orphans[count] = node;
    count += (((starts[node] as number) - (ends[node] as number)) & ~(level | -level)) >>> 31;
  }
  return count;
}

function countSlots(lanes: readonly Lane[], nodes: Int32Array): number {
  let slots = 0;
  for (const { ahead } of lanes) {
    for (let position = 0; position < nodes.length; position++) slots += degreeIn(ahead, nodes[position] as number);
  }
  return slots;
}
