/** Crosses a link from an end that is bound. */
import { allOf } from "../../../model/algebra/build.js";
import { opposite } from "../../../model/algebra/direction.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Hop, Repeat } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { HopgateError } from "../../../model/errors/error.js";
import { cardinality, groupsFor, population } from "../statistics/cardinality.js";
import { isIndexed } from "../statistics/selectivity.js";
import type { PartialPlan } from "./partial-plan.js";
import { type EdgeLink, type RepeatedLink, segmentOf } from "./pattern-graph.js";
import { comparisonOf } from "./predicates.js";
import { roundOf } from "./round.js";
import { narrow, narrowHop, possibleSchemas } from "./schemas.js";
import { findKey, startAt } from "./start.js";

/** Up to this many edges, listing every path and testing where it ends costs little more than aiming for the end. */
export const SHORT_WALK = 3;
/** A search aims for its far ends if they are at most this share of the nodes. */
const FEW_ENDS = 0.02;
/** In memory one search outwards costs as much as a few from both ends. */
const FEW_ENDS_IN_MEMORY = 4;
/** Scanning this many nodes costs little beside a walk. */
const SMALL_SCHEMA = 20_000;

export function crossEdge(draft: PartialPlan, link: EdgeLink, backwards: boolean): void {
  const [from, node] = backwards ? [link.to, link.from] : [link.from, link.to];
  const { variable: edge, direction } = link.pattern;
  const plain: Hop = { direction: backwards ? opposite(direction) : direction, edge, node };
  const into = draft.bound.has(node);
  let hop: Hop;
  if (into) {
    const { schemaIds, remaining } = narrow(draft.graph, "edge", edge, draft.conditions);
    [hop, draft.conditions] = [{ ...plain, edgeSchemaIds: schemaIds }, remaining];
  } else {
    ({ hop, remaining: draft.conditions } = narrowHop(draft.graph, plain, draft.conditions));
  }
  draft.advance({ kind: "expand", input: draft.plan, from, hop, into, at: link.pattern.at });
}

export function crossRepeated(draft: PartialPlan, link: RepeatedLink, backwards: boolean): void {
  const [from, to] = backwards ? [link.to, link.from] : [link.from, link.to];
  const { pattern, mode, selector } = link;
  const { min, max, at } = pattern;
  if (selector?.weight && (min > 1 || Math.min(selector.paths ?? Infinity, selector.lengths ?? Infinity) !== 1)) {
    throw new HopgateError("UNSUPPORTED", "A weighted search finds only the lightest paths, of any length.", at);
  }
  const round = roundOf(pattern, backwards, draft.graph);
  const aims = selector !== undefined || (max ?? Infinity) * round.hops.length > SHORT_WALK;
  if (aims && !draft.bound.has(to) && hasFewMatches(draft, to)) startAt(draft, "node", to);

  const into = draft.bound.has(to);
  const walk = { input: draft.plan, from, to, into, round, min, max, mode, path: segmentOf(pattern), backwards, at };
  if (!selector && !(aims && into)) {
    const isWorthHinting = !into && (max ?? Infinity) * round.hops.length >= SHORT_WALK;
    draft.advance({ kind: "repeat", ...walk, wantedEnds: isWorthHinting ? wantedEnds(draft, to) : undefined });
    return;
  }
  const endIf = into ? undefined : allOf(draft.take(draft.readyWith(to)));
  draft.advance({ kind: "search", ...walk, selector: selector ?? {}, endIf });
}

function wantedEnds(draft: PartialPlan, name: string): Repeat["wantedEnds"] {
  const isOwn = (condition: Expression): boolean => freeVariables(condition).join() === name;
  const own = draft.readyWith(name).filter(isOwn);
  const compared = own.filter((condition) => comparisonOf(condition, name));
  const where = allOf(compared);
  if (!where || !hasFewMatches(draft, name)) return undefined;
  const schemas = possibleSchemas(draft.graph, "node", name, own);
  const isCheap = groupsFor(draft.context.statistics, "node", name, own).every(
    (group) =>
      group.size <= SMALL_SCHEMA ||
      compared.some((condition) => isIndexed(draft.graph, group, comparisonOf(condition, name)?.name ?? "")),
  );
  return isCheap ? { schemaIds: schemas.map(({ id }) => id), where } : undefined;
}

function hasFewMatches(draft: PartialPlan, name: string): boolean {
  if (findKey(draft, "node", name)) return true;
  const { statistics } = draft.context;
  const matches = cardinality(statistics, "node", name, draft.readyWith(name));
  return (
    matches <= (statistics.source === "snapshot" ? FEW_ENDS_IN_MEMORY : FEW_ENDS * population(statistics.groups.node))
  );
}
