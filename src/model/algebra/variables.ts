/** Which variables a bound plan defines and uses. All of it relies on each name being defined once. */
import { expressionsOf } from "./children.js";
import type { Expression } from "./expression.js";
import type { PathPattern } from "./pattern.js";
import type { Plan } from "./plan.js";
import type { Hop, Round } from "./traversal.js";
import { operatorsOf, partsOf, subqueryPlansOf } from "./walk.js";

const present = (names: readonly (string | undefined)[]): string[] => names.filter((name) => name !== undefined);
const variablesOf = (items: readonly { readonly variable: string }[]): string[] => items.map((item) => item.variable);
const hopVariables = (hop: Hop): string[] => [hop.edge, hop.node];

/** The variables that an operator adds to its rows. */
export function definedBy(plan: Plan): string[] {
  switch (plan.kind) {
    case "scan":
    case "lookup":
    case "callAlgorithm":
      return [plan.variable];
    case "expand":
      return plan.into ? [plan.hop.edge] : hopVariables(plan.hop);
    case "repeat":
    case "search":
      return present([plan.into ? undefined : plan.to, plan.path]);
    case "searchChain":
      return plan.stages.flatMap(({ round, to, into, path }) =>
        present([path ?? round.hops[0]?.edge, into ? undefined : to]),
      );
    case "reach":
      return [plan.to];
    case "spread":
      return [plan.path];
    case "extend":
      return variablesOf(plan.bindings);
    case "unwind":
      return present([plan.variable, plan.position?.variable]);
    case "aggregate":
      return variablesOf([...plan.keys, ...plan.aggregates]);
    case "setOperation":
      return variablesOf(plan.columns ?? []);
    case "insert":
      return variablesOf([...plan.nodes, ...plan.edges]);
    case "callProcedure":
      return variablesOf(plan.yields ?? []);
    case "match":
      return plan.introduces ? [...plan.introduces] : [];
    default:
      return [];
  }
}

function roundVariables(round: Round): string[] {
  return present([round.first, ...round.hops.flatMap(hopVariables), round.previousEdge?.variable]);
}

/** The variables that only the operator's own conditions see. */
function localTo(plan: Plan): string[] {
  switch (plan.kind) {
    case "repeat":
    case "search":
      return roundVariables(plan.round);
    case "searchChain":
      return plan.stages.flatMap(({ round }) => roundVariables(round));
    case "reach":
      return plan.legs.flatMap((leg) => hopVariables(leg.hop));
    case "spread":
      return hopVariables(plan.hop);
    case "match":
      return plan.paths.flatMap(repeatedVariables);
    default:
      return [];
  }
}

function repeatedVariables(path: PathPattern): string[] {
  return path.elements.flatMap((element) =>
    element.kind === "repeated" ? present([...variablesOf(element.elements), element.previousEdge?.variable]) : [],
  );
}

/** The variables that an operator names outside its expressions. */
function namedBy(plan: Plan): readonly string[] {
  switch (plan.kind) {
    case "expand":
      return plan.into ? [plan.from, plan.hop.node] : [plan.from];
    case "repeat":
    case "search":
      return plan.into ? [plan.from, plan.to] : [plan.from];
    case "searchChain":
      return [plan.from, ...plan.stages.filter(({ into }) => into).map(({ to }) => to)];
    case "reach":
    case "spread":
      return [plan.from];
    case "selectPaths":
      return [plan.path];
    case "project":
    case "distinct":
      return plan.variables;
    case "aggregate":
      return plan.carried;
    case "setOperation":
      return (plan.columns ?? []).flatMap(({ left, right }) => [left, right]);
    case "insert":
      return plan.edges.flatMap(({ ends }) => (ends ? [ends.from, ends.to] : []));
    case "update":
      return plan.edits.map(({ target }) => target);
    case "match":
      return plan.paths.flatMap(({ elements }) => variablesOf(elements.filter((element) => element.kind === "node")));
    default:
      return [];
  }
}

export function localsIn(parts: readonly Expression[]): string[] {
  return parts.flatMap((part) => {
    if (part.kind === "reduce") return [part.accumulator, part.variable];
    return part.kind === "iterate" || part.kind === "let" ? [part.variable] : [];
  });
}

const namesIn = (parts: readonly Expression[]): string[] =>
  parts.flatMap((part) => (part.kind === "variable" ? [part.name] : []));

const ownParts = (plan: Plan): Expression[] => expressionsOf(plan).flatMap((expression) => partsOf(expression));

/** The variables that an operator itself reads. */
export function usedBy(operator: Plan): string[] {
  return [...namedBy(operator), ...namesIn(ownParts(operator))];
}

/** One entry for each place in the plan that reads a variable. */
export function variableUses(plan: Plan): string[] {
  return operatorsOf(plan).flatMap(usedBy);
}

/** Every variable that is defined anywhere in the plan. */
export function variablesWithin(plan: Plan): string[] {
  return operatorsOf(plan).flatMap((operator) => [
    ...definedBy(operator),
    ...localTo(operator),
    ...localsIn(ownParts(operator)),
  ]);
}

/** The planner asks again and again, and neither plans nor expressions ever change. */
const knownOuter = new WeakMap<Plan | Expression, readonly string[]>();

/** The variables that a plan takes from the row of the plan around it. */
export function outerVariables(plan: Plan): readonly string[] {
  const names = knownOuter.get(plan) ?? without(variableUses(plan), variablesWithin(plan));
  knownOuter.set(plan, names);
  return names;
}

/** The variables that an expression takes from its row. */
export function freeVariables(expression: Expression): readonly string[] {
  const known = knownOuter.get(expression);
  if (known) return known;
  const parts = partsOf(expression);
  const names = without([...namesIn(parts), ...subqueryPlansOf(expression).flatMap(outerVariables)], localsIn(parts));
  knownOuter.set(expression, names);
  return names;
}

/** The variables in the rows that a plan gives, outer ones aside. */
export function outputsOf(plan: Plan): string[] {
  switch (plan.kind) {
    case "start":
    case "scan":
    case "setOperation":
      return definedBy(plan);
    case "project":
      return [...new Set(plan.variables)];
    case "aggregate":
      return [...definedBy(plan), ...plan.carried];
    case "join":
      return [...outputsOf(plan.input), ...outputsOf(plan.other)];
    case "apply":
      return [...outputsOf(plan.input), ...(plan.mode === "effect" ? [] : outputsOf(plan.body))];
    default:
      return [...outputsOf(plan.input), ...definedBy(plan)];
  }
}

/** Every part of every expression in the plan. */
export function partsWithin(plan: Plan): Expression[] {
  return operatorsOf(plan).flatMap(ownParts);
}

/** The distinct `names` that are not among `excluded`. */
export function without(names: Iterable<string>, excluded: Iterable<string>): string[] {
  const kept = new Set(names);
  for (const name of excluded) kept.delete(name);
  return [...kept];
}
