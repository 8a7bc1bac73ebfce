import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";
import { addNumbers, divideNumbers } from "../values/arithmetic.js";
import { sortOrder } from "../values/compare.js";
import { asNumeric, checkedInteger, type Numeric, parseNumber } from "../values/numeric.js";
import { addDurations, scaleDuration } from "../values/temporal-arithmetic.js";
import type { Value } from "../values/value.js";
import type { Accumulator } from "./declaration.js";
import { checkListLength } from "./limits.js";
import { duration, either, float, numeric, readOperand } from "./operand.js";

export const NUMBER = float("value");
export const SUMMAND = either(numeric("value"), duration("value"));
export const FRACTION = float("fraction");

export class Count implements Accumulator {
  private count = 0;

  add(): void {
    this.count += 1;
  }

  result(): Value {
    return BigInt(this.count);
  }
}

export class Collection implements Accumulator {
  private readonly items: Value[] = [];

  add(operands: readonly Value[]): void {
    checkListLength(this.items.length + 1);
    this.items.push(operands[0] ?? null);
  }

  result(): Value {
    return this.items;
  }
}

/** Integers are added without bounds, so that whether a sum overflows does not depend on the order of the rows. */
export class Sum implements Accumulator {
  protected count = 0;
  protected total: Numeric | Temporal.Duration | undefined;

  constructor(private readonly owner: string) {}

  add(operands: readonly Value[]): void {
    const value = readOperand(this.owner, SUMMAND, operands[0] ?? null);
    this.total = this.total === undefined ? value : this.plus(this.total, value);
    this.count += 1;
  }

  private plus(a: Numeric | Temporal.Duration, b: Numeric | Temporal.Duration): Numeric | Temporal.Duration {
    if (typeof a === "bigint" && typeof b === "bigint") return a + b;
    if (a instanceof Temporal.Duration && b instanceof Temporal.Duration) return addDurations(a, b);
    if (!(a instanceof Temporal.Duration || b instanceof Temporal.Duration)) return addNumbers(a, b);
    throw new HopgateError("TYPE_ERROR", `The values of ${this.owner} mix numbers and durations.`);
  }

  result(): Value {
    return typeof this.total === "bigint" ? checkedInteger(this.total) : (this.total ?? null);
  }
}

export class Average extends Sum {
  override result(): Value {
    if (this.total === undefined) return null;
    const count = BigInt(this.count);
    return this.total instanceof Temporal.Duration
      ? scaleDuration(this.total, 1n, count)
      : divideNumbers(this.total, count);
  }
}

/** The least or the greatest value. Where there are numbers, strings compete as the numbers that they compare as. */
export class Extreme implements Accumulator {
  private text: Value = null;
  private textAsNumber: Value = null;
  private other: Value = null;

  constructor(private readonly direction: 1 | -1) {}

  add(operands: readonly Value[]): void {
    const value = operands[0] ?? null;
    if (typeof value === "string") {
      this.text = this.better(this.text, value);
      this.textAsNumber = this.better(this.textAsNumber, parseNumber(value) ?? 0n);
    } else {
      this.other = this.better(this.other, value);
    }
  }

  result(): Value {
    return this.better(this.other, asNumeric(this.other) === undefined ? this.text : this.textAsNumber);
  }

  private better(a: Value, b: Value): Value {
    if (a === null || b === null) return a ?? b;
    return sortOrder(b, a) * this.direction > 0 ? b : a;
  }
}

/** Welford's method, which stays accurate when the mean is large beside the spread. */
export class StandardDeviation implements Accumulator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly owner: string,
    private readonly lostDegrees: 0 | 1,
  ) {}

  add(operands: readonly Value[]): void {
    const value = readOperand(this.owner, NUMBER, operands[0] ?? null);
    const deviation = value - this.mean;
    this.count += 1;
    this.mean += deviation / this.count;
    this.squares += deviation * (value - this.mean);
  }

  result(): Value {
    return this.count > this.lostDegrees ? Math.sqrt(this.squares / (this.count - this.lostDegrees)) : null;
  }
}

const RANKED = numeric("value");

/** `pick` is given the sorted values, and the position among them, from 0, that the fraction stands for. */
export class Percentile implements Accumulator {
  private readonly values: Numeric[] = [];
  private fraction = 0;

  constructor(
    private readonly owner: string,
    private readonly pick: (sorted: readonly Numeric[], position: number) => Value,
  ) {}

  add(operands: readonly Value[]): void {
    this.fraction = readOperand(this.owner, FRACTION, operands[1] ?? null);
    if (!(this.fraction >= 0 && this.fraction <= 1)) {
      throw new HopgateError("INVALID_VALUE", `The fraction of ${this.owner} must be from 0 to 1.`);
    }
    this.values.push(readOperand(this.owner, RANKED, operands[0] ?? null));
  }

  result(): Value {
    if (this.values.length === 0) return null;
    return this.pick(this.values.sort(sortOrder), this.fraction * (this.values.length - 1));
  }
}
