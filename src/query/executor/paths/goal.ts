import type { PathMode, Selector } from "../../../model/algebra/pattern.js";
import type { NodeValue } from "../../../model/values/element.js";
import { ExactPaths, type Route } from "./exact-paths.js";
import type { Follows } from "./round-rules.js";
import type { Place, Stride } from "./stride.js";

/** One end of a search, and how many more paths to it the selector wants. */
export class Goal<P extends Place = NodeValue> {
  readonly #mode: PathMode;
  #paths: number;
  #lengths: number;
  #mayBeLonger = true;

  constructor(
    readonly route: Route<P>,
    { selector, mode }: { readonly selector: Selector; readonly mode: PathMode },
    private readonly follows?: Follows,
  ) {
    this.#mode = mode;
    this.#paths = selector.paths ?? Infinity;
    this.#lengths = selector.lengths ?? Infinity;
  }

  get isOpen(): boolean {
    return this.#mayBeLonger && this.#paths > 0 && this.#lengths > 0;
  }

  /** Lengths must be asked for in rising order. Undefined is given now and then, to let the caller wait. */
  *pathsOfLength(length: number): Generator<Stride<P>[] | undefined> {
    const paths = new ExactPaths(this.route, length, this.#mode, this.follows);
    let isFound = false;
    for (const path of paths) {
      yield path;
      isFound ||= path !== undefined;
      if (path && --this.#paths === 0) return;
    }
    if (isFound) this.#lengths--;
    this.#mayBeLonger = paths.mayBeLonger;
  }
}
