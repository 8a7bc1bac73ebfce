import { HopgateError } from "../../model/errors/error.js";
import type { Json } from "../../model/values/value.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { numericKey } from "./documents.js";
import { FileWriter } from "./files.js";
import { Heartbeat } from "./heartbeat.js";
import type { FileContent, Job, JobControl, JobWork } from "./job.js";
import { HEARTBEATS, STOP_REQUESTS, saveEndedJob, saveJob } from "./records.js";

/** Bookkeeping must go on after the job's own signal is aborted. */
const NEVER_ABORTED = new AbortController().signal;

type Outcome = Pick<Job, "status"> & Partial<Job>;

/** A job that runs in this process. */
export class RunningJob implements JobControl {
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;
  private readonly files: FileWriter;
  private fraction = 0;
  private interruption: Outcome | undefined;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly job: Job,
  ) {
    this.files = new FileWriter(adapter, job.id, this.signal);
  }

  get current(): Job {
    return { ...this.job, progress: this.fraction };
  }

  // These are properties so that the work may take them out of the control.
  readonly progress = (fraction: number): void => {
    if (fraction > this.fraction) this.fraction = Math.min(fraction, 1);
  };

  readonly writeFile = (name: string, content: FileContent): Promise<void> => this.files.write(name, content);

  readonly finishWith = (transaction: Transaction, result?: Json): Promise<void> =>
    saveJob(transaction, this.endedAs(this.success(result)), this.signal);

  stop(): void {
    this.interrupt({ status: "STOPPED" }, "The job was stopped.");
  }

  abandon(): void {
    const error = "Its gateway shut down before it ended.";
    this.interrupt({ status: "FAILED", error }, error);
  }

  /** Never rejects. If the outcome cannot be stored, the job shows as failed once its heartbeat is old. */
  async run(work: JobWork, heartbeatMs: number): Promise<Job> {
    const heartbeat = new Heartbeat(heartbeatMs, () => this.beat());
    const ended = this.endedAs(await this.outcomeOf(work));
    await heartbeat.stop();
    try {
      await this.write((transaction) => saveEndedJob(transaction, ended, NEVER_ABORTED));
      return ended;
    } catch (error) {
      return { ...ended, status: "FAILED", files: [], error: `Its outcome could not be stored. ${describe(error)}` };
    }
  }

  private async outcomeOf(work: JobWork): Promise<Outcome> {
    try {
      return this.success(await work(this));
    } catch (error) {
      return this.interruption ?? { status: "FAILED", error: describe(error) };
    }
  }

  private success(result: Json | undefined): Outcome {
    return { status: "FINISHED", progress: 1, files: this.files.files, ...(result === undefined ? {} : { result }) };
  }

  private endedAs(outcome: Outcome): Job {
    return { ...this.current, ...outcome, endedAt: Date.now() };
  }

  private interrupt(outcome: Outcome, message: string): void {
    this.interruption ??= outcome;
    this.controller.abort(new HopgateError("CANCELLED", message));
  }

  private beat(): Promise<void> {
    const key = numericKey(this.job.id);
    return this.write(async (transaction) => {
      if (await STOP_REQUESTS.get(transaction, key, NEVER_ABORTED)) this.stop();
      await HEARTBEATS.set(transaction, key, { at: Date.now(), progress: this.fraction }, NEVER_ABORTED);
    });
  }

  private write(work: (transaction: Transaction) => Promise<void>): Promise<void> {
    return transact(this.adapter, { access: "write" }, NEVER_ABORTED, work);
  }
}

/** Users read a job's error, so the text of a fault goes to the operator instead. */
function describe(error: unknown): string {
  if (error instanceof HopgateError) return error.message;
  console.error("A job failed:", error);
  return "An internal error ended it.";
}
