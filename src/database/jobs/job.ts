import type { Json } from "../../model/values/value.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import type { JobStatus, JobSummary } from "./summary.js";

export interface JobDescription {
  readonly graphId: number;
  /** Such as `CREATE_INDEX`. */
  readonly type: string;
  /** The statement that started it. */
  readonly query: string;
  readonly owner?: JobOwner;
}

export interface JobOwner {
  readonly name: string;
  /** Stands for what that user could read of the graph when the job began. */
  readonly sight: string;
}

export interface JobFile {
  readonly name: string;
  readonly bytes: number;
  /** The numbers under which its pieces are stored, in order. */
  readonly chunks: readonly number[];
}

/** It is stored as JSON, so these names never change. Times are milliseconds since the epoch. */
export interface Job extends JobDescription {
  readonly id: string;
  readonly status: JobStatus;
  readonly startedAt: number;
  readonly endedAt?: number;
  /** From 0 to 1. */
  readonly progress: number;
  readonly result?: Json;
  readonly error?: string;
  /** Empty unless the job has finished. */
  readonly files: readonly JobFile[];
}

/** What a client is told of a job. */
export function summaryOf({ graphId: _graphId, owner: _owner, files, ...job }: Job): JobSummary {
  return { ...job, files: files.map(({ name }) => name) };
}

export type FileContent = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** What a job's work is given. */
export interface JobControl {
  /** Aborted when the job is stopped or its gateway closes. */
  readonly signal: AbortSignal;
  /** Only notes the fraction that is done, so it can be called often. */
  progress(fraction: number): void;
  /** Stores the content in transactions of its own, so it must not be awaited inside one that writes. */
  writeFile(name: string, content: FileContent): Promise<void>;
  /** Marks the job finished inside its last transaction, so that a crash cannot leave it failed with its work done. */
  finishWith(transaction: Transaction, result?: Json): Promise<void>;
}

/** Resolves to the job's result, such as its statistics, if it has one. */
export type JobWork = (control: JobControl) => Promise<Json | undefined>;
