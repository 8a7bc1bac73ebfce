import { allOf, literal, operation } from "../../../model/algebra/build.js";
import type { Expression, LabelExpression, Operator } from "../../../model/algebra/expression.js";
import type { Position } from "../../../model/errors/error.js";
import { present } from "../source.js";

/** What the operands of one test add to it. */
export interface Provisos {
  /** `@person.age > 3` also requires the schema. */
  readonly required: Expression[];
  /** A test of `prev_e` or `prev_n` is passed where there is none. */
  readonly waivers: Expression[];
}

const BOOLEAN_OPERATORS: ReadonlySet<Operator> = new Set<Operator>([
  "equal",
  "notEqual",
  "less",
  "lessOrEqual",
  "greater",
  "greaterOrEqual",
  "and",
  "or",
  "xor",
  "not",
  "isNull",
  "truthy",
  "in",
  "contains",
  "matchesPart",
]);

/** Any value as a condition. */
export function truthOf(value: Expression): Expression {
  const isBoolean =
    value.kind === "hasLabel" ||
    value.kind === "textSearch" ||
    (value.kind === "literal" && typeof value.value === "boolean") ||
    (value.kind === "operation" && BOOLEAN_OPERATORS.has(value.operator));
  return isBoolean ? value : operation("truthy", [value], value.at);
}

export function withProvisos(test: Expression, { required, waivers }: Provisos): Expression {
  const waived = waivers.length > 0 ? operation("or", [...waivers, test], test.at) : test;
  return required.length > 0 ? present(allOf([...required, waived])) : waived;
}

export function hasSchema(subject: Expression, schema: string | undefined, at?: Position): Expression {
  return schema === undefined
    ? literal(true, at)
    : { kind: "hasLabel", subject, labels: { kind: "label", name: schema, at }, at };
}

/** `@a || @b` becomes one test of labels, from which a search can start. */
export function anyOf(conditions: readonly Expression[], at?: Position): Expression {
  const tests = conditions.filter((condition) => condition.kind === "hasLabel");
  const subject = tests[0]?.subject;
  if (!subject || tests.length < conditions.length || tests.some((test) => test.subject !== subject)) {
    return operation("or", conditions, at);
  }
  const labels: LabelExpression = { kind: "or", operands: tests.map((test) => test.labels) };
  return { kind: "hasLabel", subject, labels, at };
}
