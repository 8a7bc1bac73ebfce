import type { Transaction } from "../../storage/adapter/contract.js";
import { Collection, isKeyNumber, numericKey } from "./documents.js";
import { deleteChunks } from "./files.js";
import type { Job } from "./job.js";

/** A running job's last sign of life. */
export interface Heartbeat {
  readonly at: number;
  readonly progress: number;
}

// A job, its heartbeat and a request to stop it have different writers. Apart, they never conflict.
export const JOBS = new Collection<Job>("jobs");
export const HEARTBEATS = new Collection<Heartbeat>("job-heartbeats");
export const STOP_REQUESTS = new Collection<true>("job-stops");
const COUNTERS = new Collection<number>("counters");

export async function newJobId(transaction: Transaction, signal: AbortSignal): Promise<string> {
  const id = ((await COUNTERS.get(transaction, "job", signal)) ?? 0) + 1;
  await COUNTERS.set(transaction, "job", id, signal);
  return String(id);
}

export async function readJob(transaction: Transaction, id: string, signal: AbortSignal): Promise<Job | undefined> {
  return isKeyNumber(id) ? JOBS.get(transaction, numericKey(id), signal) : undefined;
}

export function saveJob(transaction: Transaction, job: Job, signal: AbortSignal): Promise<void> {
  return JOBS.set(transaction, numericKey(job.id), job, signal);
}

/** Removes what only a running job needs, and the files of one that did not finish. */
export async function saveEndedJob(transaction: Transaction, job: Job, signal: AbortSignal): Promise<void> {
  await saveJob(transaction, job, signal);
  await deleteSignals(transaction, job.id, signal);
  if (job.status !== "FINISHED") await deleteChunks(transaction, job.id, signal);
}

export async function deleteJob(transaction: Transaction, id: string, signal: AbortSignal): Promise<void> {
  await JOBS.delete(transaction, numericKey(id), signal);
  await deleteSignals(transaction, id, signal);
  await deleteChunks(transaction, id, signal);
}

async function deleteSignals(transaction: Transaction, id: string, signal: AbortSignal): Promise<void> {
  await HEARTBEATS.delete(transaction, numericKey(id), signal);
  await STOP_REQUESTS.delete(transaction, numericKey(id), signal);
}
