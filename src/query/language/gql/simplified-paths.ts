import type { LabelExpression } from "../../../model/algebra/expression.js";
import type { Direction } from "../../../model/algebra/pattern.js";
import type * as Gql from "../generated/GqlParser.js";
import { positionOf, present } from "../source.js";
import { nameOf } from "./identifiers.js";
import { alternated, concatenated, quantified, type Run } from "./runs.js";
import type { Translation } from "./translation.js";

/** The inside of `-/ knows+ likes /->`, where each label stands for an edge in the given direction. */
export function simplifiedRunsOf(
  syntax: Gql.SimplifiedExpressionContext,
  direction: Direction,
  translation: Translation,
): Run[] {
  const terms = syntax.simplifiedTerm().map((term) => {
    const factors = term.simplifiedFactor().map((factor) => factorOf(factor, direction, translation));
    return concatenated(factors, term);
  });
  return alternated(terms, syntax._bars, syntax);
}

function factorOf(syntax: Gql.SimplifiedFactorContext, outer: Direction, translation: Translation): readonly Run[] {
  const direction = overriddenDirection(syntax) ?? outer;
  const inner = syntax.simplifiedExpression();
  if (inner) return quantified(simplifiedRunsOf(inner, direction, translation), syntax.quantifier());
  const operands = syntax.simplifiedLabel().map(labelOf);
  const labels: LabelExpression = operands.length > 1 ? { kind: "and", operands } : present(operands[0]);
  const variable = translation.hidden.next("edge");
  return quantified(
    [{ elements: [{ kind: "edge", variable, direction, labels, at: positionOf(syntax) }] }],
    syntax.quantifier(),
  );
}

/** `<a` goes left, `a>` right, and `-a` or `<a>` either way. */
function overriddenDirection(syntax: Gql.SimplifiedFactorContext): Direction | undefined {
  if (syntax.GREATER()) return syntax.LESS() ? "both" : "out";
  if (syntax.LESS()) return "in";
  return syntax.MINUS() ? "both" : undefined;
}

function labelOf(syntax: Gql.SimplifiedLabelContext): LabelExpression {
  const name = syntax.name();
  const operand: LabelExpression = name ? { kind: "label", name: nameOf(name), at: positionOf(name) } : { kind: "any" };
  return syntax.BANG() ? { kind: "not", operand } : operand;
}
