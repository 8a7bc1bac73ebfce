import { HopgateError } from "../../model/errors/error.js";
import { describeLimit } from "../../model/limits/declarations.js";
import type { Language } from "../../model/values/language.js";
import type { ExecuteRequest } from "./request.js";
import type { Services } from "./services.js";
import { Session } from "./session.js";
import { TimeLimit } from "./time-limit.js";

export interface Arrival {
  readonly request: ExecuteRequest;
  readonly language: Language;
  /** It came by a way that may not write. */
  readonly readOnly: boolean;
  /** It needs no place among the running requests, because it is how an operator frees one, or has its own limit. */
  readonly skipsQueue?: boolean;
}

/** One request, from its arrival to its end. */
interface Visit {
  readonly session: Session;
  isAdmitted: boolean;
  queuedMs: number;
}

/** Takes each request through the queue, and reports how it went. */
export class Sessions {
  readonly #visits = new Set<Visit>();
  #closedBy: HopgateError | undefined;

  constructor(private readonly services: Services) {}

  async run<T>(arrival: Arrival, work: (session: Session) => Promise<T>): Promise<T> {
    const visit = this.#open(arrival);
    try {
      const waiting = arrival.skipsQueue ? undefined : this.#admit(visit);
      if (waiting) await waiting;
      const result = await work(visit.session);
      this.#end(visit, undefined);
      return result;
    } catch (error) {
      throw this.#fail(visit, error);
    }
  }

  /** The time that the reader takes between items is not the statement's, and has a limit of its own. */
  async *stream<T>(arrival: Arrival, work: (session: Session) => AsyncIterable<T>): AsyncGenerator<T> {
    const visit = this.#open(arrival);
    const { session } = visit;
    const patience = new TimeLimit(this.services.limits.streamTimeoutMs, () => session.stop(this.#abandoned()));
    const unwatch = this.services.accessWatch.add({
      check: (catalog) => session.readmit?.(catalog),
      stop: (reason) => session.stop(reason),
    });
    const end = (): void => {
      patience.pause();
      unwatch();
      this.#end(visit, session.signal.reason);
    };
    // A reader that has stopped reading never comes back to end the generator.
    session.signal.addEventListener("abort", end);
    try {
      await this.#admit(visit);
      for await (const item of work(session)) {
        session.signal.throwIfAborted();
        session.timeLimit.pause();
        patience.restart();
        yield item;
        patience.pause();
        session.signal.throwIfAborted();
        session.timeLimit.resume();
      }
    } catch (error) {
      throw this.#fail(visit, error);
    } finally {
      end();
    }
  }

  /** Stops what is running or waiting, and refuses whatever comes later. */
  close(reason: HopgateError): void {
    this.#closedBy = reason;
    for (const { session } of this.#visits) session.stop(reason);
  }

  #open({ request, language, readOnly }: Arrival): Visit {
    if (this.#closedBy) throw this.#closedBy;
    const session = new Session(this.services, request, language);
    session.readOnly = readOnly;
    const visit = { session, isAdmitted: false, queuedMs: 0 };
    this.#visits.add(visit);
    return visit;
  }

  #admit(visit: Visit): Promise<void> | undefined {
    const { username, signal } = visit.session;
    const waiting = this.services.admission.enter(username, signal);
    visit.isAdmitted = !waiting;
    return waiting && this.#wait(visit, waiting);
  }

  async #wait(visit: Visit, waiting: Promise<void>): Promise<void> {
    const since = performance.now();
    try {
      await waiting;
      visit.isAdmitted = true;
    } finally {
      visit.queuedMs = performance.now() - since;
    }
    visit.session.signal.throwIfAborted();
  }

  #fail(visit: Visit, error: unknown): unknown {
    const cause = visit.session.causeOf(error);
    this.#end(visit, cause);
    return cause;
  }

  /** May be called again, by a stream that was stopped while it worked. */
  #end(visit: Visit, error: unknown): void {
    const { session, queuedMs } = visit;
    session.end();
    if (visit.isAdmitted) this.services.admission.leave(session.username);
    visit.isAdmitted = false;
    if (!this.#visits.delete(visit)) return;
    this.services.monitor.requestEnded({
      access: session.readOnly ? "read" : "write",
      user: session.username,
      graph: session.graph,
      text: session.publicText,
      workedMs: session.timeLimit.elapsedMs,
      queuedMs,
      error,
    });
  }

  #abandoned(): HopgateError {
    const limit = describeLimit(this.services.limits, "streamTimeoutMs");
    return new HopgateError("TIMEOUT", `The stream was not read for ${limit}.`);
  }
}
