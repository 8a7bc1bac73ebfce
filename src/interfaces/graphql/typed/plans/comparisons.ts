import { call, operation } from "../../../../model/algebra/build.js";
import type { Expression, Operator } from "../../../../model/algebra/expression.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import { isList, type Value } from "../../../../model/values/value.js";
import type { Comparability } from "../model/scalars.js";
import { and, FALSE, isNull, not, onlyIf, or } from "./logic.js";
import type { Input, PlanBuilder } from "./plan-builder.js";

export interface Comparison {
  readonly description: string;
  readonly needs: Comparability;
  /** Whether it takes one value of the field's type, or a list of them. */
  readonly takes: "one" | "many";
  build(subject: Expression, value: Value, draft: PlanBuilder): Expression;
}

type Comparisons = Readonly<Record<string, Comparison>>;
type Build = Comparison["build"];

function by(operator: Operator): Build {
  return (subject, value, draft) => operation(operator, [subject, draft.operand(value)]);
}

function calling(name: string): Build {
  return (subject, value, draft) => call(name, [subject, draft.operand(value)]);
}

const isAmong: Build = (subject, list, draft) => (itemsOf(list).length === 0 ? FALSE : by("in")(subject, list, draft));

const holds: Build = (list, item, draft) => {
  draft.countCondition();
  return operation("in", [draft.operand(item), list]);
};

function itemsOf(value: Value): readonly Value[] {
  return isList(value) ? value : [value];
}

export const VALUE_COMPARISONS: Comparisons = {
  eq: { description: "Equals.", needs: "equality", takes: "one", build: by("equal") },
  neq: { description: "Differs, and is not null.", needs: "equality", takes: "one", build: by("notEqual") },
  in: { description: "Equals one of these.", needs: "equality", takes: "many", build: isAmong },
  notIn: {
    description: "Equals none of these.",
    needs: "equality",
    takes: "many",
    build: (subject, list, draft) => not(isAmong(subject, list, draft)),
  },
  lt: { description: "Is less.", needs: "order", takes: "one", build: by("less") },
  lte: { description: "Is less or equal.", needs: "order", takes: "one", build: by("lessOrEqual") },
  gt: { description: "Is greater.", needs: "order", takes: "one", build: by("greater") },
  gte: { description: "Is greater or equal.", needs: "order", takes: "one", build: by("greaterOrEqual") },
  contains: { description: "Has this text in it.", needs: "text", takes: "one", build: by("contains") },
  containsInsensitive: {
    description: "Has this text in it, in any letter case.",
    needs: "text",
    takes: "one",
    build: (subject, text, draft) =>
      operation("contains", [call("lower", [subject]), call("lower", [draft.operand(text)])]),
  },
  startsWith: { description: "Starts with this text.", needs: "text", takes: "one", build: calling("starts_with") },
  endsWith: { description: "Ends with this text.", needs: "text", takes: "one", build: calling("ends_with") },
  matches: {
    description: "Some part of it matches this regular expression, in RE2 syntax.",
    needs: "text",
    takes: "one",
    build: by("matchesPart"),
  },
};

export const LIST_COMPARISONS: Comparisons = {
  eq: { description: "Has these items, in this order.", needs: "equality", takes: "many", build: by("equal") },
  contains: { description: "Has this item.", needs: "equality", takes: "one", build: holds },
  containsAll: {
    description: "Has each of these items.",
    needs: "equality",
    takes: "many",
    build: (list, items, draft) => and(itemsOf(items).map((item) => holds(list, item, draft))),
  },
  containsAny: {
    description: "Has one of these items or more.",
    needs: "equality",
    takes: "many",
    build: (list, items, draft) => or(itemsOf(items).map((item) => holds(list, item, draft))),
  },
};

/** A value that a filter is put to. */
export interface Compared {
  readonly value: Expression;
  readonly comparisons: Comparisons;
  /** It may be of any type, as a property of an open graph may. */
  readonly untyped?: boolean;
  read(input: unknown): Value;
}

export function compileComparisons(filter: Input, compared: Compared, draft: PlanBuilder): Expression {
  const { value, comparisons, untyped, read } = compared;
  const conditions = entriesOf(filter, draft).map(([name, operand]) => {
    if (name === "isNull") return operand ? isNull(value) : not(isNull(value));
    const { needs, build } = required(comparisons[name], "comparison");
    const asText = onlyIf({ kind: "isTyped", subject: value, type: { kind: "string" } }, value);
    return build(untyped && needs === "text" ? asText : value, read(operand), draft);
  });
  return and(conditions);
}

/** The conditions of a filter. A null is refused, because to pass over it would widen the filter without a word. */
export function entriesOf(filter: Input, draft: PlanBuilder): [string, unknown][] {
  const entries = Object.entries(filter);
  for (const [name, operand] of entries) {
    draft.countCondition();
    if (operand !== null) continue;
    const message = `"${name}" is null in a filter. Leave it out, or find nulls with isNull: true.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  return entries;
}
