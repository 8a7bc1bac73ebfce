import { Decimal } from "decimal.js";
import { HopgateError } from "../errors/error.js";
import { DecimalValue, Uuid, type Value } from "./value.js";

export type Numeric = bigint | number | DecimalValue;

export const MIN_INTEGER = -(2n ** 63n);
export const MAX_INTEGER = 2n ** 64n - 1n;
export const MAX_DECIMAL_PRECISION = 65;
export const MAX_DECIMAL_SCALE = 30;

const MAX_SAFE_INTEGER = BigInt(Number.MAX_SAFE_INTEGER);
const INTEGER_TEXT = /^[+-]?\d{1,65}$/;
const NUMBER_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Has enough digits for the product of any two decimals to be exact. */
const ExactDecimal = Decimal.clone({ precision: 200, rounding: Decimal.ROUND_HALF_UP });

export function asNumeric(value: Value): Numeric | undefined {
  if (typeof value === "bigint" || typeof value === "number" || value instanceof DecimalValue) return value;
  return value instanceof Uuid ? BigInt(value.value) : undefined;
}

export function toFloat(value: Numeric): number {
  return value instanceof DecimalValue ? value.value.toNumber() : Number(value);
}

export function toDecimal(value: Numeric | string): Decimal {
  return new ExactDecimal(value instanceof DecimalValue ? value.value : value.toString());
}

/** The number as an integer, if it has no fraction. */
export function toWhole(value: Numeric): bigint | undefined {
  if (typeof value === "bigint") return value;
  if (typeof value === "number") return Number.isInteger(value) ? BigInt(value) : undefined;
  return value.value.isInteger() ? BigInt(value.value.toFixed()) : undefined;
}

export function isSafeInteger(value: bigint): boolean {
  return value <= MAX_SAFE_INTEGER && value >= -MAX_SAFE_INTEGER;
}

export function checkedInteger(value: bigint): bigint {
  if (value >= MIN_INTEGER && value <= MAX_INTEGER) return value;
  throw new HopgateError("ARITHMETIC_ERROR", "Integer overflow: the result does not fit in 64 bits.");
}

/** The number that the whole text spells, blanks around it aside. */
export function parseNumber(text: string): bigint | number | undefined {
  const trimmed = text.trim();
  if (INTEGER_TEXT.test(trimmed)) return BigInt(trimmed);
  return NUMBER_TEXT.test(trimmed) ? Number(trimmed) : undefined;
}

/** Like {@link parseNumber}, but it keeps every digit of a fraction. */
export function parseExactNumber(text: string): bigint | DecimalValue | undefined {
  const number = parseNumber(text);
  if (typeof number !== "number") return number;
  // Beyond the range of a double, writing out the digits could take any amount of memory.
  if (!Number.isFinite(number)) return undefined;
  const exact = toDecimal(text.trim());
  return new DecimalValue(exact, Math.min(exact.decimalPlaces(), MAX_DECIMAL_SCALE));
}

/** Exact across kinds. As in Postgres, NaN equals itself and is larger than any other number. */
export function compareNumbers(a: Numeric, b: Numeric): number {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  if (a instanceof DecimalValue || b instanceof DecimalValue) return toDecimal(a).comparedTo(toDecimal(b));
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

/** Rounds to single precision, and gives the double with the fewest digits that rounds to the same. */
export function toSinglePrecision(value: number): number {
  const single = Math.fround(value);
  for (let digits = 6; digits <= 9; digits++) {
    const candidate = Number(single.toPrecision(digits));
    if (Math.fround(candidate) === single) return candidate;
  }
  return single;
}
