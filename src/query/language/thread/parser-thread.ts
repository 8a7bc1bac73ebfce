import { once } from "node:events";
import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { HopgateError } from "../../../model/errors/error.js";
import { describeLimit, type Limits } from "../../../model/limits/declarations.js";
import type { Language } from "../../../model/values/language.js";
import { checkLength } from "../limits.js";
import type { Parsed } from "../parse.js";
import { type Assignment, parsedIn } from "./protocol.js";

/** A text of this length takes the parser a quarter of a second at worst. */
export const LONG_TEXT_LENGTH = 30_000;

const ENTRY = new URL(import.meta.url.endsWith(".ts") ? "./worker-from-source.mjs" : "./worker.js", import.meta.url);
/** After this long with no work the thread ends, which gives back the memory of its parse trees. */
const IDLE_MS = 30_000;

/** Parses long texts, one at a time. A parse cannot pause, but on a thread it holds up nobody, and can be stopped. */
export class ParserThread {
  readonly #queue = pLimit(1);
  #worker: Worker | undefined;
  #idle: NodeJS.Timeout | undefined;

  /** `closing` ends the thread and its work. */
  constructor(
    private readonly limits: Limits,
    private readonly closing: AbortSignal,
  ) {
    closing.addEventListener("abort", () => this.#stop());
  }

  async parse(text: string, language: Language | undefined, signal: AbortSignal | undefined): Promise<Parsed> {
    const { limits } = this;
    checkLength(text, limits);
    if (this.#queue.pendingCount > limits.maxQueued) {
      throw new HopgateError(
        "BUSY",
        `The gateway is busy: more long texts wait than ${describeLimit(limits, "maxQueued")}.`,
      );
    }
    return this.#queue(() => this.#parseNow({ text, language, limits }, signal));
  }

  async #parseNow(assignment: Assignment, cancelled: AbortSignal | undefined): Promise<Parsed> {
    const reasons = cancelled ? [cancelled, this.closing] : [this.closing];
    for (const reason of reasons) reason.throwIfAborted();
    const stopping = new AbortController();
    const stop = (): void => stopping.abort(reasons.find(({ aborted }) => aborted)?.reason ?? this.#timeout());
    for (const reason of reasons) reason.addEventListener("abort", stop);
    clearTimeout(this.#idle);
    let timer: NodeJS.Timeout | undefined;
    try {
      const worker = this.#worker ?? (await this.#start(stopping.signal));
      timer = setTimeout(stop, this.limits.timeoutMs);
      worker.postMessage(assignment);
      const [answer] = await once(worker, "message", { signal: stopping.signal });
      return parsedIn(answer);
    } catch (error) {
      if (error instanceof HopgateError) throw error;
      this.#stop();
      throw stopping.signal.aborted ? stopping.signal.reason : explained(error);
    } finally {
      clearTimeout(timer);
      for (const reason of reasons) reason.removeEventListener("abort", stop);
      this.#worker?.unref();
      this.#idle = setTimeout(() => this.#stop(), IDLE_MS).unref();
    }
  }

  async #start(signal: AbortSignal): Promise<Worker> {
    // A failure reaches whoever waits for a message. One that comes after the thread was stopped has no meaning.
    const worker = new Worker(ENTRY, { execArgv: [] }).on("error", () => undefined);
    this.#worker = worker;
    await once(worker, "message", { signal });
    return worker;
  }

  #stop(): void {
    void this.#worker?.terminate();
    this.#worker = undefined;
  }

  #timeout(): HopgateError {
    const message = `Reading the text ran past the time limit of ${describeLimit(this.limits, "timeoutMs")}.`;
    return new HopgateError("TIMEOUT", `${message} ${ADVICE}`);
  }
}

const ADVICE = "Pass the data as parameters, or use an import.";

function explained(error: unknown): unknown {
  if ((error as NodeJS.ErrnoException).code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  return new HopgateError("LIMIT_EXCEEDED", `Reading the text needs more memory than Node's heap has. ${ADVICE}`);
}
