import { HIDDEN_PREFIX, literal } from "../../../model/algebra/build.js";
import { mapExpressions, mapInputs, mapOperands } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { mapSubqueries } from "../../../model/algebra/walk.js";
import { isConstant } from "../purity.js";

export interface Hoisted {
  readonly plan: Plan;
  /** Parameters of the planner's making, computed when the statement starts. */
  readonly constants: readonly Binding[];
}

/** These are never pushed down, so a constant would gain them little. */
const LEFT_ALONE: ReadonlySet<Plan["kind"]> = new Set(["insert", "callAlgorithm"]);

/**
 * Turns each expression that is the same for every row, such as `date($day)`, into a parameter. It is then computed
 * once, by the engine, and an adapter need not know its functions. `onCopy` is told what becomes of each operator.
 */
export function hoistConstants(plan: Plan, onCopy: (old: Plan, copy: Plan) => void): Hoisted {
  const constants: Binding[] = [];
  const hoist = (expression: Expression): Expression => {
    if (expression.kind === "parameter") return expression;
    if (isConstant(expression)) return fold(expression) ?? asParameter(expression);
    // A branch that no row takes must not fail.
    return mapOperands(expression, hasBranches(expression) ? foldOnly : hoist);
  };
  const asParameter = (value: Expression): Expression => {
    const name = `${HIDDEN_PREFIX}${constants.length + 1}`;
    constants.push({ variable: name, value });
    return { kind: "parameter", name, at: value.at };
  };
  const inStep = (old: Plan): Plan => {
    const step = mapSubqueries(mapInputs(old, inStep), inStep);
    const copy = LEFT_ALONE.has(step.kind) ? step : mapExpressions(step, hoist);
    onCopy(old, copy);
    return copy;
  };
  return { plan: inStep(plan), constants };
}

function hasBranches(expression: Expression): boolean {
  return expression.kind === "case" || (expression.kind === "call" && expression.name === "coalesce");
}

function foldOnly(expression: Expression): Expression {
  return fold(expression) ?? mapOperands(expression, foldOnly);
}

/** A literal, or a list of literals, as one literal. */
function fold(expression: Expression): Expression | undefined {
  if (expression.kind === "literal") return expression;
  if (expression.kind !== "operation" || expression.operator !== "list") return undefined;
  const values = expression.operands.flatMap((item) => (item.kind === "literal" ? [item.value] : []));
  return values.length === expression.operands.length ? literal(values, expression.at) : undefined;
}
