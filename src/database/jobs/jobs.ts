import { setTimeout as sleep } from "node:timers/promises";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { numericKey } from "./documents.js";
import { readChunks } from "./files.js";
import { DEFAULT_HEARTBEAT_MS, isRecent } from "./heartbeat.js";
import type { Job, JobDescription, JobWork } from "./job.js";
import { deleteJob, HEARTBEATS, JOBS, newJobId, readJob, STOP_REQUESTS, saveJob } from "./records.js";
import { RunningJob } from "./running-job.js";

interface LocalJob {
  readonly running: RunningJob;
  readonly ended: Promise<Job>;
}

/**
 * Work that goes on after its statement has answered. Jobs are kept in storage, so every gateway sees them all.
 * Methods that change something open a write transaction, so they must not be awaited inside another.
 */
export class Jobs {
  private readonly local = new Map<string, LocalJob>();
  private closed = false;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly heartbeatMs = DEFAULT_HEARTBEAT_MS,
  ) {}

  /** Resolves once the job is stored. `signal` covers only that: the work has a signal of its own. */
  async start(description: JobDescription, work: JobWork, signal: AbortSignal): Promise<Job> {
    const job = await transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const id = await newJobId(transaction, signal);
      const created: Job = { ...description, id, status: "RUNNING", startedAt: Date.now(), progress: 0, files: [] };
      await saveJob(transaction, created, signal);
      return created;
    });
    if (this.closed) throw new HopgateError("CANCELLED", "The gateway is shutting down.");

    const running = new RunningJob(this.adapter, job);
    const ended = running.run(work, this.heartbeatMs).finally(() => this.local.delete(job.id));
    this.local.set(job.id, { running, ended });
    return job;
  }

  /** The finished job. Throws `JOB_FAILED` if it fails or is stopped. Giving up on the wait leaves it running. */
  async wait(id: string, signal: AbortSignal): Promise<Job> {
    const local = this.local.get(id);
    let job = await (local ? unlessAborted(local.ended, signal) : this.get(id, signal));
    while (job.status === "RUNNING") {
      await unlessAborted(sleep(this.heartbeatMs / 4), signal);
      job = await this.get(id, signal);
    }
    if (job.status === "FINISHED") return job;
    const fate = job.status === "STOPPED" ? "was stopped." : `failed: ${job.error}`;
    throw new HopgateError("JOB_FAILED", `Job ${id} ${fate}`);
  }

  /** Throws `UNKNOWN_NAME` if there is no such job. */
  get(id: string, signal: AbortSignal): Promise<Job> {
    return transact(this.adapter, { access: "read" }, signal, (transaction) => this.getIn(transaction, id, signal));
  }

  /** Oldest first. */
  list(graphId: number, signal: AbortSignal): Promise<Job[]> {
    return transact(this.adapter, { access: "read" }, signal, (transaction) =>
      this.listIn(transaction, graphId, signal),
    );
  }

  /** Asks a running job to stop. One on another gateway hears of it at its next heartbeat. */
  async stop(id: string, signal: AbortSignal): Promise<void> {
    const local = this.local.get(id);
    if (local) {
      local.running.stop();
      await unlessAborted(local.ended, signal);
      return;
    }
    await transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const { status } = await this.getIn(transaction, id, signal);
      if (status !== "RUNNING") throw new HopgateError("INVALID_VALUE", `Job ${id} is not running: it is ${status}.`);
      await STOP_REQUESTS.set(transaction, numericKey(id), true, signal);
    });
  }

  /** Stops a job that this gateway started, and gives it as it ended. It may have finished all the same. */
  cancel(id: string): Promise<Job> {
    const local = this.local.get(id);
    local?.running.stop();
    return local?.ended ?? this.get(id, new AbortController().signal);
  }

  /** Forgets a job that has ended, and its files. */
  clear(id: string, signal: AbortSignal): Promise<void> {
    return transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const { status } = await this.getIn(transaction, id, signal);
      if (status === "RUNNING") throw new HopgateError("IN_USE", `Job ${id} is still running. Stop it first.`);
      await deleteJob(transaction, id, signal);
    });
  }

  /** Forgets every job of a graph that has ended, as part of `transaction`. */
  async clearEnded(transaction: Transaction, graphId: number, signal: AbortSignal): Promise<void> {
    for (const job of await this.listIn(transaction, graphId, signal)) {
      if (job.status !== "RUNNING") await deleteJob(transaction, job.id, signal);
    }
  }

  /** Asks every running job of a graph to stop, as part of `transaction`. Each hears of it at its next heartbeat. */
  async stopRunning(transaction: Transaction, graphId: number, signal: AbortSignal): Promise<void> {
    for (const job of await this.listIn(transaction, graphId, signal)) {
      if (job.status === "RUNNING") await STOP_REQUESTS.set(transaction, numericKey(job.id), true, signal);
    }
  }

  /** Throws `UNKNOWN_NAME` at once if there is no such file. The content is read as it is asked for. */
  async openFile(
    id: string,
    name: string,
    signal: AbortSignal,
  ): Promise<{ readonly bytes: number; readonly content: AsyncGenerator<Uint8Array> }> {
    const { files } = await this.get(id, signal);
    const file = files.find((candidate) => candidate.name === name);
    if (file) return { bytes: file.bytes, content: readChunks(this.adapter, id, file, signal) };
    const names = files.map((candidate) => candidate.name);
    throw unknownName(`file of job ${id}`, name, names);
  }

  /** Ends this gateway's jobs as failed, and waits until that is stored. */
  async close(): Promise<void> {
    this.closed = true;
    const jobs = [...this.local.values()];
    for (const { running } of jobs) running.abandon();
    await Promise.all(jobs.map(({ ended }) => ended));
  }

  private async getIn(transaction: Transaction, id: string, signal: AbortSignal): Promise<Job> {
    const job = await readJob(transaction, id, signal);
    if (!job) throw unknownName("job", id, []);
    return this.upToDate(transaction, job, signal);
  }

  private async listIn(transaction: Transaction, graphId: number, signal: AbortSignal): Promise<Job[]> {
    const jobs = (await JOBS.all(transaction, signal)).filter((job) => job.graphId === graphId);
    return Promise.all(jobs.map((job) => this.upToDate(transaction, job, signal)));
  }

  /** A stored job only changes when it ends. Until then its heartbeat tells how far it is, and whether it lives. */
  private async upToDate(transaction: Transaction, job: Job, signal: AbortSignal): Promise<Job> {
    if (job.status !== "RUNNING") return job;
    const local = this.local.get(job.id);
    if (local) return local.running.current;

    const heartbeat = await HEARTBEATS.get(transaction, numericKey(job.id), signal);
    const { at, progress } = heartbeat ?? { at: job.startedAt, progress: 0 };
    if (isRecent(at, this.heartbeatMs)) return { ...job, progress };
    return { ...job, progress, status: "FAILED", endedAt: at, error: "Its gateway stopped responding." };
  }
}

function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort, { once: true });
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
