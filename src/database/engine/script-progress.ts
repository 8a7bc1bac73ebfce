import type { Position } from "../../model/errors/error.js";
import type { WriteCounts } from "../../storage/writes/counts.js";
import type { JobSummary } from "../jobs/summary.js";

/** A part of a script: from the start of a statement or a transaction to the start of the next. */
interface Span {
  readonly from: Position;
  readonly to: Position;
}

/** How far a script has come. Its sender keeps this, and so has it even when the request ends in an error. */
export class ScriptProgress {
  /** The statements and transactions that may change something, and have committed. */
  readonly committed: Span[] = [];
  /** What those wrote. */
  counts: WriteCounts | undefined;
  /** The start of the statement or transaction that is running, or that ran last. */
  current: Position | undefined;
  /** How many chained methods of the current statement have been applied. They stay if a later one fails. */
  appliedMethods = 0;
  /** The job that the current statement was waiting for, if it was stopped with the request. */
  stoppedJob: Pick<JobSummary, "id" | "type"> | undefined;
  /** The graph of the current statement. */
  graph: string | undefined;
}
