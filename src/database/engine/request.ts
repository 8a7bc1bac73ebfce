import type { Language } from "../../model/values/language.js";
import type { Json } from "../../model/values/value.js";
import type { WriteCounts } from "../../storage/writes/counts.js";
import type { Principal } from "../access/principal.js";
import type { JobSummary } from "../jobs/summary.js";
import type { PlanMode } from "./plan-mode.js";
import type { ScriptProgress } from "./script-progress.js";

export interface StatementRequest {
  /** One statement, or several separated by `;`. */
  readonly text: string;
  /** Detected when left out. */
  readonly language?: Language;
  /** Defaults to `default`. */
  readonly graph?: string;
  /** The values of `$name` parameters. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** Whose rights the statements run with. Without it, root's. */
  readonly principal?: Principal;
  /** Aborting it cancels the work. */
  readonly signal?: AbortSignal;
  /** @internal Explains or profiles every query of the text. */
  readonly mode?: PlanMode;
  /** @internal Its sender's name for the request, by which they can cancel it. */
  readonly requestId?: string;
  /** @internal It is kept up to date as the statements run. */
  readonly progress?: ScriptProgress;
}

export interface ExecuteRequest extends StatementRequest {
  /** Returns as soon as a job has started, and does not wait for it. */
  readonly detach?: boolean;
  /** @internal The id of the open transaction that the statements are part of. */
  readonly transaction?: string;
}

export interface StreamRequest extends StatementRequest {
  /** The most rows in a batch. */
  readonly batchSize?: number;
}

export interface Table {
  readonly name?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Json[])[];
}

/** A part of a stream. */
export interface Batch extends Table {
  /** Those that have arisen since the batch before, if any have. */
  readonly warnings?: readonly string[];
}

export interface Result {
  readonly tables: readonly Table[];
  readonly job?: JobSummary;
  readonly warnings: readonly string[];
  /** What all the request's statements and their triggers wrote and committed. Absent if none writes elements. */
  readonly counts?: WriteCounts;
}

/** A transaction that is open while a program's function runs. */
export interface TransactionScope {
  /** Runs statements in the transaction, on its graph and as its user. A failure rolls all of it back. */
  execute(request: Pick<StatementRequest, "text" | "language" | "graph" | "params" | "signal">): Promise<Result>;
}
