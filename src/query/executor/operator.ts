import type { Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Selection } from "../../model/values/element.js";
import type { Execution } from "./execution.js";
import type { Need, Source } from "./reads.js";
import type { Batch, Row } from "./row.js";

/**
 * Gives the rows of a plan for each of the `seeds`, which it must not change. It does nothing until it is read from,
 * and stops when the reader does.
 */
export type Operator = (execution: Execution, seeds: Batch) => AsyncIterable<Batch>;

/** What an operator is built with. */
export interface Compiler {
  readonly graph: GraphDefinition;
  operator(plan: Plan): Operator;
  /** The seed of a plan that takes nothing from an outer row. */
  emptyRow(): Row;
  slot(source: Source): number;
  /** What the statement's expressions read of a variable, all together, so that one fetch serves them all. */
  needOf(source: Source): Need | undefined;
  /** What to read along with an element that is bound to this variable. */
  selectionOf(variable: string): Selection;
  /** Whether anything is read of the elements in this variable, if only their `_id`s. */
  isLoaded(variable: string): boolean;
}

/** Compiled loops that run the last operators of a plan on a snapshot. */
export interface Pipeline {
  /** The part whose rows they take from other operators, if any. */
  readonly source: Plan | undefined;
  run(seeds: Batch): AsyncIterable<Batch>;
}

export interface PipelineSource {
  /** Undefined if the plan's last operator has no compiled form. */
  of(plan: Plan, execution: Execution): Pipeline | undefined;
}

/** An operator that turns each batch of its input into any number of batches. */
export function eachBatch(
  input: Operator,
  transform: (batch: Batch, execution: Execution) => Promise<Iterable<Batch>>,
): Operator {
  return async function* (execution, seeds) {
    for await (const batch of input(execution, seeds)) yield* await transform(batch, execution);
  };
}
