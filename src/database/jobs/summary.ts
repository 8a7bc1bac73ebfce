import type { Json } from "../../model/values/value.js";

export type JobStatus = "RUNNING" | "FINISHED" | "FAILED" | "STOPPED";

export interface JobSummary {
  readonly id: string;
  readonly status: JobStatus;
  /** Such as `CREATE_INDEX`. */
  readonly type: string;
  /** The statement that started it. */
  readonly query: string;
  /** From 0 to 1. */
  readonly progress: number;
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly result?: Json;
  readonly error?: string;
  /** The names of the files that it wrote. */
  readonly files: readonly string[];
}
