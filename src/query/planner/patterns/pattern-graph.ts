import { conjuncts, HIDDEN_PREFIX, operation, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type {
  EdgePattern,
  NodePattern,
  PathMode,
  PathPattern,
  RepeatedPattern,
  Selector,
} from "../../../model/algebra/pattern.js";
import type { Binding, Match } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { GraphDefinition, SchemaDefinition } from "../../../model/catalog/catalog.js";
import { required } from "../../../model/errors/error.js";
import { groupsFor } from "../statistics/cardinality.js";
import type { Group, Statistics } from "../statistics/statistics.js";
import { possibleSchemas } from "./schemas.js";

interface Ends {
  readonly from: string;
  readonly to: string;
}

export interface EdgeLink extends Ends {
  readonly kind: "edge";
  readonly pattern: EdgePattern;
}

export interface RepeatedLink extends Ends {
  readonly kind: "repeated";
  readonly pattern: RepeatedPattern;
  readonly mode: PathMode;
  readonly selector?: Selector;
}

/** A path with a selector that is more than one repeated part. */
export interface SelectedLink extends Ends {
  readonly kind: "selected";
  readonly pattern: PathPattern & { readonly variable: string };
  readonly selector: Selector;
}

export type Link = EdgeLink | RepeatedLink | SelectedLink;

/** Patterns as unordered parts, from which the planner is free to pick. */
export interface PatternGraph {
  readonly nodes: Set<string>;
  readonly links: Link[];
  readonly conditions: Expression[];
  /** Path variables, each computed once its parts are bound. */
  readonly paths: Binding[];
}

export interface PatternContext {
  readonly graph: GraphDefinition;
  readonly statistics: Statistics;
  fresh(name: string): string;
}

/** Edges that are bound together: one edge, or the path of a repeated part. */
interface EdgeSet {
  readonly variable: string;
  readonly single: boolean;
  /** The schemas that they may have or, in a snapshot, the groups. */
  readonly kinds: ReadonlySet<SchemaDefinition | Group>;
}

/** An edge is compared with so many before it one by one, and with the rest in one condition, which keeps those few. */
const MOST_PAIRS = 8;

export function emptyPatternGraph(): PatternGraph {
  return { nodes: new Set(), links: [], conditions: [], paths: [] };
}

export function addMatch(patterns: PatternGraph, match: Match, context: PatternContext): void {
  const earlier: EdgeSet[] = [];
  for (const path of match.paths) {
    addPath(patterns, path, context);
    const own = edgeSetsOf(path, context.statistics);
    if (match.differentEdges) patterns.conditions.push(...own.flatMap((set) => apartFrom(set, earlier)));
    earlier.push(...own);
  }
  patterns.conditions.push(...conjuncts(match.where));
}

export function addPath(patterns: PatternGraph, path: PathPattern, context: PatternContext): void {
  if (path.selector && !isOneSearch(path)) {
    addSelected(patterns, path, path.selector, context);
    return;
  }
  for (const node of nodesOf(path)) patterns.nodes.add(node.variable);
  patterns.links.push(...linksOf(path));
  patterns.conditions.push(...ownConditions(path), ...modeConditions(path, context.statistics));
  if (path.variable !== undefined) patterns.paths.push({ variable: path.variable, value: wholePath(path) });
}

export function nodesOf(path: PathPattern): NodePattern[] {
  return path.elements.filter((element) => element.kind === "node");
}

export function linksOf(path: PathPattern): (EdgeLink | RepeatedLink)[] {
  const nodes = nodesOf(path);
  const links = path.elements.filter((element) => element.kind !== "node");
  return links.map((pattern, index) => {
    const ends = { from: required(nodes[index], "node").variable, to: required(nodes[index + 1], "node").variable };
    if (pattern.kind === "edge") return { kind: "edge", pattern, ...ends };
    return { kind: "repeated", pattern, mode: path.mode, selector: path.selector, ...ends };
  });
}

export function conditionsOf({ variable: name, labels, where, at }: NodePattern | EdgePattern): Expression[] {
  const labelTest: Expression[] = labels ? [{ kind: "hasLabel", subject: variable(name), labels, at }] : [];
  return [...labelTest, ...conjuncts(where)];
}

export function segmentOf(pattern: RepeatedPattern): string {
  return required(pattern.segment, "segment");
}

export function ownConditions(path: PathPattern): Expression[] {
  const ofElements = path.elements.flatMap((element) => (element.kind === "repeated" ? [] : conditionsOf(element)));
  return [...ofElements, ...conjuncts(path.where)];
}

/** A selector chooses for each pair of ends, so a condition on the ends alone holds the same before it as after. */
export function isOneSearch(path: PathPattern): boolean {
  const [, link, , ...rest] = path.elements;
  if (link?.kind !== "repeated" || rest.length > 0) return false;
  const used = ownConditions(path).flatMap(freeVariables);
  return !used.some((name) => name === link.segment || name === path.variable);
}

function addSelected(patterns: PatternGraph, path: PathPattern, selector: Selector, context: PatternContext): void {
  const nodes = nodesOf(path);
  const [first, last] = [required(nodes[0], "node"), required(nodes.at(-1), "node")];
  const pattern = { ...path, variable: path.variable ?? context.fresh(`${HIDDEN_PREFIX}path`), selector: undefined };
  patterns.links.push({ kind: "selected", from: first.variable, to: last.variable, pattern, selector });
  for (const end of [first, last]) {
    patterns.nodes.add(end.variable);
    const isOwn = (condition: Expression): boolean => freeVariables(condition).every((name) => name === end.variable);
    patterns.conditions.push(...conditionsOf(end).filter(isOwn));
  }
}

export function wholePath({ elements }: PathPattern): Expression {
  const parts = elements.flatMap((element, index) => {
    if (element.kind === "repeated") return [variable(segmentOf(element))];
    return elements[index - 1]?.kind === "repeated" ? [] : [variable(element.variable)];
  });
  return operation("matchedPath", parts);
}

/** A repeated part keeps to the mode by itself, which leaves the rules between parts. */
export function modeConditions(path: PathPattern, statistics: Statistics): Expression[] {
  const sets = edgeSetsOf(path, statistics);
  if (path.mode === "walk" || sets.length === 0 || (sets.length === 1 && !sets[0]?.single)) return [];
  if (path.mode === "acyclic") return [operation("isAcyclic", [wholePath(path)])];
  const trail = sets.flatMap((set, index) => apartFrom(set, sets.slice(0, index)));
  return path.mode === "simple" ? [...trail, operation("isSimple", [wholePath(path)])] : trail;
}

function edgeSetsOf(path: PathPattern, statistics: Statistics): EdgeSet[] {
  const kindsOf = (edge: EdgePattern): (SchemaDefinition | Group)[] =>
    statistics.source === "snapshot"
      ? groupsFor(statistics, "edge", edge.variable, conditionsOf(edge))
      : possibleSchemas(statistics.graph, "edge", edge.variable, conditionsOf(edge));
  const kinds = (elements: readonly (NodePattern | EdgePattern)[]): EdgeSet["kinds"] =>
    new Set(elements.filter((element) => element.kind === "edge").flatMap(kindsOf));
  return path.elements.flatMap((element): EdgeSet[] => {
    if (element.kind === "node") return [];
    if (element.kind === "edge") return [{ variable: element.variable, single: true, kinds: kinds([element]) }];
    return [{ variable: segmentOf(element), single: false, kinds: kinds(element.elements) }];
  });
}

function apartFrom(set: EdgeSet, others: readonly EdgeSet[]): Expression[] {
  const overlapping = others.filter((other) => [...other.kinds].some((kind) => set.kinds.has(kind)));
  const far = new Set(set.single ? overlapping.filter(({ single }) => single).slice(0, -MOST_PAIRS) : []);
  const pairs = overlapping.flatMap((other) => {
    if (far.has(other)) return [];
    const operands = [variable(other.variable), variable(set.variable)];
    if (set.single && other.single) return operation("notEqual", operands);
    return operation("not", [operation("sharesEdge", operands)]);
  });
  if (far.size === 0) return pairs;
  const earlier = operation(
    "list",
    [...far].map((other) => variable(other.variable)),
  );
  return [...pairs, operation("not", [operation("in", [variable(set.variable), earlier])])];
}
