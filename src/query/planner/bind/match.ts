import { allOf, filtered, HIDDEN_PREFIX, literal, operation, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, PathPattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import type { Match } from "../../../model/algebra/plan.js";
import { without } from "../../../model/algebra/variables.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { Binder, BoundPlan } from "./binder.js";
import { bindOptional } from "./expression.js";
import { checkLabels } from "./labels.js";
import { elementVariable, type Meaning, meaningOf, type Scope, variableMeaning, widen } from "./scope.js";
import { aboutElement } from "./text-search.js";

type Single = NodePattern | EdgePattern;
type Element = Single | RepeatedPattern;

/** The second half of binding something. Conditions wait for it, because they may use names that come later. */
type Pending<T> = (scope: Scope) => T;

/** Where the names of a pattern are declared: the whole match, or one round of a repeated part. */
interface Level {
  readonly scope: Map<string, Meaning>;
  readonly introduced: string[];
  /** In a round every node has a variable of its own, so a known name becomes a condition. */
  readonly inRound: boolean;
}

/** In a bound pattern, nodes alternate with edges or repeated parts, and every edge has a new variable. */
export function bindMatch(binder: Binder, match: Match, input: BoundPlan): BoundPlan {
  const level: Level = { scope: new Map(input.scope), introduced: [], inRound: false };
  const pending = match.paths.map((path) => declarePath(binder, path, level));
  const { scope, introduced } = level;
  const paths = pending.map((finish) => finish(scope));
  for (const path of paths) checkFinite(path);
  const where = bindOptional(binder, match.where, scope);
  const checked = filtered(
    input.plan,
    match.paths.flatMap((path) => kindChecks(path, input.scope)),
  );
  const plan: Match = { ...match, input: checked, paths, where, yields: undefined, introduces: introduced };
  const yielded = match.yields?.map((name) => [name, meaningOf(scope, name, match.at)] as const);
  return { plan, scope: yielded ? widen(input.scope, yielded) : scope };
}

/** A value that is not known to be an element is checked here, unless it is a node whose edges are followed. */
function kindChecks({ elements }: PathPattern, scope: Scope): Expression[] {
  const hasEdges = elements.some(({ kind }) => kind !== "node");
  const patterns = elements.flatMap((element) => {
    if (element.kind === "repeated") return element.elements;
    return element.kind === "node" && hasEdges ? [] : [element];
  });
  return patterns.flatMap((pattern) => {
    const meaning = scope.get(pattern.variable);
    if (meaning?.category !== "unknown") return [];
    return operation("requireElement", [meaning.value, literal(pattern.kind)], pattern.at);
  });
}

function checkFinite(path: PathPattern): void {
  const unbounded = path.elements.some((element) => element.kind === "repeated" && element.max === undefined);
  if (!unbounded || path.mode !== "walk" || path.selector) return;
  const message = "A walk with no upper bound has endless matches. Give it a bound, a path mode or a selector.";
  throw new HopgateError("INVALID_STATEMENT", message, path.at);
}

/** An unknown property is null elsewhere, but as a weight it would silently hide every path. */
function checkWeight({ graph }: Binder, weight: Expression | undefined): void {
  if (graph.open || weight?.kind !== "property") return;
  const names = schemasOf(graph, "edge").flatMap(({ properties }) => properties.map(({ name }) => name));
  if (!names.includes(weight.name)) throw unknownName("edge property", weight.name, names, weight.at);
}

function declarePath(binder: Binder, path: PathPattern, level: Level): Pending<PathPattern> {
  if (path.variable !== undefined && level.scope.has(path.variable)) {
    throw new HopgateError("INVALID_STATEMENT", `The path variable "${path.variable}" is already defined.`, path.at);
  }
  const name = path.variable === undefined ? undefined : introduce(binder, path.variable, "path", level);
  const roundNames = new Map<string, Meaning>();
  const elements = declareChain(binder, withoutEmptyMatch(path.elements), level, (repeated) =>
    declareRepeated(binder, repeated, level, roundNames),
  );
  return (scope) => {
    const bound = elements.map((finish) => finish(scope));
    checkWeight(binder, path.selector?.weight);
    const weight = path.selector?.weight && bindOptional(binder, path.selector.weight, widen(scope, roundNames));
    const selector = path.selector && { ...path.selector, weight };
    return { ...path, variable: name, elements: bound, where: bindOptional(binder, path.where, scope), selector };
  };
}

/** A path that is one repeated part and nothing else has no node to stand on when it is repeated zero times. */
function withoutEmptyMatch(elements: readonly Element[]): readonly Element[] {
  const [only, ...rest] = elements;
  return only?.kind === "repeated" && only.min === 0 && rest.length === 0 ? [{ ...only, min: 1 }] : elements;
}

function introduce(binder: Binder, name: string, category: "node" | "edge" | "path", level: Level): string {
  const unique = binder.define(level.scope, name, category);
  level.introduced.push(unique);
  return unique;
}

function introduceHidden(binder: Binder, category: "node" | "edge" | "path", level: Level): string {
  const unique = binder.fresh(`${HIDDEN_PREFIX}${category}`);
  level.introduced.push(unique);
  return unique;
}

function declareChain<Link>(
  binder: Binder,
  elements: readonly Element[],
  level: Level,
  declareLink: (repeated: RepeatedPattern) => Pending<Link>,
): Pending<Single | Link>[] {
  const chain: Pending<Single | Link>[] = [];
  let nodes: NodePattern[] = [];
  for (const element of elements) {
    if (element.kind === "node") {
      nodes.push(element);
      continue;
    }
    chain.push(declareElement(binder, "node", nodes, level));
    chain.push(element.kind === "edge" ? declareElement(binder, "edge", [element], level) : declareLink(element));
    nodes = [];
  }
  return [...chain, declareElement(binder, "node", nodes, level)];
}

/** One element from the patterns that describe it: none for an implied node, several for adjacent ones. */
function declareElement(
  binder: Binder,
  kind: Single["kind"],
  patterns: readonly Single[],
  level: Level,
): Pending<Single> {
  const [first] = patterns;
  const isKnown = (pattern: Single): boolean => level.scope.has(pattern.variable);
  const known = patterns.filter(isKnown).map(({ variable, at }) => elementVariable(level.scope, variable, [kind], at));
  const unknown = patterns.filter((pattern) => !isKnown(pattern)).map((pattern) => pattern.variable);

  let name = kind === "node" && !level.inRound ? known[0] : undefined;
  name ??= unknown[0] === undefined ? introduceHidden(binder, kind, level) : introduce(binder, unknown[0], kind, level);
  for (const alias of unknown) level.scope.set(alias, variableMeaning(name, kind));
  const self = variable(name);
  const identities = without(known, [name]).map((other) => operation("equal", [self, variable(other)]));

  const operands = patterns.flatMap((pattern) => pattern.labels ?? []);
  const labels = operands.length > 1 ? ({ kind: "and", operands } as const) : operands[0];
  if (labels) checkLabels(labels, kind, binder.graph);
  return (scope) => {
    const conditions = patterns.map((pattern) => aboutElement(pattern.where, pattern.variable));
    const where = allOf([...identities, ...conditions.map((condition) => bindOptional(binder, condition, scope))]);
    return { ...(first ?? { kind: "node" }), variable: name, labels, where };
  };
}

/** Adds the names of one round to `roundNames`, for a selector's weight to use. */
function declareRepeated(
  binder: Binder,
  repeated: RepeatedPattern,
  outer: Level,
  roundNames: Map<string, Meaning>,
): Pending<RepeatedPattern> {
  binder.carry(outer.scope);
  const level: Level = { scope: new Map(outer.scope), introduced: [], inRound: true };
  const chain = declareChain<never>(binder, repeated.elements, level, (nested) => {
    throw new HopgateError("UNSUPPORTED", "A repeated pattern cannot hold another.", nested.at);
  });
  if (chain.length === 1) {
    throw new HopgateError("INVALID_STATEMENT", "A repeated pattern must have an edge.", repeated.at);
  }
  const segment = introduceHidden(binder, "path", outer);
  const previous = repeated.previousEdge && binder.define(level.scope, repeated.previousEdge.variable, "edge");
  const locals = [...level.scope].filter(([name, meaning]) => outer.scope.get(name) !== meaning);
  for (const [name, meaning] of locals) roundNames.set(name, meaning);
  declareGroups(repeated, segment, outer.scope);

  return (scope) => {
    const inner = widen(scope, locals);
    const initial = bindOptional(binder, repeated.previousEdge?.initial, scope);
    return {
      ...repeated,
      segment,
      elements: chain.map((finish) => finish(inner)),
      where: bindOptional(binder, repeated.where, inner),
      continueIf: bindOptional(binder, repeated.continueIf, inner),
      previousEdge: previous === undefined ? undefined : { variable: previous, initial: required(initial, "edge") },
    };
  };
}

/** Outside its repeated part, each name of a round is the list of what it was in every round. */
function declareGroups({ elements }: RepeatedPattern, segment: string, scope: Map<string, Meaning>): void {
  const integer = (value: number): Expression => literal(BigInt(value));
  const stride = integer(elements.filter(({ kind }) => kind === "edge").length);
  let edgesBefore = 0;
  for (const { kind, variable: name } of elements) {
    if (!scope.has(name)) {
      const operands = [variable(segment), integer(edgesBefore), stride];
      scope.set(name, { value: operation(kind === "node" ? "groupNodes" : "groupEdges", operands), category: "group" });
    }
    if (kind === "edge") edgesBefore++;
  }
}
