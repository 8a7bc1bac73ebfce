/** Works out what expressions read of elements, so that it can be loaded a batch at a time. */
import { expressionsOf, operandsOf } from "../../model/algebra/children.js";
import type { Expression, Subquery } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { OPERATORS } from "../../model/functions/operators.js";
import { findFunction } from "../../model/functions/registry.js";
import { isSystemProperty, NO_PROPERTIES, type Selection } from "../../model/values/element.js";
import { searchedProperties } from "./expressions/text-search.js";

export interface Need {
  readonly selection: Selection;
  /** An edge's `_from` and `_to`. */
  readonly ends: boolean;
}

/** Where in a row the elements that an expression reads come from: a variable, or the result of a subquery. */
export type Source = string | Subquery;

export type Needs = Map<Source, Need>;

export function addNeed(needs: Needs, source: Source, need: Need): void {
  needs.set(source, mergeNeeds(need, needs.get(source)));
}

export function mergeNeeds(first: Need, second: Need | undefined): Need {
  if (!second) return first;
  return { selection: mergeSelections(first.selection, second.selection), ends: first.ends || second.ends };
}

export function mergeSelections(first: Selection, second: Selection): Selection {
  if (first === "all" || second === "all") return "all";
  return second.every((name) => first.includes(name)) ? first : [...new Set([...first, ...second])];
}

export function needsOfOperators(operators: readonly Plan[], graph: GraphDefinition): Needs {
  return needsOf(operators.flatMap(expressionsOf), graph);
}

/** It errs on the side of loading: whatever is read of a computed value is read of all that it was computed from. */
export function needsOf(expressions: readonly Expression[], graph: GraphDefinition): Needs {
  const needs: Needs = new Map();
  const visit = (expression: Expression, inherited: Need | undefined): void => {
    if (expression.kind === "variable" || expression.kind === "subquery") {
      if (inherited) addNeed(needs, expression.kind === "variable" ? expression.name : expression, inherited);
      return;
    }
    const own = readBy(expression, graph);
    const need = own ? mergeNeeds(own, inherited) : inherited;
    const [first, ...rest] = bodyFirst(expression);
    if (first) visit(first, need);
    const ofLocals = takeLocals(expression, needs);
    for (const operand of rest) visit(operand, ofLocals ? mergeNeeds(ofLocals, need) : need);
  };
  for (const expression of expressions) visit(expression, undefined);
  return needs;
}

function bodyFirst(expression: Expression): readonly Expression[] {
  const operands = operandsOf(expression);
  return "body" in expression ? operands.toReversed() : operands;
}

/** What a body reads of its local variables, which take their values from the other operands. */
function takeLocals(expression: Expression, needs: Needs): Need | undefined {
  if (!("body" in expression)) return undefined;
  const names = expression.kind === "reduce" ? [expression.accumulator, expression.variable] : [expression.variable];
  const found = names.flatMap((name) => needs.get(name) ?? []);
  for (const name of names) needs.delete(name);
  return found.reduce<Need | undefined>((merged, need) => mergeNeeds(need, merged), undefined);
}

function readBy(expression: Expression, graph: GraphDefinition): Need | undefined {
  switch (expression.kind) {
    case "property":
      return expression.name === "_uuid" ? undefined : needFor([expression.name]);
    case "hasLabel":
      return graph.open ? needFor(NO_PROPERTIES) : undefined;
    case "textSearch":
      return needFor(searchedProperties(graph, expression.index));
    case "operation":
      // In a typed graph the `uuid` tells the schema.
      if (expression.operator === "schemaName" && !graph.open) return undefined;
      return needFor(OPERATORS[expression.operator].reads);
    case "call": {
      const declaration = findFunction(expression.name);
      return needFor(declaration?.kind === "scalar" ? declaration.reads : undefined);
    }
    default:
      return undefined;
  }
}

function needFor(reads: Selection | undefined): Need | undefined {
  if (reads === undefined) return undefined;
  if (reads === "all") return { selection: "all", ends: true };
  const selection = reads.filter((name) => !isSystemProperty(name));
  return { selection, ends: reads.includes("_from") || reads.includes("_to") };
}
