import { allOf } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Direction } from "../../../model/algebra/pattern.js";
import type { Hop, Leg } from "../../../model/algebra/traversal.js";
import { errorAt, positionOf, present } from "../source.js";
import { directionOf, type Range, rangeOf } from "./arguments.js";
import {
  checkSignature,
  type Method,
  Methods,
  NO_ARGUMENT,
  ONE_ARGUMENT,
  OPTIONAL_ARGUMENT,
  type Signature,
} from "./chain.js";
import { addSearch, type ChainClause, declareAlias, limited, type Search } from "./clause.js";
import { type Chosen, choose, filterOf, findElements } from "./elements.js";
import type { Aliases } from "./scope.js";
import { nameOf } from "./syntax.js";
import { type Link, readTemplate } from "./template.js";

export const END_NODES: Signature = { takes: [0, 1], alias: true };

/** The methods of every statement that walks out from `src()`. */
export const WALKING = {
  src: END_NODES,
  depth: ONE_ARGUMENT,
  node_filter: OPTIONAL_ARGUMENT,
  edge_filter: OPTIONAL_ARGUMENT,
  direction: OPTIONAL_ARGUMENT,
  limit: ONE_ARGUMENT,
};

/** What those methods say about each step. */
export interface Walk {
  readonly hop: Hop;
  readonly depth: Range;
  readonly edgeIf?: Expression;
  readonly nodeIf?: Expression;
}

function newHop(direction: Direction, scope: Aliases): Hop {
  return { direction, edge: scope.hidden("edge"), node: scope.hidden("node") };
}

export function walkOf(methods: Pick<Methods<keyof typeof WALKING>, "get" | "require">, scope: Aliases): Walk {
  const hop = newHop(directionOf(methods.get("direction")), scope);
  return {
    hop,
    depth: rangeOf(present(methods.require("depth").arguments[0])),
    edgeIf: filterOf(methods.get("edge_filter"), hop.edge, scope),
    nodeIf: filterOf(methods.get("node_filter"), hop.node, scope),
  };
}

/** `spread().src().depth()`. */
export function spread(clause: ChainClause): void {
  checkSignature(clause.head, NO_ARGUMENT);
  const methods = new Methods(clause, WALKING);
  const source = choose(methods.require("src"), "node", clause.scope);
  const { hop, depth, edgeIf, nodeIf } = walkOf(methods, clause.scope);
  if (depth.max < 1 || (depth.min !== depth.max && depth.min !== 1)) {
    const message = "The depth of spread() is one number, and at least 1.";
    throw errorAt("INVALID_STATEMENT", message, methods.require("depth").syntax);
  }
  const path = declareAlias(clause) ?? clause.scope.hidden("path");
  const step = { from: source.variable, hop, depth: depth.max, edgeIf, nodeIf, path, at: source.at };
  addFromEach(clause, source, (input) => ({ kind: "spread", input, ...step }), methods.get("limit"));
}

/** `khop().src().depth()` and `khop().n().e().n()`. */
export function khop(clause: ChainClause): void {
  checkSignature(clause.head, NO_ARGUMENT);
  const [first, ...others] = clause.methods;
  if (first?.name.toLowerCase() === "n") {
    khopTemplate(clause, first, others);
    return;
  }
  const methods = new Methods(clause, WALKING);
  const source = choose(methods.require("src"), "node", clause.scope);
  const { hop, depth, edgeIf, nodeIf } = walkOf(methods, clause.scope);
  addReach(clause, source, [{ hop, ...depth, where: allOf([edgeIf, nodeIf]) }], methods.get("limit"));
}

function khopTemplate(clause: ChainClause, first: Method, others: readonly Method[]): void {
  const trailing = { limit: ONE_ARGUMENT };
  const { links, rest } = readTemplate(first, others, trailing);
  const last = links.at(-1);
  if (!last) throw errorAt("SYNTAX_ERROR", "A k-hop template needs at least one edge.", first.syntax);
  const lost = links.flatMap((link) => [link.edge.alias, link === last ? undefined : link.node.alias]).find(Boolean);
  if (lost)
    throw errorAt("INVALID_STATEMENT", "In a k-hop template, only the first and last nodes can have an alias.", lost);

  const methods = new Methods({ head: clause.head, methods: rest }, trailing);
  const source = choose(first, "node", clause.scope);
  const legs = links.map((link) => legOf(link, clause.scope));
  addReach(clause, source, legs, methods.get("limit"), last.node);
}

function legOf({ edge, direction, inner, steps, node }: Link, scope: Aliases): Leg {
  const hop = newHop(direction, scope);
  const edgeIf = filterOf(edge, hop.edge, scope);
  const endIf = filterOf(node, hop.node, scope);
  // A node that fails the filter of a single step is not visited, so a later step may still reach it.
  if (!steps) return { hop, min: 1, max: 1, where: allOf([edgeIf, endIf]) };
  return { hop, min: steps.min, max: steps.max, where: edgeIf, continueIf: filterOf(inner, hop.node, scope), endIf };
}

function addReach(clause: ChainClause, source: Chosen, legs: readonly Leg[], limit?: Method, end?: Method): void {
  const to = declareAlias(clause, "node") ?? clause.scope.hidden("node");
  if (end?.alias) clause.scope.declare(nameOf(end.alias), end.alias, { variable: to, element: "node" });
  const at = positionOf(clause.head.syntax);
  addFromEach(clause, source, (input) => ({ kind: "reach", input, from: source.variable, to, legs, at }), limit);
}

function addFromEach(clause: ChainClause, source: Chosen, search: Search, limit: Method | undefined): void {
  const fromEach = limited(search, limit);
  addSearch(clause, (input) => fromEach(findElements(input, "node", source)));
}
