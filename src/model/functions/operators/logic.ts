import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../../errors/error.js";
import { asNumeric, compareNumbers } from "../../values/numeric.js";
import { toText } from "../../values/text.js";
import { isList, Point, Point3d, type Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";
import { binary, cannotApply, type OperatorTable, unary } from "./table.js";

function truthOf(symbol: string, value: Value): boolean | null {
  if (value === null || typeof value === "boolean") return value;
  throw cannotApply(symbol, value);
}

export function not(value: Value): boolean | null {
  const truth = truthOf("NOT", value);
  return truth === null ? null : !truth;
}

/** One `decisive` operand settles the result, even beside a null. */
function connective(symbol: string, decisive: boolean): Implementation {
  return {
    evaluate(operands) {
      let result: boolean | null = !decisive;
      for (const operand of operands) {
        const truth = truthOf(symbol, operand);
        if (truth === decisive) return decisive;
        if (truth === null) result = null;
      }
      return result;
    },
  };
}

function xor(left: Value, right: Value): boolean | null {
  const [first, second] = [truthOf("XOR", left), truthOf("XOR", right)];
  return first === null || second === null ? null : first !== second;
}

function truthy(value: Value): boolean | null {
  if (value === null || typeof value === "boolean") return value;
  if (typeof value === "string") return !value.startsWith("0");
  const number = asNumeric(value);
  if (number !== undefined) return compareNumbers(number, 0n) !== 0;
  if (value instanceof Temporal.Instant) return value.epochNanoseconds !== 0n;
  return !(isList(value) || value instanceof Point || value instanceof Point3d);
}

function fail(message: Value): never {
  throw new HopgateError("CONSTRAINT_VIOLATION", message === null ? "An assertion does not hold." : toText(message));
}

export const LOGIC_OPERATORS = {
  and: connective("AND", false),
  or: connective("OR", true),
  xor: binary(xor),
  not: unary(not),
  isNull: unary((value) => value === null),
  isTrue: unary((value) => truthOf("IS TRUE", value) === true),
  isFalse: unary((value) => truthOf("IS FALSE", value) === false),
  truthy: unary(truthy),
  fail: { ...unary(fail), volatile: true },
} satisfies OperatorTable;
