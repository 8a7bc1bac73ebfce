import { HopgateError } from "../errors/error.js";
import { extentOf, LARGE_BYTES } from "../values/size.js";
import type { Value } from "../values/value.js";
import { describeLimit, type Limits, MEBIBYTE } from "./declarations.js";
import { type MemoryPool, StatementMemory } from "./memory.js";
import { Pace } from "./pace.js";

/** A value of this size takes some 100 ms to make. */
const SLOW_VALUE_BYTES = 16 * MEBIBYTE;

/** The time and the memory that one request may use. */
export class Budget {
  readonly pace: Pace;
  readonly memory: StatementMemory;

  constructor(
    readonly limits: Limits,
    pool: MemoryPool,
  ) {
    this.pace = new Pace(limits);
    this.memory = new StatementMemory(limits, pool);
  }

  /** Passes on the value that a step of an expression has given, unless it is too large or has taken too long. */
  computed<T extends Value>(value: T): T {
    if (typeof value !== "object" && typeof value !== "string") {
      this.pace.step();
      return value;
    }
    const { bytes, depth } = extentOf(value);
    this.checkValueSize(bytes);
    if (depth > this.limits.maxNesting) {
      const limit = describeLimit(this.limits, "maxNesting");
      throw new HopgateError("LIMIT_EXCEEDED", `A computed value nests deeper than the limit of ${limit}.`);
    }
    if (bytes > SLOW_VALUE_BYTES) this.pace.restSoon();
    this.pace.step(bytes > LARGE_BYTES);
    return value;
  }

  checkValueSize(bytes: number): void {
    if (bytes <= this.limits.maxValueBytes) return;
    const limit = describeLimit(this.limits, "maxValueBytes");
    throw new HopgateError("LIMIT_EXCEEDED", `A computed value is larger than the limit of ${limit}.`);
  }
}

export function checkResultSize(bytes: number, limits: Limits): void {
  if (bytes <= limits.maxResultBytes) return;
  const message = `The result is larger than the limit of ${describeLimit(limits, "maxResultBytes")}.`;
  throw new HopgateError("LIMIT_EXCEEDED", `${message} Return less, or stream it.`);
}
