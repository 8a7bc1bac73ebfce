import type { PropertyType } from "../../model/values/type.js";
import type { Range } from "../../storage/arrays/uuid-index.js";
import type { ResultColumn, Row } from "./column.js";
import type { Graph } from "./graph.js";
import type { Inputs, Parameters, Settings } from "./parameter.js";
import type { Random } from "./random.js";

/** Something that may depend on the parameters, as they are before they meet a graph. */
export type Varying<P extends Parameters, T> = T | { bivariant(settings: Settings<P>): T }["bivariant"];

/** Everything about an algorithm. Validation, the modes, `show().algo()` and the manual all come from it. */
export interface Algorithm<P extends Parameters = Parameters> extends ResultTable<P> {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** For the manual: what it computes, and its conventions for direction, self-loops and parallel edges. */
  readonly description: string;
  /** Its own. `limit`, `order`, `return_id_uuid` and `seed` are added and applied for it. */
  readonly parameters: P;
  /** Whether it draws on `context.random`, and so takes a `seed`. */
  readonly random?: boolean;
  /** Further tables that one run can give, for files and for streams. */
  readonly views?: Readonly<Record<string, ResultTable<P>>>;
  /** The view that a stream gives with `{mode: 2}`. */
  readonly secondStream?: string;
  /** With these, it has the two statistics modes. */
  readonly statistics?: readonly ResultColumn[];
  /** By the option that names each file. Without it, `filename` gets the results as CSV. */
  readonly files?: Varying<P, Readonly<Record<string, FileShape>>>;
  /** With these, it has database writeback. The first result column must then be the node to write to. */
  readonly writes?: Varying<P, readonly PropertyShape[]>;
  /** Every function that it hands to `context.split`. */
  readonly tasks?: readonly Task<never, unknown>[];
  /** Says what is wrong with a combination of parameters, if anything is, before any work starts. */
  check?(settings: Settings<P>): string | undefined;
  /** Runs on a worker thread. A `HopgateError` that it throws reaches the user. */
  run(graph: Graph, inputs: Inputs<P>, context: RunContext): Outcome;
}

export interface ResultTable<P extends Parameters = Parameters> {
  readonly columns: Varying<P, readonly ResultColumn[]>;
  /** The numeric column that `order` sorts by. */
  readonly orderBy?: string;
}

/**
 * What a run can give. Only what the mode needs is called, each at most once and `statistics` first, so work that
 * only one of them needs belongs inside it. Rows are pulled as the client reads; a list in a row may be reused.
 */
export interface Outcome {
  rows(): Iterable<Row>;
  readonly views?: Readonly<Record<string, () => Iterable<Row>>>;
  statistics?(): Row;
}

export interface FileShape {
  /** The view that it holds, if not the results. */
  readonly view?: string;
  /** Whether a list is spread over fields, or is one field with a `;` after each item. */
  readonly lists?: "commas" | "semicolons";
  /** The lines before the rows, if not the column names. `statistics` are already text. */
  header?(names: readonly string[], statistics: readonly string[]): readonly string[];
  /** A row's line, if not its fields with commas between them. The fields are already escaped. */
  line?(fields: readonly string[]): string;
}

/** A result column that database writeback stores in a node property. */
export interface PropertyShape {
  readonly column: string;
  readonly type: PropertyType;
  /** The key of `db: {…}` that asks for it, if not `property`. */
  readonly option?: string;
  /** The property's name, if not the one that was given. */
  name?(given: string): string;
}

/**
 * One thread's part of split work: it handles every range that it is given, and returns its share of the answer.
 * `input` is cloned for each thread, so it must be plain data, with large arrays on shared memory.
 */
export type Task<Input, Output> = (input: Input, ranges: Iterable<Range>) => Output;

export interface RunContext {
  readonly random: Random;
  /** Reports how far the run is, and throws if it was cancelled. It is cheap: call it in every outer loop. */
  progress(done: number, total: number): void;
  /**
   * Shares the items from 0 up to `count` among the idle cores, and returns each thread's output. It reports the
   * progress itself unless it is `quiet`, as one step of many should be.
   */
  split<Input, Output>(
    task: Task<Input, Output>,
    count: number,
    input: Input,
    options?: { readonly quiet?: boolean },
  ): Output[];
  /**
   * For short work that is done many times on the same shared arrays. Each call of the result shares out the items
   * once, and the threads stay for the next.
   */
  splitRounds<Input>(task: Task<Input, void>, count: number, input: Input): () => void;
}

/** Gives `run` and the rest the types of the declared parameters. */
export function defineAlgorithm<P extends Parameters>(algorithm: Algorithm<P>): Algorithm {
  return algorithm as unknown as Algorithm;
}

export function resolve<T extends object>(varying: Varying<Parameters, T>, settings: Settings<Parameters>): T {
  return typeof varying === "function" ? varying(settings) : varying;
}

export type Mode = "run" | "stream" | "stats" | "writeFile" | "writeDatabase" | "writeStats";

export const MODE_NAMES: Readonly<Record<Mode, string>> = {
  run: "full return",
  stream: "stream return",
  stats: "stats return",
  writeFile: "file writeback",
  writeDatabase: "database writeback",
  writeStats: "stats writeback",
};

export function modesOf(algorithm: Algorithm): Mode[] {
  const modes: Mode[] = ["run", "stream", "writeFile"];
  if (algorithm.writes) modes.push("writeDatabase");
  if (algorithm.statistics) modes.push("stats", "writeStats");
  return modes;
}
