import {
  allOf,
  extended,
  filtered,
  HIDDEN_PREFIX,
  operation,
  property,
  START,
  variable,
} from "../../../model/algebra/build.js";
import type { Expression, LabelExpression } from "../../../model/algebra/expression.js";
import type { Names } from "../../../model/algebra/restriction.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import { matchesLabels } from "../../../model/elements/access.js";
import type { ElementKind } from "../../../model/values/element.js";
import { allowsAll, type RowRules, type Target, type Test } from "./row-rules.js";

/** A variable of a bound plan that holds an element. */
export interface Subject {
  readonly kind: ElementKind;
  readonly variable: string;
  /** What the statement requires of its labels. */
  readonly labels: readonly LabelExpression[];
}

/** Writes the bound conditions under which a user's rules allow an element. Undefined means that they always do. */
export interface Conditions {
  readonly graph: GraphDefinition;
  /** By its own rules. An edge's ends are not looked at. */
  allow(test: Test, subject: Subject): Expression | undefined;
}

/** The parameter with the `_uuid`s of those elements of a target that pass a test. */
export function listName({ kind, label }: Target, test: Test): string {
  return `${HIDDEN_PREFIX}${test} ${kind} ${label}`;
}

/** The parameter with the `_uuid`s of all the elements of a kind that can be read. */
export function visibleName(kind: ElementKind): string {
  return `${HIDDEN_PREFIX}visible ${kind}`;
}

export function isListed(name: string, parameter: string): Expression {
  return operation("in", [property(variable(name), "_uuid"), { kind: "parameter", name: parameter }]);
}

/** The rules' own conditions, but for the `listed` targets, whose elements have been tested beforehand. */
export function ruleConditions(rules: RowRules, names: Names, listed: readonly Target[] = []): Conditions {
  const ofTarget = (target: Target, test: Test, subject: Subject): Expression | undefined => {
    const isOfTarget = hasLabel(rules, subject, target.label);
    if (isOfTarget === false || allowsAll(target, test)) return undefined;
    const condition = listed.includes(target)
      ? isListed(subject.variable, listName(target, test))
      : names.bind(target.conditions[test], subject.kind, subject.variable);
    if (isOfTarget) return condition;
    const labels = { kind: "not", operand: { kind: "label", name: target.label } } as const;
    return operation("or", [{ kind: "hasLabel", subject: variable(subject.variable), labels }, condition]);
  };
  return {
    graph: rules.graph,
    allow: (test, subject) => allOf(rules.targetsOf(subject.kind).map((each) => ofTarget(each, test, subject))),
  };
}

/** For a projection, which may be older than the graph and lack what the rules read. */
export function listConditions(rules: RowRules): Conditions {
  const hasOwnRules = (kind: ElementKind): boolean => rules.targetsOf(kind).some((each) => !allowsAll(each, "read"));
  return {
    graph: rules.graph,
    allow: (test, { kind, variable: name }) =>
      test === "read" && hasOwnRules(kind) ? isListed(name, visibleName(kind)) : undefined,
  };
}

/** Whether it can be read, which for an edge takes both its ends too. */
export function isVisible(subject: Subject, conditions: Conditions, names: Names): Expression | undefined {
  const own = conditions.allow("read", subject);
  if (subject.kind === "node") return own;
  const ends = (["source", "destination"] as const).map((end) => ({
    variable: names.fresh(`${HIDDEN_PREFIX}${end}`),
    value: operation(end, [variable(subject.variable)]),
  }));
  const ofEnds = allOf(
    ends.map((end) => conditions.allow("read", { kind: "node", variable: end.variable, labels: [] })),
  );
  return allOf([own, ofEnds && { kind: "subquery", mode: "exists", plan: filtered(extended(START, ends), [ofEnds]) }]);
}

/** Undefined if the statement leaves it open. */
function hasLabel({ graph }: RowRules, { kind, labels }: Subject, label: string): boolean | undefined {
  if (graph.open) return labels.some((test) => implies(test, label)) || undefined;
  const possible = schemasOf(graph, kind).filter(({ name }) => labels.every((test) => matchesLabels([name], test)));
  if (possible.every(({ name }) => name !== label)) return false;
  return possible.length === 1 || undefined;
}

function implies(test: LabelExpression, label: string): boolean {
  if (test.kind === "label") return test.name === label;
  return test.kind === "and" && test.operands.some((operand) => implies(operand, label));
}
