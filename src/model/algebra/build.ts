import type { Position } from "../errors/error.js";
import type { ElementKind } from "../values/element.js";
import type { Value } from "../values/value.js";
import type { Expression, Operator } from "./expression.js";
import type { PathPattern } from "./pattern.js";
import type { Binding, Plan, Select } from "./plan.js";

export const START: Plan = { kind: "start" };

/** Variables that no user wrote start with this. A front end refuses a user's name that does. */
export const HIDDEN_PREFIX = "~";

/** The parameter in which a session keeps the name of its user. */
export const SESSION_USER = `${HIDDEN_PREFIX}user`;

/** The parameter in which a session keeps the claims of its user's JWT, as a record. */
export const CLAIMS = `${HIDDEN_PREFIX}claims`;

export function isHidden(name: string): boolean {
  return name.startsWith(HIDDEN_PREFIX);
}

export function literal(value: Value, at?: Position): Expression {
  return { kind: "literal", value, at };
}

export function variable(name: string, at?: Position): Expression {
  return { kind: "variable", name, at };
}

export function property(subject: Expression, name: string, at?: Position): Expression {
  return { kind: "property", subject, name, at };
}

export function operation(operator: Operator, operands: readonly Expression[], at?: Position): Expression {
  return { kind: "operation", operator, operands, at };
}

export function call(name: string, operands: readonly Expression[], at?: Position): Expression {
  return { kind: "call", name, operands, at };
}

/** The conditions that must all hold for this one to. */
export function conjuncts(condition: Expression | undefined): Expression[] {
  if (!condition) return [];
  const isAnd = condition.kind === "operation" && condition.operator === "and";
  return isAnd ? condition.operands.flatMap(conjuncts) : [condition];
}

/** The conjunction of those conditions that are there, or undefined if none is. */
export function allOf(conditions: readonly (Expression | undefined)[]): Expression | undefined {
  const operands = conditions.flatMap(conjuncts);
  return operands.length > 1 ? operation("and", operands) : operands[0];
}

export function filtered(input: Plan, conditions: readonly (Expression | undefined)[]): Plan {
  const condition = allOf(conditions);
  return condition ? { kind: "filter", input, condition } : input;
}

export function extended(input: Plan, bindings: readonly Binding[]): Plan {
  return bindings.length > 0 ? { kind: "extend", input, bindings } : input;
}

/** A plain `RETURN` of these items. */
export function returning(input: Plan, items: readonly Binding[]): Select {
  return { kind: "select", input, star: false, items, distinct: false, orderBy: [] };
}

/** The pattern that binds `name` to each element with this label, once. */
export function everyElement(kind: ElementKind, name: string, label: string): PathPattern {
  const filler = { variable: name, labels: { kind: "label", name: label } } as const;
  return { mode: "trail", elements: [kind === "node" ? { kind, ...filler } : { kind, direction: "out", ...filler }] };
}
