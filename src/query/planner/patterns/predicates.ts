/** Recognises the conditions that narrow down one element. */
import { operation, property } from "../../../model/algebra/build.js";
import type { Expression, LabelTest, Operator } from "../../../model/algebra/expression.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { isVolatile } from "../purity.js";

/** `variable.name` compared with a value that does not depend on the variable. */
export interface Comparison {
  readonly name: string;
  readonly operator: Operator;
  readonly value: Expression;
}

/** A condition that picks elements by `_id` or `_uuid`. */
export interface KeyCondition {
  readonly source: Expression;
  readonly key: "_id" | "_uuid";
  readonly value: Expression;
  readonly many: boolean;
  /** A look-up answers the whole condition, which then needs no second test. */
  readonly exact: boolean;
}

/** None of these is true of null. */
const COMPARING: ReadonlySet<Operator> = new Set(["equal", "less", "lessOrEqual", "greater", "greaterOrEqual", "in"]);

export function isVariable(expression: Expression | undefined, name: string): boolean {
  return expression?.kind === "variable" && expression.name === name;
}

export function isLabelTest(condition: Expression, name: string): condition is LabelTest {
  return condition.kind === "hasLabel" && isVariable(condition.subject, name);
}

/** The ways to read a comparison as (subject, value). Which way a range points does not matter to the planner. */
export function sidesOf(condition: Expression): (readonly [Expression, Expression])[] {
  if (condition.kind !== "operation" || !COMPARING.has(condition.operator)) return [];
  const [left, right] = condition.operands;
  if (!left || !right || isVolatile(condition)) return [];
  const written = [left, right] as const;
  return condition.operator === "in" ? [written] : [written, [right, left]];
}

export function comparisonOf(condition: Expression, name: string): Comparison | undefined {
  if (condition.kind !== "operation") return undefined;
  if (condition.operator === "or") return alternativesOf(condition.operands, name);
  for (const [subject, value] of sidesOf(condition)) {
    if (subject.kind !== "property" || !isVariable(subject.subject, name)) continue;
    if (!freeVariables(value).includes(name)) return { name: subject.name, operator: condition.operator, value };
  }
  return undefined;
}

/** `p = a OR p = b` is `p IN [a, b]`. */
function alternativesOf(alternatives: readonly Expression[], name: string): Comparison | undefined {
  const values: Expression[] = [];
  let shared: string | undefined;
  for (const alternative of alternatives) {
    const comparison = comparisonOf(alternative, name);
    shared ??= comparison?.name;
    if (comparison?.operator !== "equal" || comparison.name !== shared) return undefined;
    values.push(comparison.value);
  }
  return shared === undefined ? undefined : { name: shared, operator: "in", value: operation("list", values) };
}

export function keyConditionOf(source: Expression, name: string): KeyCondition | undefined {
  const comparison = comparisonOf(source, name);
  if (comparison) {
    const { name: key, operator, value } = comparison;
    const isKey = (key === "_id" || key === "_uuid") && (operator === "equal" || operator === "in");
    return isKey ? { source, key, value, many: operator === "in", exact: true } : undefined;
  }
  if (source.kind !== "operation" || source.operator !== "equal") return undefined;
  const same = sidesOf(source).find(([self, other]) => isVariable(self, name) && other.kind === "variable");
  if (!same || isVariable(same[1], name)) return undefined;
  // A node and an edge can have one `uuid`, so the elements are still compared.
  return { source, key: "_uuid", value: property(same[1], "_uuid"), many: false, exact: false };
}
