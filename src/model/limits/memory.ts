import { HopgateError } from "../errors/error.js";
import { describeLimit, type Limits, MEBIBYTE } from "./declarations.js";

/** A statement this small goes on however much the others hold, so that large ones cannot keep look-ups out. */
const ALWAYS_GRANTED_BYTES = MEBIBYTE;

/** What all the statements of a database hold, by their own estimates. */
export interface MemoryPool {
  bytes: number;
}

/** What one statement holds. */
export class StatementMemory {
  #bytes = 0;
  #byHolder: Map<object, number> | undefined;

  constructor(
    private readonly limits: Limits,
    private readonly pool: MemoryPool,
  ) {}

  /**
   * Notes what a part of the statement holds now, in place of what it held before. So a part that runs again, such as
   * a nested plan, need not give anything back.
   */
  hold(holder: object, bytes: number): void {
    this.#byHolder ??= new Map();
    const growth = bytes - (this.#byHolder.get(holder) ?? 0);
    this.#byHolder.set(holder, bytes);
    this.#bytes += growth;
    this.pool.bytes += growth;
    if (growth > 0) this.#check();
  }

  release(): void {
    this.pool.bytes -= this.#bytes;
    this.#bytes = 0;
    this.#byHolder = undefined;
  }

  #check(): void {
    const { limits } = this;
    const own = limits.maxMemoryBytes <= limits.maxTotalMemoryBytes ? "maxMemoryBytes" : "maxTotalMemoryBytes";
    if (this.#bytes > limits[own]) {
      const message = `The statement needs more memory than its limit of ${describeLimit(limits, own)}.`;
      throw new HopgateError("LIMIT_EXCEEDED", `${message} Narrow it, limit it or stream it.`);
    }
    if (this.pool.bytes > limits.maxTotalMemoryBytes && this.#bytes > ALWAYS_GRANTED_BYTES) {
      const limit = describeLimit(limits, "maxTotalMemoryBytes");
      throw new HopgateError("BUSY", `The gateway is busy: running statements have used up ${limit}. Try again.`);
    }
  }
}
