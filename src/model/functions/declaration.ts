import type { Temporal } from "temporal-polyfill";
import type { GraphDefinition } from "../catalog/catalog.js";
import type { Selection } from "../values/element.js";
import type { Value } from "../values/value.js";

export interface FunctionContext {
  readonly graph: GraphDefinition;
  /** When the statement started. Every clock function of a statement reads this. */
  readonly now: Temporal.Instant;
}

/** How an operator or a scalar function computes. */
export interface Implementation {
  /**
   * What must be loaded of the elements in its operands, however deeply they are nested. The names may include
   * `_from` and `_to`. Without it, only `uuid`s are there.
   */
  readonly reads?: Selection;
  /** It may answer differently for the same operands, so it is never folded or moved. */
  readonly volatile?: boolean;
  evaluate(operands: readonly Value[], context: FunctionContext): Value;
}

export interface Signature {
  /** In snake case. Look-up ignores letter case and underscores. */
  readonly name: string;
  readonly minOperands: number;
  readonly maxOperands: number;
}

export interface ScalarFunction extends Signature, Implementation {
  readonly kind: "scalar";
}

/** The state of one aggregate for one group. */
export interface Accumulator {
  /** The executor leaves out rows whose first operand is null, and repeats of it under `DISTINCT`. */
  add(operands: readonly Value[]): void;
  result(): Value;
}

export interface AggregateFunction extends Signature {
  readonly kind: "aggregate";
  /** Seeing a row twice changes nothing, as for `min`. */
  readonly ignoresDuplicates?: boolean;
  /** It holds on to its operands, as `collect_list` does, so they count against a statement's memory. */
  readonly retainsValues?: boolean;
  start(): Accumulator;
}

export type FunctionDeclaration = ScalarFunction | AggregateFunction;
