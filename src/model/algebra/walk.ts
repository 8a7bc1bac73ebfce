import {
  expressionsOf,
  inputsOf,
  mapExpressions,
  mapInputs,
  mapOperands,
  operandsOf,
  type Rewrite,
} from "./children.js";
import type { Expression } from "./expression.js";
import type { Plan } from "./plan.js";

/** The expression and all that it is made of, short of the plans of its subqueries. */
export function partsOf(expression: Expression, found: Expression[] = []): Expression[] {
  found.push(expression);
  for (const operand of operandsOf(expression)) partsOf(operand, found);
  return found;
}

export function subqueryPlansOf(expression: Expression, found: Plan[] = []): Plan[] {
  if (expression.kind === "subquery") found.push(expression.plan);
  for (const operand of operandsOf(expression)) subqueryPlansOf(operand, found);
  return found;
}

/** The plans directly below an operator: its inputs, then its subqueries. */
export function subplansOf(plan: Plan): Plan[] {
  return [...inputsOf(plan), ...expressionsOf(plan).flatMap((expression) => subqueryPlansOf(expression))];
}

/** Every operator of a plan, those of its subqueries included. */
export function operatorsOf(plan: Plan, found: Plan[] = []): Plan[] {
  found.push(plan);
  for (const subplan of subplansOf(plan)) operatorsOf(subplan, found);
  return found;
}

/** An operator, its input, that one's input and so on: those that each row passes through, last first. */
export function pipelineOf(plan: Plan): Plan[] {
  const steps = [plan];
  for (let step = plan; "input" in step; step = step.input) steps.push(step.input);
  return steps;
}

export function isWrite(plan: Plan): boolean {
  return plan.kind === "insert" || plan.kind === "update" || plan.kind === "delete";
}

export function writes(plan: Plan): boolean {
  return operatorsOf(plan).some(isWrite);
}

/** Rewrites every part of an expression, operands first. */
export function rewriteParts(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  return rewrite(mapOperands(expression, (operand) => rewriteParts(operand, rewrite)));
}

/** A copy with `rewrite` applied to the plan of each subquery in the operator's own expressions. */
export function mapSubqueries(plan: Plan, rewrite: (subquery: Plan, mode: "exists" | "value") => Plan): Plan {
  const inSubquery: Rewrite<Expression> = (part) =>
    part.kind === "subquery" ? { ...part, plan: rewrite(part.plan, part.mode) } : part;
  return mapExpressions(plan, (expression) =>
    subqueryPlansOf(expression).length === 0 ? expression : rewriteParts(expression, inSubquery),
  );
}

/** Rewrites every operator of a plan, inputs and subqueries first. */
export function rewriteOperators(plan: Plan, rewrite: Rewrite<Plan>): Plan {
  const below: Rewrite<Plan> = (subplan) => rewriteOperators(subplan, rewrite);
  return rewrite(mapSubqueries(mapInputs(plan, below), below));
}
