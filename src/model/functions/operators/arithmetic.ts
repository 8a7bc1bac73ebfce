import { Temporal } from "temporal-polyfill";
import {
  addNumbers,
  divideNumbers,
  multiplyNumbers,
  negateNumber,
  nonZero,
  raise,
  remainder,
  subtractNumbers,
} from "../../values/arithmetic.js";
import { asNumeric, type Numeric } from "../../values/numeric.js";
import { isMoment, isTimeOfDay } from "../../values/temporal.js";
import {
  addDurations,
  durationBetween,
  scaleDuration,
  shiftMoment,
  shiftTime,
} from "../../values/temporal-arithmetic.js";
import type { Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";
import { binary, cannotApply, type OperatorTable, unary } from "./table.js";
import { joinTexts } from "./text.js";

/** `onOthers` gives undefined for operands that the operator does not take. */
function arithmetic(
  symbol: string,
  onNumbers: (left: Numeric, right: Numeric) => Numeric,
  onOthers?: (left: Value, right: Value) => Value | undefined,
): Implementation {
  return binary((left, right) => {
    const a = asNumeric(left);
    const b = asNumeric(right);
    if (a !== undefined && b !== undefined) return onNumbers(a, b);
    if (left === null || right === null) return null;
    const result = onOthers?.(left, right);
    if (result === undefined) throw cannotApply(symbol, left, right);
    return result;
  });
}

function shift(value: Value, duration: Value): Value | undefined {
  if (!(duration instanceof Temporal.Duration)) return undefined;
  if (isMoment(value)) return shiftMoment(value, duration);
  if (isTimeOfDay(value)) return shiftTime(value, duration);
  return value instanceof Temporal.Duration ? addDurations(value, duration) : undefined;
}

function addOthers(left: Value, right: Value): Value | undefined {
  if (typeof left === "string" && typeof right === "string") return joinTexts(left, right);
  return shift(left, right) ?? shift(right, left);
}

function subtractOthers(left: Value, right: Value): Value | undefined {
  if (right instanceof Temporal.Duration) return shift(left, right.negated());
  const bothTemporal = (isMoment(left) || isTimeOfDay(left)) && (isMoment(right) || isTimeOfDay(right));
  return bothTemporal ? durationBetween(right, left) : undefined;
}

function multiplyDuration(duration: Value, by: Value): Value | undefined {
  const factor = asNumeric(by);
  if (!(duration instanceof Temporal.Duration) || factor === undefined) return undefined;
  return scaleDuration(duration, factor, 1n);
}

function divideDuration(duration: Value, by: Value): Value | undefined {
  const divisor = asNumeric(by);
  if (!(duration instanceof Temporal.Duration) || divisor === undefined) return undefined;
  return scaleDuration(duration, 1n, nonZero(divisor));
}

function negate(value: Value): Value {
  if (value === null) return null;
  if (value instanceof Temporal.Duration) return value.negated();
  const number = asNumeric(value);
  if (number === undefined) throw cannotApply("-", value);
  return negateNumber(number);
}

export const ARITHMETIC_OPERATORS = {
  add: arithmetic("+", addNumbers, addOthers),
  subtract: arithmetic("-", subtractNumbers, subtractOthers),
  multiply: arithmetic("*", multiplyNumbers, (a, b) => multiplyDuration(a, b) ?? multiplyDuration(b, a)),
  divide: arithmetic("/", divideNumbers, divideDuration),
  modulo: arithmetic("%", remainder),
  power: arithmetic("^", raise),
  negate: unary(negate),
} satisfies OperatorTable;
