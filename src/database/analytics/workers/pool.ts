import { EventEmitter, once } from "node:events";
import { availableParallelism } from "node:os";
import { HopgateError } from "../../../model/errors/error.js";
import { Thread } from "./thread.js";

const CORES = availableParallelism();
/** A stream holds its thread while its client is not reading, so there are more threads than cores. */
const MAX_THREADS = Math.max(16, 2 * CORES);

/** Threads start on demand, and one for each core is kept for the next run. */
export class ThreadPool {
  private readonly idle: Thread[] = [];
  private readonly busy = new Set<Thread>();
  private readonly events = new EventEmitter().setMaxListeners(0);
  private closed = false;

  async acquire(signal: AbortSignal): Promise<Thread> {
    while (this.busy.size >= MAX_THREADS && !signal.aborted) {
      await Promise.allSettled([once(this.events, "released", { signal })]);
    }
    signal.throwIfAborted();
    if (this.closed) throw new HopgateError("CANCELLED", "The gateway is shutting down.");
    return this.take();
  }

  /** A thread to help with split work, if a core is free for it. */
  acquireSpare(): Thread | undefined {
    return this.busy.size < CORES && !this.closed ? this.take() : undefined;
  }

  release(thread: Thread): void {
    this.busy.delete(thread);
    if (thread.alive && !this.closed && this.idle.length < CORES) this.idle.push(thread);
    else void thread.terminate();
    this.events.emit("released");
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.idle.splice(0), ...this.busy].map((thread) => thread.terminate()));
  }

  private take(): Thread {
    let thread = this.idle.pop();
    while (thread && !thread.alive) thread = this.idle.pop();
    thread ??= new Thread();
    this.busy.add(thread);
    return thread;
  }
}
