import type { NodeValue } from "../../../model/values/element.js";
import { addTo } from "../adjacency.js";
import type { Execution } from "../execution.js";
import type { Place, Side, Stride } from "./stride.js";

export interface StrideSource<P extends Place> {
  readonly execution: Execution;
  read(side: Side, places: readonly P[]): Promise<Stride<P>[]>;
}

/** A breadth-first search that grows a level at a time. It ignores path modes, so its distances are lower bounds. */
export class Wave<P extends Place = NodeValue> {
  depth = 0;
  frontier: readonly P[];
  /** In strides, for each node that a path may pass through. */
  readonly distances = new Map<number, number>();
  /** Every stride that it has met, by the node where the stride ends. */
  readonly entering = new Map<number, Stride<P>[]>();
  #held = 0;

  constructor(
    private readonly reader: StrideSource<P>,
    readonly origin: P,
    private readonly side: Side,
    private readonly avoidedEdge = -1,
  ) {
    this.frontier = [origin];
    this.distances.set(origin.uuid, 0);
  }

  get isExhausted(): boolean {
    return this.frontier.length === 0;
  }

  /** The least that the node's distance can be. */
  boundOf(uuid: number): number {
    return this.distances.get(uuid) ?? (this.isExhausted ? Infinity : this.depth + 1);
  }

  /** Returns the strides of the new level. */
  async grow(): Promise<readonly Stride<P>[]> {
    const strides = await this.reader.read(this.side, this.frontier);
    const isLastOfPath = this.side === "backward" && this.depth === 0;
    const frontier: P[] = [];
    this.depth++;
    for (const stride of strides) {
      if (stride.edges[0]?.uuid === this.avoidedEdge) continue;
      addTo(this.entering, stride.to.uuid, stride);
      const far = this.side === "forward" ? stride.to : stride.from;
      if (!(stride.continues || isLastOfPath) || this.distances.has(far.uuid)) continue;
      this.distances.set(far.uuid, this.depth);
      frontier.push(far);
    }
    this.frontier = frontier;
    this.#held += strides.length;
    this.reader.execution.checkHeld(this.#held);
    return strides;
  }
}

/** The wave that is cheaper to grow, or undefined if neither can. */
export function smallerOf(forward: Wave, backward: Wave): Wave | undefined {
  const growing = [forward, backward].filter((wave) => !wave.isExhausted);
  return growing.sort((a, b) => a.frontier.length - b.frontier.length)[0];
}

/** Grows two waves until they meet. Returns the distance between their origins, or infinity if it is over `max`. */
export async function meet(forward: Wave, backward: Wave, max: number): Promise<number> {
  const through = (nodes: readonly NodeValue[]): number => {
    const lengthVia = ({ uuid }: NodeValue): number =>
      (forward.distances.get(uuid) ?? Infinity) + (backward.distances.get(uuid) ?? Infinity);
    return nodes.reduce((least, node) => Math.min(least, lengthVia(node)), Infinity);
  };
  // Only the backward wave follows a last stride that no other may follow.
  await backward.grow();
  let distance = through([backward.origin, ...backward.frontier]);
  while (distance === Infinity && forward.depth + backward.depth < max) {
    const wave = smallerOf(forward, backward);
    if (!wave || forward.isExhausted || backward.isExhausted) break;
    await wave.grow();
    distance = through(wave.frontier);
  }
  return distance <= max ? distance : Infinity;
}
