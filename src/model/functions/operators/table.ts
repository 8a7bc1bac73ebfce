import type { Operator } from "../../algebra/expression.js";
import { HopgateError } from "../../errors/error.js";
import { describeValue } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";

/** The operators of one family. */
export type OperatorTable = Partial<Record<Operator, Implementation>>;

export function unary(compute: (operand: Value) => Value): Implementation {
  return { evaluate: (operands) => compute(operands[0] ?? null) };
}

export function binary(compute: (left: Value, right: Value) => Value): Implementation {
  return { evaluate: (operands) => compute(operands[0] ?? null, operands[1] ?? null) };
}

export function cannotApply(symbol: string, ...operands: Value[]): HopgateError {
  return new HopgateError("TYPE_ERROR", `Cannot apply ${symbol} to ${operands.map(describeValue).join(" and ")}.`);
}
