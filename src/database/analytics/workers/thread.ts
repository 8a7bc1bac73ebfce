import { Worker } from "node:worker_threads";
import { HopgateError } from "../../../model/errors/error.js";
import { type Assignment, type Failure, portsOf, type Report, type Update } from "./protocol.js";

const ENTRY = new URL(import.meta.url.endsWith(".ts") ? "./worker-from-source.mjs" : "./worker.js", import.meta.url);

function errorOf({ code, message }: Failure): Error {
  return code ? new HopgateError(code, message) : new Error(message);
}

interface Listener {
  update(update: Update): void;
  resolve(): void;
  reject(error: Error): void;
}

/** One worker thread. It keeps the process alive only while it has an assignment. */
export class Thread {
  alive = true;
  private readonly worker = new Worker(ENTRY, { execArgv: [] });
  private listener: Listener | undefined;

  constructor() {
    this.worker.on("message", (report: Report) => {
      if (report.kind === "ended") this.end(report.failure && errorOf(report.failure));
      else this.listener?.update(report);
    });
    this.worker.on("error", (error: NodeJS.ErrnoException) => {
      const outOfMemory = error.code === "ERR_WORKER_OUT_OF_MEMORY";
      this.die(outOfMemory ? new HopgateError("LIMIT_EXCEEDED", "The algorithm ran out of memory.") : error);
    });
    this.worker.on("exit", () => this.die(new HopgateError("CANCELLED", "The algorithm was stopped.")));
    this.worker.unref();
  }

  perform(assignment: Assignment, update: (update: Update) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.worker.postMessage(assignment, portsOf(assignment));
      this.listener = { update, resolve, reject };
      this.worker.ref();
    });
  }

  async terminate(): Promise<void> {
    this.alive = false;
    await this.worker.terminate();
  }

  private die(error: Error): void {
    this.alive = false;
    this.end(error);
  }

  private end(error: Error | undefined): void {
    const { listener } = this;
    this.listener = undefined;
    if (this.alive) this.worker.unref();
    if (error) listener?.reject(error);
    else listener?.resolve();
  }
}
