/** Orders the parts of a pattern: from its most selective element, always along the link that adds the fewest rows. */
import { extended, filtered, START } from "../../../model/algebra/build.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import { cardinality, listLength, totalSize } from "./cardinality.js";
import { chainOf, isChain } from "./chain.js";
import { PartialPlan } from "./partial-plan.js";
import { addPath, emptyPatternGraph, type Link, ownConditions, type SelectedLink, wholePath } from "./pattern-graph.js";
import { dependenciesOf, isReversible } from "./round.js";
import { findKey, startAt, startAtEdge } from "./start.js";
import { crossEdge, crossRepeated } from "./traverse.js";

interface Move {
  readonly cost: number;
  make(): void;
}

/** How many times more rows a repeated part is taken to give than one edge. */
const REPEAT_GROWTH = 1000;
/** How much worse it is to start where a repeated part cannot be walked from. */
const WRONG_END = 1e6;
/** An edge scan wins a tie with a node scan, unless each edge may point either way and so matches twice. */
const EDGE_START = { out: 0.99, in: 0.99, both: 4 };

export function orderPatterns(draft: PartialPlan): Plan {
  draft.advance(draft.plan);
  for (let move = nextMove(draft); move; move = nextMove(draft)) move.make();
  const [stuck] = draft.links;
  if (stuck) {
    const message = "A repeated pattern cannot depend on the path that it is part of.";
    throw new HopgateError("INVALID_STATEMENT", message, stuck.pattern.at);
  }
  return filtered(draft.plan, draft.conditions);
}

function nextMove(draft: PartialPlan): Move | undefined {
  const unbound = draft.nodes.filter((name) => !draft.bound.has(name));
  // A look-up of one node never adds rows, and gives every link that ends there a target.
  const single = unbound.find((name) => findKey(draft, "node", name)?.many === false);
  if (single !== undefined) return { cost: 0, make: () => startAt(draft, "node", single) };
  return cheapest(draft.links.flatMap((link) => crossings(draft, link))) ?? cheapest(starts(draft, unbound));
}

function cheapest(moves: readonly Move[]): Move | undefined {
  return moves.reduce<Move | undefined>((best, move) => (best && best.cost <= move.cost ? best : move), undefined);
}

/** The share of all the elements of its kind that a variable is expected to match. */
function selectivity(draft: PartialPlan, kind: ElementKind, name: string): number {
  const { statistics } = draft.context;
  const key = findKey(draft, kind, name);
  if (key) return (key.many ? listLength(key.value) : 1) * Number.EPSILON;
  return cardinality(statistics, kind, name, draft.readyWith(name)) / totalSize(statistics, kind);
}

function crossings(draft: PartialPlan, link: Link): Move[] {
  const order = [...draft.bound];
  // With both ends bound, the one that was bound first has the fewest different values in a batch.
  const isBackwardsFirst = draft.bound.has(link.to) && order.indexOf(link.to) < order.indexOf(link.from);
  return (isBackwardsFirst ? [true, false] : [false, true]).flatMap((backwards): Move[] => {
    const [near, far] = backwards ? [link.to, link.from] : [link.from, link.to];
    if (!draft.bound.has(near) || !canCross(draft, link, backwards)) return [];
    const reached = draft.bound.has(far) ? Number.EPSILON : selectivity(draft, "node", far);
    const growth = link.kind === "edge" ? selectivity(draft, "edge", link.pattern.variable) : REPEAT_GROWTH;
    return [{ cost: growth * reached, make: () => cross(draft, link, backwards) }];
  });
}

function canCross(draft: PartialPlan, link: Link, backwards: boolean): boolean {
  if (link.kind !== "repeated") return true;
  return (!backwards || isReversible(link.pattern)) && dependenciesOf(link).every((name) => draft.bound.has(name));
}

function cross(draft: PartialPlan, link: Link, backwards: boolean): void {
  draft.drop(link);
  if (link.kind === "edge") crossEdge(draft, link, backwards);
  else if (link.kind === "repeated") crossRepeated(draft, link, backwards);
  else crossSelected(draft, link, backwards);
}

/** Where one search cannot match the path, its matches are listed, and then chosen from. */
function crossSelected(draft: PartialPlan, link: SelectedLink, backwards: boolean): void {
  const { pattern, selector } = link;
  const onFarEnd = draft.take(draft.readyWith(backwards ? link.from : link.to));
  if (!selector.weight && isChain(pattern, backwards, (name) => draft.bound.has(name))) {
    const conditions = [...ownConditions(pattern), ...onFarEnd];
    const ready = conditions.filter((condition) => draft.isReady(condition));
    draft.advance(filtered(draft.plan, ready));
    const path = { variable: pattern.variable, value: wholePath(pattern) };
    draft.advance(extended(chainOf(draft, link, backwards, conditions), [path]));
    return;
  }
  const patterns = emptyPatternGraph();
  addPath(patterns, pattern, draft.context);
  patterns.conditions.push(...onFarEnd);
  const input = orderPatterns(new PartialPlan(draft.context, patterns, START, draft.bound, true));
  const body: Plan = { kind: "selectPaths", input, path: pattern.variable, selector };
  draft.advance({ kind: "apply", input: draft.plan, mode: "inner", body });
}

function starts(draft: PartialPlan, unbound: readonly string[]): Move[] {
  const atNodes = unbound.map((name) => ({
    cost: selectivity(draft, "node", name) * (isWrongEnd(draft, name) ? WRONG_END : 1),
    make: () => startAt(draft, "node", name),
  }));
  const atEdges = draft.links.flatMap((link): Move[] => {
    if (link.kind !== "edge" || link.from === link.to) return [];
    const cost = edgeSelectivity(draft, link.pattern.variable) * EDGE_START[link.pattern.direction];
    return [{ cost, make: () => startAtEdge(draft, link) }];
  });
  return [...atNodes, ...atEdges];
}

/** Starting at a node reads only edges of the right schemas too, so an edge's schema is no reason to start at it. */
function edgeSelectivity(draft: PartialPlan, name: string): number {
  const { statistics } = draft.context;
  const labelTests = draft.readyWith(name).filter((condition) => condition.kind === "hasLabel");
  const ofSchemas = cardinality(statistics, "edge", name, labelTests) / totalSize(statistics, "edge");
  return ofSchemas === 0 ? 0 : selectivity(draft, "edge", name) / ofSchemas;
}

function isWrongEnd(draft: PartialPlan, name: string): boolean {
  return draft.links.some((link) => {
    if (link.kind !== "repeated" || link.to !== name || draft.bound.has(link.from)) return false;
    return !isReversible(link.pattern) || dependenciesOf(link).includes(link.from);
  });
}
