import { Decimal } from "decimal.js";
import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../../errors/error.js";
import { checkedDecimal, checkedFloat, negateNumber, raise, remainder } from "../../values/arithmetic.js";
import {
  checkedInteger,
  compareNumbers,
  MAX_INTEGER,
  MIN_INTEGER,
  type Numeric,
  toDecimal,
  toWhole,
} from "../../values/numeric.js";
import { type Documentation, type DocumentedFunction, type Family, scalar } from "../define.js";
import { duration, either, float, integer, numeric, optional } from "../operand.js";

/** Past this many digits, on either side of the point, rounding a double changes nothing more. */
const MAX_ROUNDING_DIGITS = 400;

/** A function from a float to a float, which refuses an operand that has no finite result. */
export function realFunction(
  name: string,
  compute: (x: number) => number,
  summary: string,
  example: Documentation["example"],
): DocumentedFunction {
  return scalar({ name, summary, example, operands: [float("x")], evaluate: ([x]) => defined(name, compute(x), x) });
}

function defined(name: string, result: number, ...operands: number[]): number {
  if (Number.isFinite(result) || !operands.every(Number.isFinite)) return result;
  throw new HopgateError("ARITHMETIC_ERROR", `${name}(${operands.join(", ")}) has no finite result.`);
}

function logarithm(base: number, x: number): number {
  if (base <= 0) return Number.NaN;
  return base === 10 ? Math.log10(x) : Math.log2(x) / Math.log2(base);
}

/** A float is rounded as the digits that it prints, so 2.675 goes to 2.68 although the double is slightly less. */
function round(x: Numeric, digits: bigint, mode: Decimal.Rounding): Numeric {
  const places = Math.max(-MAX_ROUNDING_DIGITS, Math.min(Number(digits), MAX_ROUNDING_DIGITS));
  const rounded = toDecimal(x).toNearest(`1e${-places}`, mode);
  if (typeof x === "bigint") return checkedInteger(BigInt(rounded.toFixed()));
  if (typeof x === "number") return checkedFloat(rounded.toNumber() + 0, x);
  return checkedDecimal(rounded, Math.max(0, Math.min(places, x.scale)));
}

/** An integer where one can hold the result. */
function roundToWhole(x: Numeric, direction: "floor" | "ceil"): Numeric {
  if (typeof x === "bigint") return x;
  const rounded = typeof x === "number" ? Math[direction](x) : checkedDecimal(toDecimal(x)[direction](), 0);
  const whole = toWhole(rounded);
  return whole !== undefined && whole >= MIN_INTEGER && whole <= MAX_INTEGER ? whole : rounded;
}

export const MATHEMATICAL: Family = {
  title: "Mathematical",
  notes: "An operand with no finite result, as in `sqrt(-1)` or `ln(0)`, is an `ARITHMETIC_ERROR`.",
  functions: [
    scalar({
      name: "abs",
      summary: "The number or the duration without its sign.",
      operands: [either(numeric("x"), duration("x"))],
      example: ["abs(-7)", 7],
      evaluate: ([x]) => {
        if (x instanceof Temporal.Duration) return x.abs();
        return compareNumbers(x, 0n) < 0 ? negateNumber(x) : x;
      },
    }),
    scalar({
      name: "sign",
      summary: "-1, 0 or 1.",
      operands: [numeric("x")],
      example: ["sign(-0.2)", -1],
      evaluate: ([x]) => BigInt(compareNumbers(x, 0n)),
    }),
    scalar({
      name: "ceil",
      aliases: ["ceiling"],
      summary: "The least integer that is not below `x`.",
      operands: [numeric("x")],
      example: ["ceil(-1.5)", -1],
      evaluate: ([x]) => roundToWhole(x, "ceil"),
    }),
    scalar({
      name: "floor",
      summary: "The greatest integer that is not above `x`.",
      operands: [numeric("x")],
      example: ["floor(-1.5)", -2],
      evaluate: ([x]) => roundToWhole(x, "floor"),
    }),
    scalar({
      name: "round",
      summary: "Rounds to `digits` after the point, or before it if negative. In GQL a half goes away from zero.",
      operands: [numeric("x"), optional(integer("digits"))],
      example: ["round(-0.125, 2)", -0.13],
      evaluate: ([x, digits = 0n]) => round(x, digits, Decimal.ROUND_HALF_UP),
    }),
    scalar({
      name: "round_half_up",
      summary: "What `round` means in UQL: a half goes to the larger neighbour.",
      operands: [numeric("x"), optional(integer("digits"))],
      example: ["round_half_up(-0.125, 2)", -0.12],
      evaluate: ([x, digits = 0n]) => round(x, digits, Decimal.ROUND_HALF_CEIL),
    }),
    scalar({
      name: "mod",
      summary: "The remainder, with the sign of the dividend.",
      operands: [numeric("dividend"), numeric("divisor")],
      example: ["mod(-7, 3)", -1],
      evaluate: ([dividend, divisor]) => remainder(dividend, divisor),
    }),
    scalar({
      name: "power",
      aliases: ["pow"],
      summary: "`base` raised to `exponent`, as a float.",
      operands: [numeric("base"), numeric("exponent")],
      example: ["power(2, -2)", 0.25],
      evaluate: ([base, exponent]) => raise(base, exponent),
    }),
    realFunction("sqrt", Math.sqrt, "The square root.", ["sqrt(2.25)", 1.5]),
    realFunction("exp", Math.exp, "e raised to `x`.", ["exp(0)", 1]),
    realFunction("ln", Math.log, "The natural logarithm.", ["ln(1)", 0]),
    realFunction("log10", Math.log10, "The logarithm to base 10.", ["log10(0.001)", -3]),
    scalar({
      name: "log",
      summary: "The logarithm of `x` to `base`.",
      operands: [float("base"), float("x")],
      example: ["log(4, 64)", 3],
      evaluate: ([base, x]) => defined("log", logarithm(base, x), base, x),
    }),
    scalar({
      name: "pi",
      summary: "π.",
      operands: [],
      example: ["round(pi(), 2)", 3.14],
      evaluate: () => Math.PI,
    }),
    scalar({
      name: "rand",
      aliases: ["random"],
      summary: "A random float from 0 up to 1, new for each row.",
      operands: [],
      example: ["rand() < 1", true],
      volatile: true,
      evaluate: () => Math.random(),
    }),
  ],
};
