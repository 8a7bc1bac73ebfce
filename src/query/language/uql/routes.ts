import { allOf, filtered, literal, operation, property, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { PathPattern, RepeatedPattern, Selector } from "../../../model/algebra/pattern.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { ExpressionContext } from "../generated/UqlParser.js";
import { positionOf } from "../source.js";
import { digitsIn, propertyNameOf } from "./arguments.js";
import {
  argument,
  checkSignature,
  type Method,
  Methods,
  NO_ARGUMENT,
  ONE_ARGUMENT,
  OPTIONAL_ARGUMENT,
  optionalArgument,
} from "./chain.js";
import { addSearch, type ChainClause, declareAlias, limited, rowLimit } from "./clause.js";
import { hasSchema } from "./conditions.js";
import { type Chosen, choose, constrained, findElements, match, nodePattern, unwound } from "./elements.js";
import { select } from "./flow.js";
import { END_NODES, WALKING, type Walk, walkOf } from "./neighbours.js";
import type { Aliases } from "./scope.js";

const SIGNATURES = {
  ...WALKING,
  dest: END_NODES,
  shortest: OPTIONAL_ARGUMENT,
  path_ascend: ONE_ARGUMENT,
  path_descend: ONE_ARGUMENT,
  no_circle: NO_ARGUMENT,
};

type RouteMethods = Methods<keyof typeof SIGNATURES>;

interface Ends {
  readonly source: Chosen;
  readonly destination: Chosen;
  /** Which pairs of them count. */
  readonly pairIf?: Expression;
}

/** `ab().src().dest().depth()`. */
export function ab(clause: ChainClause): void {
  checkSignature(clause.head, NO_ARGUMENT);
  const methods = new Methods(clause, SIGNATURES);
  const source = choose(methods.require("src"), "node", clause.scope);
  addRoutes(clause, methods, { source, destination: choose(methods.require("dest"), "node", clause.scope) });
}

/** `autonet()` is `ab()`, but without `dest()` it pairs the nodes of `src()` with each other. */
export function autonet(clause: ChainClause): void {
  checkSignature(clause.head, NO_ARGUMENT);
  const methods = new Methods(clause, SIGNATURES);
  if (methods.has("dest")) {
    ab(clause);
    return;
  }
  const [source, destination] = twoOf(methods.require("src"), clause);
  // A pair is searched once, unless the way there differs from the way back.
  const isOneWay = optionalArgument(methods.get("direction")) ?? methods.atMostOne("path_ascend", "path_descend");
  const uuids = [source, destination].map((end) => property(variable(end.variable), "_uuid"));
  addRoutes(clause, methods, { source, destination, pairIf: operation(isOneWay ? "notEqual" : "less", uuids) });
}

/** Two choices from the same set of nodes. An alias has one node in each row, so its rows are first made one list. */
function twoOf(method: Method, { scope, flow }: ChainClause): [Chosen, Chosen] {
  const other = choose({ ...method, alias: undefined }, "node", scope);
  if (!other.given || other.among) return [choose(method, "node", scope), other];

  const list = scope.hidden("nodes");
  const value: Expression = { kind: "call", name: "collect", operands: [variable(other.variable)], distinct: true };
  const gatheredAlias = scope.bind(list, { variable: list });
  gatheredAlias.retired = true;
  flow.add({
    nature: "whole",
    build: (input, later) => {
      const carried = later.filter((name) => name !== other.variable);
      const gathered = select(input, [{ variable: list, value }], carried);
      return unwound(gathered, [{ ...other, among: variable(list) }]);
    },
  });
  scope.use(gatheredAlias);
  return [choose(method, "node", scope), { variable: scope.hidden("node"), given: true, among: variable(list) }];
}

function addRoutes(clause: ChainClause, methods: RouteMethods, { source, destination, pairIf }: Ends): void {
  const { pattern, weight } = stepsOf(methods, walkOf(methods, clause.scope), clause.scope);
  const limit = optionalArgument(methods.get("limit"));
  const paths = (limit && Number(digitsIn(limit))) || undefined;
  const lengths = methods.has("shortest") ? 1 : undefined;
  const selector: Selector | undefined = paths || lengths ? { paths, lengths, weight } : undefined;
  const path = declareAlias(clause);
  const between = (from: Chosen, to: Chosen): PathPattern => ({
    variable: path,
    elements: [nodePattern(from), pattern, nodePattern(to)],
    mode: methods.has("no_circle") ? "simple" : "trail",
    selector,
    at: positionOf(clause.head.syntax),
  });
  if (paths || !rowLimit(limit)) {
    addSearch(clause, (input) => match(unwound(input, [source, destination]), [between(source, destination)], pairIf));
    return;
  }

  // A selector needs a count that is known now. Any other limit is applied to a search for each pair.
  const found = ({ variable }: Chosen): Chosen => ({ variable, given: true });
  const forEachPair = limited(
    (input) => match(input, [between(found(source), found(destination))]),
    methods.get("limit"),
  );
  const pairs = (input: Plan): Plan => findElements(findElements(input, "node", source), "node", destination);
  addSearch(clause, (input) => forEachPair(filtered(pairs(input), [pairIf])));
}

function stepsOf(methods: RouteMethods, walk: Walk, scope: Aliases): { pattern: RepeatedPattern; weight?: Expression } {
  const { hop, depth, edgeIf, nodeIf } = walk;
  const weighedBy = optionalArgument(methods.get("shortest"));
  const weight = weighedBy && edgeProperty(weighedBy, hop.edge);
  const trend = trendOf(methods, hop.edge, scope);
  const edge = constrained(hop.edge, allOf([edgeIf, weight?.schemaTest, trend?.condition]));
  const isUpperBound = methods.has("shortest") && depth.min === depth.max;
  const pattern: RepeatedPattern = {
    kind: "repeated",
    elements: [
      { kind: "edge", direction: hop.direction, ...edge },
      { kind: "node", variable: hop.node },
    ],
    min: isUpperBound ? Math.min(1, depth.min) : depth.min,
    max: depth.max,
    continueIf: nodeIf,
    previousEdge: trend && { variable: trend.previous, initial: literal(null) },
  };
  return { pattern, weight: weight?.value };
}

function edgeProperty(
  syntax: ExpressionContext,
  edge: string,
): { name: string; value: Expression; schemaTest?: Expression } {
  const { schema, property: name } = propertyNameOf(syntax);
  const at = positionOf(syntax);
  const schemaTest = schema === undefined ? undefined : hasSchema(variable(edge), schema, at);
  return { name, value: property(variable(edge), name, at), schemaTest };
}

/** `path_ascend()` and `path_descend()`: each edge has the property, and its value is beyond that of the one before. */
function trendOf(
  methods: RouteMethods,
  edge: string,
  scope: Aliases,
): { previous: string; condition?: Expression } | undefined {
  const choice = methods.atMostOne("path_ascend", "path_descend");
  if (!choice) return undefined;
  const { name, value, schemaTest } = edgeProperty(argument(choice.method), edge);
  const previous = scope.hidden("previous");
  const operator = choice.name === "path_ascend" ? "greater" : "less";
  const isBeyond = operation(operator, [value, property(variable(previous), name)], value.at);
  const hasValue = operation("not", [operation("isNull", [value])]);
  const isFirst = operation("isNull", [variable(previous)]);
  return { previous, condition: allOf([schemaTest, hasValue, operation("or", [isFirst, isBeyond])]) };
}
