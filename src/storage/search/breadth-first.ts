import { UNWIPED, ZEROS } from "../arrays/scratch.js";
import type { Stages } from "../arrays/stages.js";
import type { Lists } from "../snapshot/adjacency.js";
import { type Crossing, crossingsInto, SLOTS_PER_TURN, type Step } from "./step.js";

/** Asking each unseen node for a parent wins once the frontier has this share of the edges that are still unread. */
const BOTTOM_UP_SHARE = 1 / 8;

/** Scratch space that all searches share, since a turn is not interrupted. */
const orphans = new Int32Array(1 << 13);

/** Without `behind` it only ever reads ahead, and cannot trace routes. */
type WaveStep = Omit<Step, "behind"> & Partial<Pick<Step, "behind">>;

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
  #unreadSlots = 0;
  #arrivals: Map<number, Crossing[]> | undefined;

  constructor(
    private readonly step: WaveStep,
    origins: Iterable<number>,
  ) {
    this.levels = ZEROS.take(step.nodeLimit);
    this.#queue = UNWIPED.take(step.nodeLimit);
    this.restart(origins);
  }

  /** The nodes of the newest level. Valid until it is restarted or released, as is `reached`. */
  get frontier(): Int32Array {
    return this.#queue.subarray(this.#frontierStart, this.#size);
  }

  get reached(): Int32Array {
    return this.#queue.subarray(0, this.#size);
  }

  get isExhausted(): boolean {
    return this.#frontierStart === this.#size;
  }

  /** How many edges the next level would have to read. */
  get frontierSlots(): number {
    this.#frontierSlots ??= countSlots(this.step.ahead, this.#queue, this.#frontierStart, this.#size);
    return this.#frontierSlots;
  }

  /** It costs no more than the last search has reached. */
  restart(origins: Iterable<number>): void {
    const { levels } = this;
    const queue = this.#queue;
    if (this.#size > this.step.nodeLimit / 8) levels.fill(0, 0, this.step.nodeLimit);
    else for (let position = 0; position < this.#size; position++) levels[queue[position] as number] = 0;
    this.depth = 0;
    this.#size = 0;
    this.#frontierStart = 0;
    this.#frontierSlots = undefined;
    this.#unreadSlots = this.step.ahead.size;
    this.#arrivals = undefined;
    for (const origin of origins) {
      if (levels[origin] === 0) queue[this.#size++] = origin;
      levels[origin] = 1;
    }
  }

  *grow(): Stages<void> {
    const { behind } = this.step;
    const frontierEnd = this.#size;
    const slots = behind ? this.frontierSlots : 0;
    if (behind && slots > behind.nodeCount && slots > this.#unreadSlots * BOTTOM_UP_SHARE) {
      const end = behind.firstNode + behind.nodeCount;
      for (let next = this.#pull(behind, behind.firstNode, end); next < end; next = this.#pull(behind, next, end))
        yield;
      for (const node of behind.patchedNodes()) if (this.levels[node] === 0) this.#adopt(behind, node);
    } else {
      for (
        let next = this.#push(this.#frontierStart, frontierEnd);
        next < frontierEnd;
        next = this.#push(next, frontierEnd)
      )
        yield;
    }
    this.#unreadSlots -= slots;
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

  /** The first of {@link routesTo}, at less cost. */
  routeTo(end: number): Crossing[] {
    const route: Crossing[] = [];
    for (let [crossing] = this.#findArrivals(end, 1); crossing; [crossing] = this.#findArrivals(crossing.from, 1))
      route.push(crossing);
    return route.reverse();
  }

  release(): void {
    this.restart([]);
    ZEROS.giveBack(this.levels);
    UNWIPED.giveBack(this.#queue);
  }

  #arrivalsAt(node: number): Crossing[] {
    this.#arrivals ??= new Map();
    const arrivals = this.#arrivals.get(node) ?? this.#findArrivals(node, Infinity);
    this.#arrivals.set(node, arrivals);
    return arrivals;
  }

  #findArrivals(node: number, most: number): Crossing[] {
    const { levels } = this;
    const before = Math.abs(levels[node] as number) - 1;
    return before === 0 ? [] : crossingsInto(this.step as Step, node, (from) => levels[from] === before, most);
  }

  /** Reads on from the nodes at these positions of the queue, for one turn. Returns where it stopped. */
  #push(first: number, end: number): number {
    const { levels } = this;
    const { ahead, crosses } = this.step;
    const { neighbors, edges } = ahead;
    const queue = this.#queue;
    const level = this.depth + 2;
    let position = first;
    for (let work = 0; position < end && work < SLOTS_PER_TURN; position++) {
      const from = queue[position] as number;
      if ((levels[from] as number) < 0) continue;
      const firstSlot = ahead.start(from);
      const lastSlot = ahead.end(from);
      work += 1 + lastSlot - firstSlot;
      for (let slot = firstSlot; slot < lastSlot; slot++) {
        const to = neighbors[slot] as number;
        if (levels[to] === 0 && (crosses === undefined || crosses(edges[slot] as number, from, to)))
          this.#arrive(to, level);
      }
    }
    return position;
  }

  /** Looks for a parent of each unseen node in this range, for one turn. Returns where it stopped. */
  #pull(behind: Lists, first: number, end: number): number {
    const last = Math.min(end, first + orphans.length);
    const count = listOrphans(behind, this.levels, first, last);
    for (let position = 0, work = 0; position < count; position++) {
      if (work >= SLOTS_PER_TURN) return orphans[position] as number;
      work += this.#adopt(behind, orphans[position] as number);
    }
    return last;
  }

  /** Lets a node in if it has a parent in the frontier. Returns how many slots it has read. */
  #adopt(behind: Lists, to: number): number {
    const { levels } = this;
    const { crosses } = this.step;
    const { neighbors } = behind;
    const parentLevel = this.depth + 1;
    const firstSlot = behind.start(to);
    const lastSlot = behind.end(to);
    for (let slot = firstSlot; slot < lastSlot; slot++) {
      const from = neighbors[slot] as number;
      if (levels[from] !== parentLevel || (crosses !== undefined && !crosses(behind.edges[slot] as number, from, to)))
        continue;
      this.#arrive(to, parentLevel + 1);
      return slot + 1 - firstSlot;
    }
    return lastSlot - firstSlot;
  }

  #arrive(node: number, level: number): void {
    const { enters, passes } = this.step;
    if (enters !== undefined && !enters(node)) return;
    this.levels[node] = passes === undefined || passes(node) ? level : -level;
    this.#queue[this.#size++] = node;
  }
}

/** Puts the unseen nodes of a range that have edges into `orphans`. A branch here would go either way at random. */
function listOrphans({ offsets, firstNode }: Lists, levels: Int32Array, first: number, end: number): number {
  let count = 0;
  for (let node = first; node < end; node++) {
    const level = levels[node] as number;
    orphans[count] = node;
    count +=
      (((offsets[node - firstNode] as number) - (offsets[node - firstNode + 1] as number)) & ~(level | -level)) >>> 31;
  }
  return count;
}

function countSlots(lists: Lists, nodes: Int32Array, first: number, end: number): number {
  let slots = 0;
  for (let position = first; position < end; position++) {
    slots += lists.end(nodes[position] as number) - lists.start(nodes[position] as number);
  }
  return slots;
}
