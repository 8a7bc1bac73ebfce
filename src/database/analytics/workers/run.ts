import type { Row } from "../../../algorithms/framework/column.js";
import type { Batch, Execution } from "../../../algorithms/framework/execution.js";
import { sharedInt32 } from "../../../storage/arrays/shared-arrays.js";
import type { ThreadPool } from "./pool.js";
import { type AlgorithmAddress, type Assignment, CONTROL, PROGRESS_SCALE, type Update } from "./protocol.js";
import type { Thread } from "./thread.js";

/** How many batches a thread may be ahead of its reader. */
const WINDOW = 4;
/** How long a cancelled thread has to stop by itself, and so stay in the pool. */
const GRACE_MS = 250;

/** One run of an algorithm on the pool's threads, seen from the main thread. Whoever starts one must stop it. */
export class Run {
  private readonly control = sharedInt32(CONTROL.length);
  private readonly threads = new Set<Thread>();
  private readonly batches: Batch[] = [];
  private ended = false;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;
  private readonly abort = (): void => this.fail(this.signal.reason);

  private constructor(
    private readonly pool: ThreadPool,
    private readonly address: AlgorithmAddress,
    private readonly signal: AbortSignal,
  ) {}

  static async start(
    pool: ThreadPool,
    address: AlgorithmAddress,
    execution: Execution,
    signal: AbortSignal,
  ): Promise<Run> {
    const run = new Run(pool, address, signal);
    const thread = await pool.acquire(signal);
    run.control[CONTROL.credit] = WINDOW;
    run.assign(thread, { kind: "run", execution, address, control: run.control });
    signal.addEventListener("abort", run.abort);
    if (signal.aborted) run.abort();
    return run;
  }

  /** From 0 to 1. */
  get progress(): number {
    return Atomics.load(this.control, CONTROL.progress) / PROGRESS_SCALE;
  }

  /** The rows of one of the execution's outputs. Outputs must be read in order, each to its end. */
  async *rows(output: number): AsyncGenerator<readonly Row[]> {
    for (let batch = await this.peek(); batch?.output === output; batch = await this.peek()) {
      this.batches.shift();
      Atomics.add(this.control, CONTROL.credit, 1);
      Atomics.notify(this.control, CONTROL.credit);
      yield batch.rows;
    }
  }

  stop(): void {
    this.signal.removeEventListener("abort", this.abort);
    if (Atomics.exchange(this.control, CONTROL.cancelled, 1) === 1 || this.threads.size === 0) return;
    Atomics.notify(this.control, CONTROL.credit);
    const terminate = (): void => {
      for (const thread of this.threads) void thread.terminate();
    };
    // After a normal end, what is left is a helper that is still starting, and it will find nothing to do.
    if (!this.ended || this.failure) setTimeout(terminate, GRACE_MS).unref();
  }

  private async peek(): Promise<Batch | undefined> {
    while (!this.failure && !this.ended && this.batches.length === 0) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    if (this.failure) throw this.failure.error;
    return this.batches[0];
  }

  private assign(thread: Thread, assignment: Assignment): void {
    this.threads.add(thread);
    const finish = (failure?: { readonly error: unknown }): void => {
      this.threads.delete(thread);
      this.pool.release(thread);
      if (failure && !this.ended) this.fail(failure.error);
      if (assignment.kind === "run") this.ended = true;
      this.wake?.();
    };
    thread
      .perform(assignment, (update) => this.receive(update))
      .then(
        () => finish(),
        (error: unknown) => finish({ error }),
      );
  }

  private receive(update: Update): void {
    if (update.kind === "batch") {
      this.batches.push(update.batch);
      this.wake?.();
      return;
    }
    const { invitation } = update;
    const helper = this.pool.acquireSpare();
    if (helper) this.assign(helper, { kind: "help", invitation, address: this.address, control: this.control });
    else invitation.port?.close();
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    this.stop();
    this.wake?.();
  }
}
