import { Temporal } from "temporal-polyfill";
import type { CallAlgorithm, Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import type { RelevanceScorer } from "../../model/fulltext/score.js";
import type { FunctionContext } from "../../model/functions/declaration.js";
import type { Budget } from "../../model/limits/budget.js";
import { describeLimit } from "../../model/limits/declarations.js";
import type { Value } from "../../model/values/value.js";
import type { GraphReader } from "../../storage/adapter/contract.js";
import type { Stages } from "../../storage/arrays/stages.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { GraphWriter } from "../../storage/writes/writer.js";
import { ElementLoader } from "./element-loader.js";
import { Holding } from "./holding.js";
import type { Batch, Row } from "./row.js";

/** A call of an algorithm, with its arguments evaluated. */
export interface AlgorithmRequest extends Pick<CallAlgorithm, "name" | "mode" | "variable"> {
  readonly projection: string | undefined;
  readonly parameters: Value;
  readonly options: Value | undefined;
}

export interface AlgorithmResults {
  /** The fields of each result. Empty where a result is not a record. */
  readonly columns: readonly string[];
  readonly batches: AsyncIterable<readonly Value[]>;
}

/** What a plan runs against. */
export interface Environment {
  readonly reader: GraphReader;
  /** The graph in memory, if the plan was made for it. `reader` then reads it, and `store` is the adapter's own. */
  readonly snapshot?: Snapshot;
  readonly store?: GraphReader;
  /** Present when the statement may write. */
  readonly writer?: GraphWriter;
  readonly parameters: ReadonlyMap<string, Value>;
  readonly signal: AbortSignal;
  readonly budget: Budget;
  /** The plan gives few enough rows to hold, and all will be read. */
  readonly readWhole?: boolean;
  /** For a user with row rules, the graph without what they hide. The plan's own operators test the rules. */
  readonly visible?: GraphReader;
  /** Where `PROFILE` gathers its figures. */
  readonly profile?: Map<Plan, Measurement>;
  runAlgorithm(request: AlgorithmRequest): AlgorithmResults;
}

/** An operator's rows, and its time with that of its inputs. */
export interface Measurement {
  rows: number;
  milliseconds: number;
}

/** All that evaluating an expression needs, once its elements are loaded. */
export interface EvaluationContext extends FunctionContext {
  readonly parameters: ReadonlyMap<string, Value>;
  readonly budget: Budget;
  /** By `scorerKey`: what has been counted of a full-text index for one query. */
  readonly scorers?: ReadonlyMap<string, RelevanceScorer>;
}

/** About what a search keeps for each node, edge or step. */
const SEARCH_ENTRY_BYTES = 200;
/** Searches count as one holder of memory. */
const SEARCHES = {};

/** The state of one run of a plan. */
export class Execution implements EvaluationContext {
  readonly graph: GraphDefinition;
  readonly reader: GraphReader;
  /** What an adapter's fragments run on. */
  readonly store: GraphReader;
  readonly signal: AbortSignal;
  readonly budget: Budget;
  readonly elements: ElementLoader;
  /** The request's parameters, and the plan's constants. */
  readonly parameters: Map<string, Value>;
  /** Those of the last algorithm that was called, for a result that is spread over them. */
  algorithmColumns: readonly string[] = [];
  readonly scorers = new Map<string, RelevanceScorer>();
  /** How many rows a limit will take from the plan below it, which lets a sort drop the others early. */
  readonly rowsWanted = new Map<Plan, number>();
  /** The steps of subqueries that end at their first row, which should not wait for a batch to fill. */
  readonly unbuffered = new Set<Plan>();
  readonly #startedAt = Date.now();
  readonly #remembered = new Map<object, unknown>();

  constructor(readonly environment: Environment) {
    this.reader = environment.reader;
    this.store = environment.store ?? environment.reader;
    this.graph = environment.reader.definition;
    this.signal = environment.signal;
    this.budget = environment.budget;
    this.parameters = new Map(environment.parameters);
    this.elements = new ElementLoader(environment.reader, environment.signal);
  }

  get now(): Temporal.Instant {
    return Temporal.Instant.fromEpochMilliseconds(this.#startedAt);
  }

  /** Stops a cancelled statement, and lets the others run. Every long loop passes through here. */
  async checkpoint(): Promise<void> {
    const pause = this.budget.pace.pause();
    if (pause) await pause;
    this.signal.throwIfAborted();
  }

  /** Runs work that pauses by itself, with a {@link checkpoint} at each pause and at its end if one is due. */
  async inTurns<Result>(stages: Stages<Result>): Promise<Result> {
    for (;;) {
      const { done, value } = stages.next();
      if (!done || this.isDue()) await this.checkpoint();
      if (done) return value;
    }
  }

  /** Whether a {@link checkpoint} is due, for a loop whose rounds are mostly too quick to wait in each. */
  isDue(): boolean {
    return this.budget.pace.isDue();
  }

  /** Refuses to hold this many rows in one place. */
  checkRows(count: number): void {
    const { limits } = this.budget;
    if (count <= limits.maxRows) return;
    const message = `The statement needs more rows in memory at once than the limit of ${describeLimit(limits, "maxRows")}.`;
    throw new HopgateError("LIMIT_EXCEEDED", `${message} Narrow it, limit it or stream it.`);
  }

  /** Refuses to let a search hold this many nodes, edges or steps. */
  checkHeld(count: number): void {
    this.checkRows(count);
    this.budget.memory.hold(SEARCHES, count * SEARCH_ENTRY_BYTES);
  }

  /** `holder` is as for a {@link Holding}. */
  async gather(batches: AsyncIterable<Batch>, holder: object): Promise<Row[]> {
    const rows: Row[] = [];
    const holding = new Holding(this, holder);
    for await (const batch of batches) {
      for (const row of batch) {
        rows.push(row);
        holding.addRow(row);
      }
      holding.check(rows.length);
    }
    return rows;
  }

  /** Computes something from the graph once, and again after each write. */
  remember<T>(key: object, compute: () => T): T {
    if (!this.#remembered.has(key)) this.#remembered.set(key, compute());
    return this.#remembered.get(key) as T;
  }

  forget(): void {
    this.#remembered.clear();
  }
}
