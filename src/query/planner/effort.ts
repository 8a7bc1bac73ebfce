import { HopgateError } from "../../model/errors/error.js";

/** How many orders of joins are tried for one statement. Past that, its patterns are ordered greedily. */
const MOST_TRIES = 30_000;
/** A rule cannot pause, so one that takes this much processor time is given up. */
const MOST_RULE_MS = 1000;

/** Bounds the time that planning one statement takes. */
export class Effort {
  left = MOST_TRIES;
  #startedAt = performance.now();
  #usage = process.cpuUsage();

  startRule(): void {
    this.#startedAt = performance.now();
    this.#usage = process.cpuUsage();
  }

  /** The processor's time must agree with the clock, so that a loaded machine refuses no more than an idle one. */
  check(): void {
    if (performance.now() - this.#startedAt < MOST_RULE_MS) return;
    if (process.cpuUsage(this.#usage).user / 1000 < MOST_RULE_MS) return;
    throw new HopgateError("LIMIT_EXCEEDED", "The statement is too large to plan. Split it into several.");
  }
}
