import { literal, operation } from "../../../model/algebra/build.js";
import type { Expression, Operator } from "../../../model/algebra/expression.js";
import { type ComparisonContext, UqlParser } from "../generated/UqlParser.js";
import { errorAt, positionOf, present } from "../source.js";

const OPERATORS: Readonly<Record<number, Operator>> = {
  [UqlParser.EQUAL]: "equal",
  [UqlParser.ASSIGN]: "equal",
  [UqlParser.NOT_EQUAL]: "notEqual",
  [UqlParser.LESS]: "less",
  [UqlParser.LESS_OR_EQUAL]: "lessOrEqual",
  [UqlParser.GREATER]: "greater",
  [UqlParser.GREATER_OR_EQUAL]: "greaterOrEqual",
  [UqlParser.CONTAINS]: "contains",
  [UqlParser.IN]: "in",
  [UqlParser.NIN]: "in",
};

/** The comparison that `syntax` makes between its two operands. */
export function comparison(syntax: ComparisonContext, left: Expression, right: Expression): Expression {
  const at = positionOf(syntax);
  if (syntax.BETWEEN() || syntax.WITHIN()) return inRange(syntax, left, right);
  if (syntax.MATCHES()) return operation("matchesPart", [left, regularExpression(right)], at);
  const result = operation(present(OPERATORS[present(syntax._operator).type]), [left, right], at);
  return syntax.NIN() || syntax.NOT() ? operation("not", [result], at) : result;
}

/** In a pattern `\b` is the edge of a word, though in any other string it is a backspace. */
function regularExpression(pattern: Expression): Expression {
  if (pattern.kind !== "literal" || typeof pattern.value !== "string") return pattern;
  return literal(pattern.value.replaceAll("\b", "\\b"), pattern.at);
}

/** `<>` leaves both ends out, and `<=>` takes them in. */
function inRange(syntax: ComparisonContext, value: Expression, bounds: Expression): Expression {
  const written = bounds.kind === "operation" && bounds.operator === "list" ? bounds.operands : undefined;
  if (bounds.kind === "literal" || (written && written.length !== 2)) {
    const message = "A range is a list of its two ends, as in age <> [20, 30]. To test for a difference, use !=.";
    throw errorAt("INVALID_STATEMENT", message, present(syntax._operator));
  }
  const at = positionOf(syntax);
  const bound = (index: number): Expression =>
    written?.[index] ?? operation("index", [bounds, literal(BigInt(index))], bounds.at);
  const above = operation(syntax.WITHIN() ? "greaterOrEqual" : "greater", [value, bound(0)], at);
  const below = operation(syntax.WITHIN() ? "lessOrEqual" : "less", [value, bound(1)], at);
  return operation("and", [above, below], at);
}
