import { expressionsOf, operandsOf } from "../../model/algebra/children.js";
import type { Expression } from "../../model/algebra/expression.js";
import { operatorsOf, partsOf } from "../../model/algebra/walk.js";
import { OPERATORS } from "../../model/functions/operators.js";
import { findFunction } from "../../model/functions/registry.js";

const known = new WeakMap<Expression, boolean>();

/** Whether evaluating it twice for one row may give two answers, so that it must stay where it was written. */
export function isVolatile(expression: Expression): boolean {
  const answer = known.get(expression) ?? partsOf(expression).some(isVolatilePart);
  known.set(expression, answer);
  return answer;
}

function isVolatilePart(part: Expression): boolean {
  if (part.kind === "subquery") return operatorsOf(part.plan).flatMap(expressionsOf).some(isVolatile);
  if (part.kind === "operation") return OPERATORS[part.operator].volatile === true;
  const declaration = part.kind === "call" ? findFunction(part.name) : undefined;
  return declaration?.kind === "scalar" && declaration.volatile === true;
}

/** Whether it is the same for every row, so that it can be computed once, before any is read. */
export function isConstant(expression: Expression): boolean {
  return !readsRow(expression) && !isVolatile(expression);
}

function readsRow(expression: Expression): boolean {
  const { kind } = expression;
  return kind === "variable" || kind === "subquery" || kind === "textSearch" || operandsOf(expression).some(readsRow);
}
