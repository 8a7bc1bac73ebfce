import type { Operation, Operator } from "../../../model/algebra/expression.js";
import type { Builder } from "../builder.js";
import { all, type Js, js } from "../code.js";
import { EXACT_BITS, isNumeric, isPresent, type Operand, type PackedOperand, packed } from "../operand.js";
import { applied } from "./boxing.js";

interface Rule {
  readonly symbol: Js;
  /** Enough for the result of two integers, if that is an integer too. */
  bits?(left: number, right: number): number;
}

const RULES: Partial<Record<Operator, Rule>> = {
  add: { symbol: js`+`, bits: (left, right) => Math.max(left, right) + 1 },
  subtract: { symbol: js`-`, bits: (left, right) => Math.max(left, right) + 1 },
  multiply: { symbol: js`*`, bits: (left, right) => left + right },
  modulo: { symbol: js`%`, bits: Math.min },
  divide: { symbol: js`/` },
};

/** Undefined if the operands are not both packed numbers, or their result might be an integer that no double holds. */
export function arithmetic(builder: Builder, expression: Operation, operands: readonly Operand[]): Operand | undefined {
  const { code } = builder;
  if (!operands.every(isNumeric)) return undefined;
  const [left, right] = operands as readonly [PackedOperand, PackedOperand?];
  if (expression.operator === "negate") return packed(left.kind, code.constant(js`0 - ${left.code}`), left.bits);
  const rule = RULES[expression.operator];
  if (!rule || !right) return undefined;
  const bits = left.kind === "integer" && right.kind === "integer" ? rule.bits?.(left.bits, right.bits) : undefined;
  if (bits !== undefined && bits > EXACT_BITS) return undefined;
  // Adding zero keeps an integer from being -0.
  const result = code.constant(js`${left.code} ${rule.symbol} ${right.code}${bits === undefined ? js`` : js` + 0`}`);
  if (bits === undefined || expression.operator === "modulo") {
    // Only a division by zero or an overflow gives no finite result, and the operator itself says which it was.
    const hasFailed = all([js`${result} - ${result} !== 0`, isPresent(left), isPresent(right)]);
    code.when(hasFailed, () => code.rarely(() => applied(builder, expression, operands)));
  }
  return packed(bits === undefined ? "float" : "integer", result, bits);
}
