import { Ball } from "../../../storage/search/dijkstra.js";
import type { WeightedNetwork } from "../network.js";
import { DistanceSearch } from "./distance-search.js";

/** Dijkstra's algorithm. No weight may be negative. */
export class DijkstraSearch extends DistanceSearch<WeightedNetwork> {
  readonly nearestFirst = true;
  private readonly ball = new Ball(this.step, this.network.weights, this.distances);

  protected explore(source: number): void {
    for (const ball = this.ball.start(source); ball.next >= 0; ball.grow()) {
      this.countScan();
      this.reached[this.reachedCount++] = ball.next;
    }
  }
}
