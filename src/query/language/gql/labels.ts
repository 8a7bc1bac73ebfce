import type { LabelExpression } from "../../../model/algebra/expression.js";
import type { LabelExpressionContext, LabelFactorContext } from "../generated/GqlParser.js";
import { positionOf, present } from "../source.js";
import { nameOf } from "./identifiers.js";

export function labelExpressionOf(syntax: LabelExpressionContext): LabelExpression {
  const terms = syntax.labelTerm().map((term) => joined("and", term.labelFactor().map(factorOf)));
  return joined("or", terms);
}

function joined(kind: "and" | "or", operands: readonly LabelExpression[]): LabelExpression {
  return operands.length > 1 ? { kind, operands } : present(operands[0]);
}

function factorOf(syntax: LabelFactorContext): LabelExpression {
  const name = syntax.name();
  if (name) return { kind: "label", name: nameOf(name), at: positionOf(name) };
  const negated = syntax.labelFactor();
  if (negated) return { kind: "not", operand: factorOf(negated) };
  const inner = syntax.labelExpression();
  return inner ? labelExpressionOf(inner) : { kind: "any" };
}
