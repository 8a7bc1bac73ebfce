import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { HopgateError } from "../errors/error.js";
import { describeLimit, type Limits } from "./declarations.js";

/** How long a request may keep the event loop from the others. */
const TURN_MS = 10;
/** While steps are quick, the clock is read after ever more of them, up to this many. */
const MAX_STRIDE = 32;
const QUICK_STRIDE_MS = 0.5;
/** Another request needs several turns of the event loop, so one that could not pause for long rests for a while. */
const LONG_EXPRESSION_MS = 100;
const REST_MS = 50;

/** Keeps one request from holding up the others. An expression cannot pause, so it has a time limit instead. */
export class Pace {
  #turnStartedAt = performance.now();
  #isTurnOver = false;
  #owesRest = false;
  #stride = 1;
  #stepsToClock = 1;
  #clockReadAt = this.#turnStartedAt;
  /** When the clock was first read in the current expression. */
  #expressionStartedAt: number | undefined;
  #usageAtStart: NodeJS.CpuUsage | undefined;

  constructor(private readonly limits: Limits) {}

  /** Lets the others run, if it is their turn. */
  pause(): Promise<void> | undefined {
    return performance.now() - this.#turnStartedAt > TURN_MS ? this.#giveWay() : undefined;
  }

  async #giveWay(): Promise<void> {
    await (this.#owesRest ? sleep(REST_MS) : nextTurn());
    this.#turnStartedAt = performance.now();
    this.#isTurnOver = false;
    this.#owesRest = false;
  }

  /** Whether to pause. It is cheap enough to ask for every row. */
  isDue(): boolean {
    if (--this.#stepsToClock <= 0) this.#readClock();
    return this.#isTurnOver;
  }

  startExpression(): void {
    this.#expressionStartedAt = undefined;
    this.#usageAtStart = undefined;
  }

  /** One step of an expression. After a step that made or may have read something large, the clock is read at once. */
  step(isLarge = false): void {
    if (--this.#stepsToClock > 0 && !isLarge) return;
    const now = this.#readClock();
    this.#expressionStartedAt ??= now;
    if (now - this.#expressionStartedAt > TURN_MS) this.#checkExpression(now - this.#expressionStartedAt);
  }

  /** After one step that is long by itself, such as making a very large value. */
  restSoon(): void {
    this.#owesRest = true;
  }

  #readClock(): number {
    const now = performance.now();
    const wasQuick = now - this.#clockReadAt < QUICK_STRIDE_MS;
    this.#stride = wasQuick ? Math.min(2 * this.#stride, MAX_STRIDE) : 1;
    this.#stepsToClock = this.#stride;
    this.#clockReadAt = now;
    this.#isTurnOver = now - this.#turnStartedAt > TURN_MS;
    return now;
  }

  /** The processor's time must agree with the clock, so that a loaded machine refuses no more than an idle one. */
  #checkExpression(elapsedMs: number): void {
    this.#usageAtStart ??= process.cpuUsage();
    this.#owesRest ||= elapsedMs > LONG_EXPRESSION_MS;
    const name = this.limits.timeoutMs < this.limits.expressionTimeoutMs ? "timeoutMs" : "expressionTimeoutMs";
    if (elapsedMs <= this.limits[name]) return;
    const { user, system } = process.cpuUsage(this.#usageAtStart);
    if ((user + system) / 1000 <= this.limits[name]) return;
    const message = `An expression ran past its time limit of ${describeLimit(this.limits, name)}.`;
    throw new HopgateError("TIMEOUT", `${message} Spread the work over rows, with FOR or uncollect.`);
  }
}
