/** Plans a path of several parts under a selector as one search. */
import { allOf, HIDDEN_PREFIX } from "../../../model/algebra/build.js";
import { opposite } from "../../../model/algebra/direction.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { PathPattern } from "../../../model/algebra/pattern.js";
import type { Round, SearchChain, Stage } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { PartialPlan } from "./partial-plan.js";
import { type EdgeLink, linksOf, ownConditions, type SelectedLink, segmentOf } from "./pattern-graph.js";
import { dependenciesOf, isReversible, roundOf } from "./round.js";
import { narrowHop } from "./schemas.js";

/**
 * Whether one search can match the path. It cannot if a part depends on what another part matched, because the search
 * remembers only where it stands.
 */
export function isChain(path: PathPattern, backwards: boolean, isBound: (name: string) => boolean): boolean {
  const links = linksOf(path);
  const junctions = links.map((link) => (backwards ? link.from : link.to)).filter((name) => !isBound(name));
  const elements = [...junctions, ...links.flatMap((link) => (link.kind === "edge" ? link.pattern.variable : []))];
  const isOnOneElement = (condition: Expression): boolean => {
    const [name, ...others] = freeVariables(condition).filter((used) => !isBound(used));
    return name === undefined || (others.length === 0 && elements.includes(name));
  };
  const isStage = links.every((link) => {
    if (link.kind === "edge") return true;
    const { pattern } = link;
    const isOneHop = pattern.elements.filter(({ kind }) => kind === "edge").length === 1;
    const canWalk = backwards ? isReversible(pattern) : !pattern.previousEdge;
    return isOneHop && canWalk && dependenciesOf(link).every(isBound);
  });
  const hasDistinctJunctions = new Set(junctions).size === junctions.length;
  return links.length > 0 && isStage && hasDistinctJunctions && ownConditions(path).every(isOnOneElement);
}

/** `conditions` are on the path's elements, each on one that is not bound yet. */
export function chainOf(
  draft: PartialPlan,
  { pattern, selector, from, to }: SelectedLink,
  backwards: boolean,
  conditions: readonly Expression[],
): SearchChain {
  const conditionsOn = (name: string): Expression[] =>
    draft.bound.has(name) ? [] : conditions.filter((condition) => freeVariables(condition).includes(name));
  const links = backwards ? linksOf(pattern).toReversed() : linksOf(pattern);
  const stages = links.map((link): Stage => {
    const far = backwards ? link.from : link.to;
    const end = { to: far, into: draft.bound.has(far), endIf: allOf(conditionsOn(far)) };
    if (link.kind === "edge") {
      return { ...end, min: 1, max: 1, round: edgeRound(draft, link, backwards, conditionsOn(link.pattern.variable)) };
    }
    const { min, max } = link.pattern;
    return { ...end, min, max, round: roundOf(link.pattern, backwards, draft.graph), path: segmentOf(link.pattern) };
  });
  const { mode, at } = pattern;
  return { kind: "searchChain", input: draft.plan, from: backwards ? to : from, stages, mode, selector, backwards, at };
}

function edgeRound(
  draft: PartialPlan,
  { pattern }: EdgeLink,
  backwards: boolean,
  conditions: readonly Expression[],
): Round {
  const [first, node] = [draft.context.fresh(`${HIDDEN_PREFIX}node`), draft.context.fresh(`${HIDDEN_PREFIX}node`)];
  const direction = backwards ? opposite(pattern.direction) : pattern.direction;
  const { hop, remaining } = narrowHop(draft.graph, { direction, edge: pattern.variable, node }, conditions);
  return { first, hops: [hop], where: allOf(remaining) };
}
