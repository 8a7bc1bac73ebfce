import type { Decimal } from "decimal.js";
import { HopgateError } from "../errors/error.js";
import {
  checkedInteger,
  compareNumbers,
  MAX_DECIMAL_PRECISION,
  MAX_DECIMAL_SCALE,
  type Numeric,
  toDecimal,
  toFloat,
} from "./numeric.js";
import { DecimalValue } from "./value.js";

/** How many more digits a decimal quotient has after the point than its operands. */
const QUOTIENT_DIGITS = 6;

/** One operation in each kind of number. A float operand makes the result a float; else a decimal one, a decimal. */
interface Arithmetic {
  integers(a: bigint, b: bigint): Numeric;
  floats(a: number, b: number): number;
  decimals(a: Decimal, b: Decimal): Decimal;
  scale(a: number, b: number): number;
}

function calculate(arithmetic: Arithmetic, a: Numeric, b: Numeric): Numeric {
  if (typeof a === "bigint" && typeof b === "bigint") return arithmetic.integers(a, b);
  if (typeof a === "number" || typeof b === "number") {
    const [left, right] = [toFloat(a), toFloat(b)];
    return checkedFloat(arithmetic.floats(left, right), left, right);
  }
  return checkedDecimal(arithmetic.decimals(toDecimal(a), toDecimal(b)), arithmetic.scale(scaleOf(a), scaleOf(b)));
}

function scaleOf(value: Numeric): number {
  return value instanceof DecimalValue ? value.scale : 0;
}

/** Infinity and NaN pass through a calculation, but none makes them out of finite operands. */
export function checkedFloat(result: number, a: number, b = 0): number {
  if (Number.isFinite(result) || !Number.isFinite(a) || !Number.isFinite(b)) return result;
  const problem = Number.isNaN(result) ? "The result is not a real number." : "Overflow: the result is infinite.";
  throw new HopgateError("ARITHMETIC_ERROR", problem);
}

export function checkedDecimal(value: Decimal, scale: number): DecimalValue {
  if (value.e >= MAX_DECIMAL_PRECISION) {
    throw new HopgateError("ARITHMETIC_ERROR", `Overflow: the result has over ${MAX_DECIMAL_PRECISION} digits.`);
  }
  const digits = Math.min(scale, MAX_DECIMAL_SCALE);
  return new DecimalValue(value.toDecimalPlaces(digits), digits);
}

const ADDITION: Arithmetic = {
  integers: (a, b) => checkedInteger(a + b),
  floats: (a, b) => a + b,
  decimals: (a, b) => a.plus(b),
  scale: Math.max,
};

const SUBTRACTION: Arithmetic = {
  integers: (a, b) => checkedInteger(a - b),
  floats: (a, b) => a - b,
  decimals: (a, b) => a.minus(b),
  scale: Math.max,
};

const MULTIPLICATION: Arithmetic = {
  integers: (a, b) => checkedInteger(a * b),
  floats: (a, b) => a * b,
  decimals: (a, b) => a.times(b),
  scale: (a, b) => a + b,
};

const DIVISION: Arithmetic = {
  integers: (a, b) => Number(a) / Number(b),
  floats: (a, b) => a / b,
  decimals: (a, b) => a.dividedBy(b),
  scale: (a, b) => Math.max(a, b) + QUOTIENT_DIGITS,
};

const REMAINDER: Arithmetic = {
  integers: (a, b) => a % b,
  floats: (a, b) => a % b,
  decimals: (a, b) => a.modulo(b),
  scale: Math.max,
};

export function nonZero(divisor: Numeric): Numeric {
  if (compareNumbers(divisor, 0n) === 0) throw new HopgateError("ARITHMETIC_ERROR", "Division by zero.");
  return divisor;
}

export const addNumbers = (a: Numeric, b: Numeric): Numeric => calculate(ADDITION, a, b);
export const subtractNumbers = (a: Numeric, b: Numeric): Numeric => calculate(SUBTRACTION, a, b);
export const multiplyNumbers = (a: Numeric, b: Numeric): Numeric => calculate(MULTIPLICATION, a, b);
export const divideNumbers = (a: Numeric, b: Numeric): Numeric => calculate(DIVISION, a, nonZero(b));
/** It has the sign of the dividend. */
export const remainder = (a: Numeric, b: Numeric): Numeric => calculate(REMAINDER, a, nonZero(b));
export const negateNumber = (a: Numeric): Numeric => subtractNumbers(0n, a);

export function raise(base: Numeric, exponent: Numeric): number {
  const [a, b] = [toFloat(base), toFloat(exponent)];
  return checkedFloat(a ** b, a, b);
}
