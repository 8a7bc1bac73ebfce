import type { Step } from "../../../storage/search/step.js";
import { Lists, type Span } from "../../../storage/snapshot/adjacency.js";
import { FIRST_VERSION, Patches } from "../../../storage/snapshot/version.js";
import type { RunContext } from "../../framework/index.js";
import type { Network } from "../network.js";

const SCANS_PER_REPORT = 4096;

/** Finds the distances from one source after another. A search costs no more than the part of the graph it reaches. */
export abstract class DistanceSearch<N extends Network = Network> {
  /** From the latest source, or Infinity for a node that it does not reach. */
  readonly distances: Float64Array;
  /** Whether `from` gives the nodes in ascending order of distance. */
  abstract readonly nearestFirst: boolean;
  /** `explore` lists here, once, each node to which it gives a distance. */
  protected readonly reached: Int32Array;
  protected reachedCount = 0;
  private scans = 0;

  constructor(
    protected readonly network: N,
    private readonly context?: RunContext,
  ) {
    this.reached = new Int32Array(network.offsets.length - 1);
    this.distances = new Float64Array(this.reached.length).fill(Infinity);
  }

  /** The nodes that `source` reaches, itself first. The list is valid until the next search. */
  from(source: number): Int32Array {
    for (let index = 0; index < this.reachedCount; index++) this.distances[this.reached[index] as number] = Infinity;
    this.reachedCount = 0;
    this.distances[source] = 0;
    this.explore(source);
    return this.reached.subarray(0, this.reachedCount);
  }

  protected abstract explore(source: number): void;

  /** The network as the searches that statements share with algorithms take it. */
  protected get step(): Omit<Step, "behind"> {
    const { offsets, neighbors } = this.network;
    const lists = { firstNode: 0, offsets, neighbors, edges: neighbors, patches: new Patches<Span>() };
    return { nodeLimit: this.reached.length, ahead: new Lists(lists, FIRST_VERSION) };
  }

  /** To be called for each node whose edges are scanned, so that a long search can be cancelled. */
  protected countScan(): void {
    if (++this.scans < SCANS_PER_REPORT) return;
    this.scans = 0;
    this.reportProgress();
  }

  protected reportProgress(): void {
    this.context?.progress(this.reachedCount, this.reached.length);
  }
}
