import { Wave } from "../../../storage/search/breadth-first.js";
import { DistanceSearch } from "./distance-search.js";

/** Distances in edges. */
export class BreadthFirstSearch extends DistanceSearch {
  readonly nearestFirst = true;
  /** Nodes further away than this are not reached. */
  maxDistance = Infinity;
  private readonly wave = new Wave(this.step, []);

  protected explore(source: number): void {
    const { distances, reached, wave } = this;
    wave.restart([source]);
    while (wave.depth < this.maxDistance && !wave.isExhausted) {
      for (const _ of wave.grow()) this.reportProgress();
    }
    const nodes = wave.reached;
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position] as number;
      distances[node] = (wave.levels[node] as number) - 1;
      reached[position] = node;
    }
    this.reachedCount = nodes.length;
  }
}
