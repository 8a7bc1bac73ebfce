import { literal, operation } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";

// These fold constants, so that a filter that says nothing, however it is nested, comes out as TRUE itself.

export const TRUE = literal(true);
export const FALSE = literal(false);

export function and(conditions: readonly Expression[]): Expression {
  return joined("and", conditions, TRUE, FALSE);
}

export function or(conditions: readonly Expression[]): Expression {
  return joined("or", conditions, FALSE, TRUE);
}

export function not(condition: Expression): Expression {
  if (condition === TRUE) return FALSE;
  return condition === FALSE ? TRUE : operation("not", [condition]);
}

export function isNull(value: Expression): Expression {
  return operation("isNull", [value]);
}

/** `value` where the condition holds, and null elsewhere. */
export function onlyIf(condition: Expression, value: Expression): Expression {
  return { kind: "case", branches: [{ condition, result: value }], otherwise: literal(null) };
}

export function unlessTrue(condition: Expression): Expression | undefined {
  return condition === TRUE ? undefined : condition;
}

function joined(
  operator: "and" | "or",
  conditions: readonly Expression[],
  neutral: Expression,
  decisive: Expression,
): Expression {
  if (conditions.includes(decisive)) return decisive;
  const operands = conditions.filter((condition) => condition !== neutral);
  return operands.length > 1 ? operation(operator, operands) : (operands[0] ?? neutral);
}
