import { sortInStages } from "../../../storage/arrays/sort.js";
import type { Stages } from "../../../storage/arrays/stages.js";
import { Tuples } from "./tuples.js";

/** Past so many, keeping just the first rows saves little. */
const MOST_IN_HEAP = 1 << 16;

/** Sorts tuples, stably. If only the first few are wanted it keeps just those, in a heap with the last of them on top. */
export class Sorter extends Tuples {
  /** The tuples that it keeps. */
  order: number[] = [];
  /** A row whose first number is above this cannot be among the wanted ones. NaN rules none out. */
  bound = Number.NaN;
  #wanted = Infinity;
  #compare: (a: number, b: number) => number = () => 0;
  /** By tuple, when it came. */
  readonly #arrivals: number[] = [];
  #arrived = 0;
  #spare = -1;

  start(compare: (a: number, b: number) => number, wanted: number): void {
    const arrivals = this.#arrivals;
    this.clear();
    this.order = [];
    this.bound = Number.NaN;
    this.#wanted = wanted > 0 && wanted <= MOST_IN_HEAP ? wanted : Infinity;
    this.#compare =
      this.#wanted === Infinity
        ? compare
        : (a, b) => compare(a, b) || (arrivals[a] as number) - (arrivals[b] as number);
    this.#spare = -1;
  }

  /** Whether the values of a tuple stay, and so count as memory. */
  get keepsAll(): boolean {
    return this.#spare < 0;
  }

  /** The tuple to write the next row to, before it is offered. */
  next(): number {
    return this.#spare < 0 ? this.add() : this.#spare;
  }

  offer(tuple: number): void {
    const { order } = this;
    if (this.#wanted === Infinity) {
      order.push(tuple);
      return;
    }
    this.#arrivals[tuple] = this.#arrived++;
    if (order.length < this.#wanted) {
      if (order.push(tuple) < this.#wanted) return;
      for (let place = order.length >> 1; place >= 0; place--) this.#sink(place);
    } else if (this.#compare(tuple, order[0] as number) < 0) {
      this.#spare = order[0] as number;
      order[0] = tuple;
      this.#sink(0);
    } else {
      this.#spare = tuple;
    }
    this.bound = this.numbers[(order[0] as number) * this.width.numbers] ?? Number.NaN;
  }

  sort(): Stages<unknown> {
    return sortInStages(this.order, this.#compare);
  }

  #sink(first: number): void {
    const { order } = this;
    const tuple = order[first] as number;
    let place = first;
    for (let child = 2 * place + 1; child < order.length; child = 2 * place + 1) {
      if (child + 1 < order.length && this.#compare(order[child + 1] as number, order[child] as number) > 0) child++;
      if (this.#compare(order[child] as number, tuple) <= 0) break;
      order[place] = order[child] as number;
      place = child;
    }
    order[place] = tuple;
  }
}
