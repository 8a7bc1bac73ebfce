/**
 * The planner may test a user's condition before a rule. One that then failed on a hidden element would tell of it, and
 * might quote its values. So a condition that can fail is made to wait for the rules, and the others are left as they
 * are, for indexes and look-ups to use.
 */
import { filtered, literal, operation, START } from "../../../model/algebra/build.js";
import { expressionsOf, mapOperands } from "../../../model/algebra/children.js";
import type { Expression, Operator } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { partsOf, pipelineOf } from "../../../model/algebra/walk.js";
import { isConstant } from "../../../query/planner/purity.js";

const COMPARISONS: ReadonlySet<Operator> = new Set([
  "equal",
  "notEqual",
  "less",
  "lessOrEqual",
  "greater",
  "greaterOrEqual",
]);
const CONNECTIVES: ReadonlySet<Operator> = new Set(["and", "or", "xor", "not", "isTrue", "isFalse"]);

export interface Elements {
  /** Whether a pattern binds the variable, so that reading its properties cannot fail. */
  has(name: string): boolean;
  /** That all of these variables hold elements that can be read. Undefined if they always do. */
  areVisible(names: readonly string[]): Expression | undefined;
}

/** Whether nothing that an element holds can make the condition fail. */
export function cannotFail(condition: Expression, elements: Elements): boolean {
  const isSafe = (operand: Expression): boolean => isSafeValue(operand, elements);
  switch (condition.kind) {
    case "hasLabel":
      return isElement(condition.subject, elements);
    case "textSearch":
      return isElement(condition.subject, elements) && isConstant(condition.query) && condition.result === "matches";
    case "subquery":
      return condition.mode === "exists" && pipelineOf(condition.plan).every((step) => isSafeStep(step, elements));
    case "operation": {
      const { operator, operands } = condition;
      if (CONNECTIVES.has(operator)) return operands.every((operand) => cannotFail(operand, elements));
      if (operator === "in") return operands.every(isSafe) && operands.slice(1).every(isConstant);
      const takesAnything = COMPARISONS.has(operator) || operator === "isNull" || operator === "truthy";
      return takesAnything ? operands.every(isSafe) : isConstant(condition);
    }
    default:
      return isConstant(condition);
  }
}

/** The same condition for elements that can be read. For the others nothing of it that could fail is evaluated. */
export function afterRules(condition: Expression, elements: Elements): Expression {
  if (cannotFail(condition, elements)) return condition;
  // Only its sides wait, so that an equality can still be a join or a look-up.
  if (isJoin(condition)) {
    return mapOperands(condition, (side) => (isSafeValue(side, elements) ? side : valueAfterRules(side, elements)));
  }
  const visible = elements.areVisible(freeVariables(condition));
  // A test of a path's elements must not be turned into conditions on its steps.
  if (!visible) return partsOf(condition).some(({ kind }) => kind === "iterate") ? isTrue(condition) : condition;
  return isTrue(operation("and", [isTrue(visible), withWaitingSubqueries(condition, elements)]));
}

function valueAfterRules(value: Expression, elements: Elements): Expression {
  const visible = elements.areVisible(freeVariables(value));
  if (!visible) return value;
  const branches = [{ condition: visible, result: withWaitingSubqueries(value, elements) }];
  return { kind: "case", branches, otherwise: literal(null) };
}

/** A subquery runs before the expression around it does, so it tests the rules itself. */
function withWaitingSubqueries(part: Expression, elements: Elements): Expression {
  if (part.kind !== "subquery") return mapOperands(part, (operand) => withWaitingSubqueries(operand, elements));
  const visible = cannotFail(part, elements) ? undefined : elements.areVisible(freeVariables(part));
  if (!visible) return part;
  const plan: Plan = { kind: "apply", mode: "inner", input: filtered(START, [visible]), body: part.plan };
  return { ...part, plan: part.plan.kind === "project" ? { ...part.plan, input: plan } : plan };
}

function isTrue(condition: Expression): Expression {
  return operation("isTrue", [condition], condition.at);
}

function isJoin(condition: Expression): boolean {
  if (condition.kind !== "operation" || condition.operator !== "equal") return false;
  return condition.operands.every((side) => freeVariables(side).length > 0);
}

function isElement(subject: Expression | undefined, elements: Elements): boolean {
  return subject?.kind === "variable" && elements.has(subject.name);
}

function isSafeValue(value: Expression, elements: Elements): boolean {
  if (value.kind === "variable" || isConstant(value)) return true;
  return value.kind === "property" ? isElement(value.subject, elements) : cannotFail(value, elements);
}

function isSafeStep(step: Plan, elements: Elements): boolean {
  if (step.kind !== "start" && step.kind !== "match" && step.kind !== "filter") return false;
  return expressionsOf(step).every((condition) => cannotFail(condition, elements));
}
