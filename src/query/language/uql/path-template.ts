import { call, extended, filtered, literal, operation, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { PathPattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { positionOf } from "../source.js";
import type { Range } from "./arguments.js";
import { Methods, NO_ARGUMENT, ONE_ARGUMENT, optionalArgument } from "./chain.js";
import { addSearch, type ChainClause, declareAlias, limited, rowLimit, type Search } from "./clause.js";
import { type Chosen, choose, constrained, filterOf, findElements, match, nodePattern, unwound } from "./elements.js";
import { NO_PREDECESSOR, type Predecessor, type Predecessors } from "./references.js";
import type { Aliases } from "./scope.js";
import { type Link, readTemplate } from "./template.js";

const TRAILING = { no_circle: NO_ARGUMENT, limit: ONE_ARGUMENT };

/** A link as patterns, with what came last in it. */
interface Stretch {
  readonly elements: PathPattern["elements"];
  readonly choices: readonly Chosen[];
  readonly end: Chosen;
  readonly shortest: boolean;
  /** The predecessors of `end`. */
  readonly previous: Predecessors;
}

/** `n().e().n()`. */
export function pathTemplate(clause: ChainClause): void {
  const { scope, head } = clause;
  const template = readTemplate(head, clause.methods, TRAILING);
  const methods = new Methods({ head, methods: template.rest }, TRAILING);
  const none: Predecessors = { node: () => NO_PREDECESSOR, edge: () => NO_PREDECESSOR };
  const first = choose(template.first, "node", scope, { previous: none });
  const stretches: Stretch[] = [];
  for (const link of template.links) {
    const before = stretches.at(-1);
    stretches.push(stretchOf(link, before?.end ?? first, before?.previous ?? none, scope));
  }

  const options = { path: declareAlias(clause), acyclic: methods.has("no_circle"), scope };
  if (!rowLimit(optionalArgument(methods.get("limit")))) {
    addSearch(clause, searchFrom(first, stretches, options));
    return;
  }
  const found: Chosen = { variable: first.variable, given: true, at: first.at };
  const fromEach = limited(searchFrom(found, stretches, options), methods.get("limit"));
  addSearch(clause, (input) => fromEach(findElements(input, "node", first)));
}

function certain(name: string): Predecessor {
  return { value: variable(name), certain: true };
}

function stretchOf(link: Link, start: Chosen, before: Predecessors, scope: Aliases): Stretch {
  const { steps, direction } = link;
  if (steps) {
    const { pattern, previous } = repetition(link, steps, before, scope);
    const end = choose(link.node, "node", scope, { previous });
    return { elements: [pattern, nodePattern(end)], choices: [end], end, shortest: steps.shortest, previous };
  }
  const node = (): Predecessor => certain(start.variable);
  const edge = choose(link.edge, "edge", scope, { previous: { node, edge: before.edge } });
  const previous = { node, edge: () => certain(edge.variable) };
  const end = choose(link.node, "node", scope, { previous });
  const elements = [{ ...nodePattern(edge), kind: "edge", direction } as const, nodePattern(end)];
  return { elements, choices: [edge, end], end, shortest: false, previous };
}

/** `e().nf()[m:n]`, and the predecessors of the node after it. */
function repetition(
  link: Link,
  { min, max }: Range,
  before: Predecessors,
  scope: Aliases,
): { pattern: RepeatedPattern; previous: Predecessors } {
  const [from, edge, to] = [scope.hidden("node"), scope.hidden("edge"), scope.hidden("node")];
  let previousEdge: RepeatedPattern["previousEdge"];
  const edgeBefore = (): Predecessor => {
    const initial = before.edge();
    previousEdge ??= { variable: scope.hidden("previous"), initial: initial.value };
    return { value: variable(previousEdge.variable), certain: initial.certain };
  };
  const node = (): Predecessor => certain(from);
  const edgeIf = filterOf(link.edge, edge, scope, { node, edge: edgeBefore });
  const continueIf = filterOf(link.inner, to, scope, { node, edge: () => certain(edge) });

  const at = positionOf(link.edge.syntax);
  const elements: RepeatedPattern["elements"] = [
    { kind: "node", variable: from },
    { kind: "edge", direction: link.direction, ...constrained(edge, edgeIf), at },
    { kind: "node", variable: to },
  ];
  return {
    pattern: { kind: "repeated", elements, min, max, continueIf, previousEdge, at },
    previous: { node: () => lastOf(from, min, before.node), edge: () => lastOf(edge, min, before.edge) },
  };
}

/** The last of a repeated variable's values or, if there were no rounds, what came before. */
function lastOf(group: string, min: number, before: () => Predecessor): Predecessor {
  const last = operation("index", [variable(group), literal(-1n)]);
  if (min > 0) return { value: last, certain: true };
  const earlier = before();
  return { value: call("coalesce", [last, earlier.value]), certain: earlier.certain };
}

interface SearchOptions {
  readonly path?: string;
  readonly acyclic: boolean;
  readonly scope: Aliases;
}

function searchFrom(first: Chosen, stretches: readonly Stretch[], { path, acyclic, scope }: SearchOptions): Search {
  const choices = [first, ...stretches.flatMap((stretch) => stretch.choices)];
  const parts = partsOf(first, stretches).map(
    (part): PathPattern => ({ ...part, mode: acyclic ? "acyclic" : "trail" }),
  );
  const find = (input: Plan, paths: readonly PathPattern[]): Plan => match(unwound(input, choices), paths);
  if (parts.length === 1 || (!path && !acyclic)) {
    const paths = parts.map((part) => ({ ...part, variable: path }));
    return (input) => find(input, paths);
  }

  const named = parts.map((part) => ({ ...part, variable: scope.hidden("path") }));
  const joined = named
    .map((part) => variable(part.variable))
    .reduce((left, right): Expression => operation("concatenate", [left, right]));
  const whole = path ?? scope.hidden("path");
  const condition = acyclic ? operation("isAcyclic", [variable(whole)]) : undefined;
  return (input) => filtered(extended(find(input, named), [{ variable: whole, value: joined }]), [condition]);
}

/** A selector applies to a whole pattern, so each `[*:n]` becomes a pattern of its own. */
function partsOf(first: Chosen, stretches: readonly Stretch[]): Omit<PathPattern, "mode">[] {
  const parts: Omit<PathPattern, "mode">[] = [];
  let elements: PathPattern["elements"] = [nodePattern(first)];
  stretches.forEach((stretch, index) => {
    elements = [...elements, ...stretch.elements];
    const next = stretches[index + 1];
    if (next && !next.shortest && !stretch.shortest) return;
    parts.push({ elements, selector: stretch.shortest ? { lengths: 1 } : undefined, at: first.at });
    elements = [{ kind: "node", variable: stretch.end.variable }];
  });
  return parts.length > 0 ? parts : [{ elements, at: first.at }];
}
