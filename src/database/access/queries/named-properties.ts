import { conjuncts } from "../../../model/algebra/build.js";
import { expressionsOf, operandsOf } from "../../../model/algebra/children.js";
import type { Expression, LabelExpression, PropertyAccess, TextSearch } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Query } from "../../../model/algebra/statement.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import { matchesLabels } from "../../../model/elements/access.js";
import { HopgateError } from "../../../model/errors/error.js";
import { bind } from "../../../query/planner/bind/plan.js";
import type { GraphView } from "../graph-view.js";
import { labelTestsOn, type Origin, Origins, withTests } from "./origins.js";

const passed = new WeakMap<GraphView, WeakSet<Plan>>();

/**
 * Refuses a query that names a property which the user cannot read, on anything that may be an element that has it.
 * This makes the refusal clear, and independent of the data. What keeps the values away is the masked source.
 */
export function checkNamedProperties({ plan: written }: Query, view: GraphView): void {
  const known = passed.get(view) ?? new WeakSet<Plan>();
  if (known.has(written)) return;
  const { plan } = bind(written, view.graph);
  const origins = new Origins(plan);
  const visit = (expression: Expression, given: readonly Expression[]): void => {
    if (expression.kind === "textSearch") checkTextSearch(expression, origins, view);
    if (expression.kind === "property") checkProperty(expression, given, origins, view);
    for (const [operand, conditions] of guardedOperands(expression)) visit(operand, [...given, ...conditions]);
  };
  for (const expression of operatorsOf(plan).flatMap(expressionsOf)) visit(expression, []);
  passed.set(view, known.add(written));
}

/** Each operand, with the label tests that hold wherever its value matters. */
function guardedOperands(expression: Expression): (readonly [Expression, readonly Expression[]])[] {
  const labelTests = (condition: Expression): Expression[] =>
    conjuncts(condition).filter(({ kind }) => kind === "hasLabel");
  if (expression.kind === "case") {
    const branches = expression.branches.flatMap(({ condition, result }) => [
      [condition, []] as const,
      [result, labelTests(condition)] as const,
    ]);
    return [...branches, [expression.otherwise, []]];
  }
  const tests = expression.kind === "operation" && expression.operator === "and" ? labelTests(expression) : [];
  return operandsOf(expression).map((operand) => [operand, tests]);
}

function checkProperty(access: PropertyAccess, given: readonly Expression[], origins: Origins, view: GraphView): void {
  const { subject, name, at } = access;
  if (name.startsWith("_")) return;
  const tests = subject.kind === "variable" ? labelTestsOn(subject.name, given) : [];
  for (const origin of origins.of(subject)) {
    for (const labels of ownersAmong(withTests(origin, tests), name, view)) {
      view.require("read", origin.kind, labels, name, at);
    }
  }
}

/** In an open graph, an element is taken to have the labels that the query names, or else any one. */
function ownersAmong({ kind, tests }: Origin, property: string, view: GraphView): (readonly string[])[] {
  const named = view.graph.open ? [...new Set(tests.flatMap(labelsIn))] : [];
  const owners = [
    ...view.ownersOf(kind, property),
    ...named.map((label) => [label]),
    ...(named.length > 1 ? [named] : []),
  ];
  return owners.filter((labels) => tests.every((test) => matchesLabels(labels, test)));
}

function labelsIn(test: LabelExpression): string[] {
  if (test.kind === "label") return [test.name];
  return test.kind === "and" || test.kind === "or" ? test.operands.flatMap(labelsIn) : [];
}

function checkTextSearch({ index: name, subject, at }: TextSearch, origins: Origins, view: GraphView): void {
  const kinds = subject ? origins.of(subject).map(({ kind }) => kind) : [];
  const isHidden = view.graph.indexes.some(
    (index) =>
      index.type === "fulltext" &&
      index.name === name &&
      (kinds.length === 0 || kinds.includes(index.kind)) &&
      !view.definition.indexes.includes(index),
  );
  if (!isHidden) return;
  throw new HopgateError("FORBIDDEN", `The full-text index "${name}" holds a property that you may not read.`, at);
}
