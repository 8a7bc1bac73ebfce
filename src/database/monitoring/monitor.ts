import { pino } from "pino";
import { HopgateError } from "../../model/errors/error.js";
import type { Logger } from "./logger.js";
import { type Gauges, Metrics } from "./metrics.js";

export const DEFAULT_SLOW_STATEMENT_MS = 1000;
const MAX_LOGGED_LENGTH = 2000;

export interface MonitorOptions {
  /** By default, only faults are logged, to standard error. */
  readonly logger?: Logger;
  /** A request that works for this long is logged as a warning. The default is one second. */
  readonly slowStatementMs?: number;
}

export interface RequestReport {
  readonly access: "read" | "write";
  readonly user: string;
  readonly graph: string;
  /** With no password in it. */
  readonly text: string;
  /** Not counting waits for its turn, for a job or for a stream's client. */
  readonly workedMs: number;
  readonly queuedMs: number;
  readonly error?: unknown;
}

/** JSON lines on standard error, written at once so that a crash loses none. */
export function standardErrorLogger(level: string): Logger {
  const formatters = { level: (label: string): object => ({ level: label }) };
  return pino({ level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr);
}

/** Turns what a database does into log lines and metrics. */
export class Monitor {
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly #slowMs: number;
  #isStorageUp = true;

  constructor({ logger, slowStatementMs = DEFAULT_SLOW_STATEMENT_MS }: MonitorOptions, gauges: Gauges) {
    if (!(slowStatementMs >= 0)) {
      throw new HopgateError("INVALID_VALUE", `slowStatementMs must be 0 or more, not ${slowStatementMs}.`);
    }
    this.logger = logger ?? standardErrorLogger("error");
    this.metrics = new Metrics(gauges);
    this.#slowMs = slowStatementMs;
  }

  /** Parameters and error messages are never logged, since they hold users' data. */
  requestEnded({ access, user, graph, text, workedMs, queuedMs, error }: RequestReport): void {
    const code = error === undefined ? "OK" : codeOf(error);
    const isSlow = workedMs >= this.#slowMs;
    this.metrics.countRequest(code);
    this.metrics.timeRequest(access, workedMs, isSlow);
    if (code === "OK" || code === "STORAGE_UNAVAILABLE") this.storageSeen(code === "OK", error);
    if (code === "COMMIT_UNKNOWN") this.logger.error({ user, graph, text: shortened(text) }, "commit unknown");
    if (!isSlow && code === "OK") return;
    const times = { ms: Math.round(workedMs), queuedMs: Math.round(queuedMs) };
    const fields = { user, graph, code, ...times, text: shortened(text) };
    if (isSlow) this.logger.warn(fields, "slow statement");
    else this.logger.debug(fields, "statement failed");
  }

  /** For a request that never ran, since it could not be read or its credentials were bad. */
  requestRefused(error: unknown): void {
    this.metrics.countRequest(codeOf(error));
  }

  /** Logs only a change, so that an outage is two lines. */
  storageSeen(isUp: boolean, error?: unknown): void {
    if (isUp === this.#isStorageUp) return;
    this.#isStorageUp = isUp;
    if (isUp) this.logger.warn({}, "storage available again");
    else this.logger.warn({ reason: error instanceof Error ? error.message : undefined }, "storage unavailable");
  }

  /** An error of the Postgres driver carries its statement's parameters, so only the stack is logged. */
  readonly fault = (error: unknown): void => {
    this.metrics.countFault();
    this.logger.error({ stack: error instanceof Error ? error.stack : String(error) }, "fault");
  };
}

function codeOf(error: unknown): string {
  if (error instanceof HopgateError) return error.code;
  if (!(error instanceof Error)) return "OTHER";
  return error.name === "AbortError" ? "CANCELLED" : codeOf(error.cause);
}

function shortened(text: string): string {
  return text.length > MAX_LOGGED_LENGTH ? `${text.slice(0, MAX_LOGGED_LENGTH)} …` : text;
}
