/**
 * Postgres evaluates in an order of its own, and so might fail on a row that the engine never gets to. Whatever can
 * fail is therefore an assumption: the engine has the last word on the result, or the error.
 */
import type { Operator } from "hopgate/adapter";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import { BIGINT_BITS, FLOAT, INT64, integers, STRING } from "../sql/domain.js";
import { asScalar, isMixed, isOfKind, type ScalarTerm, scalar, type Term } from "../sql/term.js";
import { isConstantDuration, shifted } from "./dates.js";
import { asText, mixedNumber } from "./mixed.js";
import { bigintOf, floatOf, partsOf, withinSafeRange } from "./numbers.js";

/** Past this many digits after the point, the engine and `numeric` need not agree. */
const MAX_ROUNDING_DIGITS = 30n;
const ZERO = scalar("0::bigint", integers(0));

function bitsOf(term: Term | undefined): number {
  return asScalar(term).domain.bits ?? Infinity;
}

function integerResult(sql: string, bits: number, { assumptions }: Context): ScalarTerm {
  return bits <= BIGINT_BITS ? scalar(`(${sql})`, integers(bits)) : scalar(assumptions.make(`(${sql})`), INT64);
}

function isNonZeroLiteral(term: Term | undefined): boolean {
  const { constant } = asScalar(term);
  return constant?.isLiteral === true && typeof constant.sample === "bigint" && constant.sample !== 0n;
}

function arithmetic(symbol: "+" | "-" | "*", bitsOfResult: (left: number, right: number) => number): Rule {
  return ([left, right], context) => {
    if (isOfKind(left, "float") || isOfKind(right, "float"))
      return scalar(
        context.assumptions.make(`(${floatOf(left, context)} ${symbol} ${floatOf(right, context)})`),
        FLOAT,
      );
    if (!isMixed(left) && !isMixed(right)) {
      const sql = `${bigintOf(left, context)} ${symbol} ${bigintOf(right, context)}`;
      return integerResult(sql, bitsOfResult(bitsOf(left), bitsOf(right)), context);
    }
    const [first, second] = [partsOf(left, context), partsOf(right, context)];
    const isInteger = `(${first.isInteger} AND ${second.isInteger})`;
    const value = withinSafeRange(`(${first.value} ${symbol} ${second.value})`, context);
    if (symbol !== "*") return mixedNumber({ value, isInteger });
    // Integers have no -0. Adding 0 turns it into 0, and adding -0 changes nothing.
    return mixedNumber({ value: `(${value} + CASE WHEN ${isInteger} THEN 0 ELSE '-0'::float8 END)`, isInteger });
  };
}

const bitsOfSum = (left: number, right: number): number => Math.max(left, right) + 1;
const addNumbers = arithmetic("+", bitsOfSum);
const subtract = arithmetic("-", bitsOfSum);

const concatenate: Rule = ([left, right], context) =>
  scalar(`(${asText(left, context).sql} || ${asText(right, context).sql})`, STRING);

const divide: Rule = ([left, right], context) => {
  const { assumptions } = context;
  const [dividend, divisor] = [floatOf(left, context), floatOf(right, context)];
  const quotient = `(${dividend} / ${divisor})`;
  if (isOfKind(left, "integer")) return scalar(isNonZeroLiteral(right) ? quotient : assumptions.make(quotient), FLOAT);
  // Postgres lets NaN be divided by zero.
  const byZero = assumptions.failureWhen(`${divisor} = 0 AND ${asScalar(left).sql} IS NOT NULL`, "float8");
  return scalar(isNonZeroLiteral(right) ? quotient : `coalesce(${byZero}, ${quotient})`, FLOAT);
};

/** Postgres has no remainder of floats. */
const modulo: Rule = ([left, right], context) => {
  const dividend = isMixed(left) ? bigintOf(left, context) : asScalar(left, "integer").sql;
  const sql = `(${dividend} % ${bigintOf(right, context)})::bigint`;
  return integerResult(isNonZeroLiteral(right) ? sql : context.assumptions.make(sql), bitsOf(right), context);
};

const abs: Rule = ([operand], context) => {
  if (isOfKind(operand, "float")) return scalar(`abs(${floatOf(operand, context)})`, FLOAT);
  if (!isMixed(operand)) return integerResult(`abs(${bigintOf(operand, context)})`, bitsOf(operand), context);
  const { value, isInteger } = partsOf(operand, context);
  return mixedNumber({ value: `abs(${value})`, isInteger });
};

/** The cast fails where the engine would give a float. */
function roundingToWhole(name: "floor" | "ceil"): Rule {
  return ([operand], context) => {
    if (isOfKind(operand, "integer")) return asScalar(operand);
    return scalar(context.assumptions.make(`${name}(${floatOf(operand, context)})::bigint`), INT64);
  };
}

function digitsOf(term: Term | undefined): bigint {
  if (!term) return 0n;
  const { sample, isLiteral } = asScalar(term).constant ?? decline();
  return isLiteral && typeof sample === "bigint" && sample >= 0n && sample <= MAX_ROUNDING_DIGITS ? sample : decline();
}

/** Like the engine, it rounds the digits that a float prints, and a half away from zero. */
const round: Rule = ([operand, digits], context) => {
  const places = digitsOf(digits);
  if (isOfKind(operand, "integer")) return asScalar(operand);
  const { value, isInteger } = partsOf(operand, context);
  const rounded = `round(${value}::text::numeric, ${places})::float8`;
  return isMixed(operand) ? mixedNumber({ value: rounded, isInteger }) : scalar(rounded, FLOAT);
};

export const ARITHMETIC_RULES: Partial<Record<Operator, Rule>> = {
  add: (operands, context, block) => {
    const [left, right] = operands;
    if (isConstantDuration(right)) return shifted(asScalar(left), "+", asScalar(right), context);
    return (operands.some((operand) => isOfKind(operand, "string")) ? concatenate : addNumbers)(
      operands,
      context,
      block,
    );
  },
  concatenate,
  subtract: ([left = decline(), right = decline()], context, block) =>
    isConstantDuration(right)
      ? shifted(asScalar(left), "-", asScalar(right), context)
      : subtract([left, right], context, block),
  multiply: arithmetic("*", (left, right) => left + right),
  negate: (operands, ...rest) => subtract([ZERO, ...operands], ...rest),
  divide,
  modulo,
};

/** Powers, logarithms and angles are absent, since their last digits depend on the library. */
export const MATHEMATICAL_RULES: Readonly<Record<string, Rule>> = {
  abs,
  ceil: roundingToWhole("ceil"),
  floor: roundingToWhole("floor"),
  mod: modulo,
  round,
  sqrt: ([operand], context) => scalar(context.assumptions.make(`sqrt(${floatOf(operand, context)})`), FLOAT),
};
