import type { Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Selection } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { GraphReader } from "./contract.js";

/**
 * A bound, optimised plan that only reads. The engine offers a whole plan first, then ever smaller parts, and a
 * filter condition by condition, so an adapter answers yes or no. It must decline any operator, expression or
 * function that it does not know: later releases add some.
 */
export interface PushdownOffer {
  readonly graph: GraphDefinition;
  readonly plan: Plan;
  readonly outputs: readonly FragmentOutput[];
  /**
   * Samples: the fragment will be run with any other inputs of the same kinds, down to the items of lists. Integers
   * beyond ±(2^53 − 1), NaN, text that fails `isStorableText`, and text that fails `isPlainTextQuery` each count as a
   * kind of their own. The fields of a record may come to hold anything, except that one with a node or an edge holds
   * the same kind of element or null.
   */
  readonly inputs: FragmentInputs;
  /** The fragment may throw a {@link Retraction}. */
  readonly mayRetract?: boolean;
  /** No operator above it stops reading early, so a first row that waits for the others wastes no work. */
  readonly isReadToEnd?: boolean;
}

/**
 * What a fragment throws, before its first row, when it meets values that it cannot answer exactly. The transaction
 * must still be usable: the engine runs the plan again, and offers its parts without `mayRetract`.
 */
export class Retraction extends Error {
  constructor() {
    super("The adapter has taken back its answer to an offer");
  }
}

export interface FragmentOutput {
  readonly variable: string;
  /**
   * What the engine will read of the elements in this column, if anything. A fragment may fill in their records to
   * save a fetch, or give bare `uuid`s.
   */
  readonly reads?: Selection;
}

export interface FragmentInputs {
  readonly parameters: ReadonlyMap<string, Value>;
  /** The variables that the plan uses and does not bind. */
  readonly outer: ReadonlyMap<string, Value>;
  /** The rows are known to be few enough to hold, and all will be read, so they may come in one piece. */
  readonly readWhole?: boolean;
}

export interface Fragment {
  /** What `EXPLAIN` shows, such as the SQL. */
  readonly text: string;
  /** Rows with one value for each output. It must give its first rows without computing the rest. */
  run(reader: GraphReader, inputs: FragmentInputs, signal: AbortSignal): AsyncIterable<readonly (readonly Value[])[]>;
  /** More lines for `EXPLAIN`, without running anything: the indexes that it would use, by their catalog names. */
  explain?(reader: GraphReader, inputs: FragmentInputs, signal: AbortSignal): Promise<readonly string[]>;
}
