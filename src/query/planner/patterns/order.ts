/** Turns the parts of a pattern into scans and traversals, in the order that the scheduler finds cheapest. */
import { extended, filtered, START } from "../../../model/algebra/build.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Branch } from "./branches.js";
import { chainOf, isChain } from "./chain.js";
import { PartialPlan } from "./partial-plan.js";
import { addPath, emptyPatternGraph, type Link, ownConditions, type SelectedLink, wholePath } from "./pattern-graph.js";
import { canCross, type Move, Scheduler } from "./schedule.js";
import { findKey, startAt, startAtEdge } from "./start.js";
import { crossEdge, crossRepeated } from "./traverse.js";

export function orderPatterns(draft: PartialPlan): Plan {
  draft.advance(draft.plan);
  for (settle(draft); draft.nodes.some((name) => !draft.bound.has(name)); ) {
    const { moves } = new Scheduler(draft).best(draft.context.estimator.of(draft.plan).rows);
    if (moves.length === 0) break;
    // What is settled on the way may bind more than the schedule knows of, and then a new one is made.
    for (const move of moves) if (!make(draft, move)) break;
  }
  const [stuck] = draft.links;
  if (stuck) {
    const message = "A repeated pattern cannot depend on the path that it is part of.";
    throw new HopgateError("INVALID_STATEMENT", message, stuck.pattern.at);
  }
  return filtered(draft.plan, draft.conditions);
}

/** Makes the moves that never add rows: looking up one node, and crossing a link whose ends are both bound. */
function settle(draft: PartialPlan): void {
  for (;;) {
    draft.context.effort.check();
    const single = draft.nodes.find((name) => !draft.bound.has(name) && findKey(draft, "node", name)?.many === false);
    if (single !== undefined) startAt(draft, "node", single);
    else if (!closeLink(draft)) return;
  }
}

function closeLink(draft: PartialPlan): boolean {
  const isBound = (name: string): boolean => draft.bound.has(name);
  const closed = draft.links.filter(({ from, to }) => isBound(from) && isBound(to));
  for (const link of closed.sort((a, b) => Number(a.kind !== "edge") - Number(b.kind !== "edge"))) {
    // The end that was bound first has the fewest different values in a batch.
    const order = [...draft.bound];
    const ways = order.indexOf(link.to) < order.indexOf(link.from) ? [true, false] : [false, true];
    const backwards = ways.find((way) => canCross(link, way, isBound));
    if (backwards === undefined) continue;
    cross(draft, link, backwards);
    return true;
  }
  return false;
}

/** Returns whether the move was still open. */
function make(draft: PartialPlan, move: Move): boolean {
  const isFree = (name: string): boolean => !draft.bound.has(name);
  if (move.kind === "startAtNode") {
    if (!isFree(move.name)) return false;
    startAt(draft, "node", move.name);
  } else if (move.kind === "startAtEdge") {
    if (!isFree(move.link.from) || !isFree(move.link.to)) return false;
    startAtEdge(draft, move.link);
  } else if (move.kind === "cross") {
    if (!draft.links.includes(move.link)) return false;
    cross(draft, move.link, move.backwards);
  } else {
    if (![...move.branch.variables].every(isFree)) return false;
    fold(draft, move.branch);
  }
  settle(draft);
  return true;
}

function cross(draft: PartialPlan, link: Link, backwards: boolean): void {
  draft.drop(link);
  if (link.kind === "edge") crossEdge(draft, link, backwards);
  else if (link.kind === "repeated") crossRepeated(draft, link, backwards);
  else crossSelected(draft, link, backwards);
}

/** Makes a nested plan of a branch. Nothing reads what it binds, so only the number of its rows matters. */
function fold(draft: PartialPlan, { root, links, conditions, needs }: Branch): void {
  const nodes = new Set([root, ...links.flatMap(({ from, to }) => [from, to])]);
  const patterns = { nodes, links: [...links], conditions: [...draft.take(conditions)], paths: [] };
  for (const link of links) draft.drop(link);
  draft.forget([...nodes].filter((name) => name !== root));
  const { estimator } = draft.context;
  const rows = (draft.use.runs ?? 1) * estimator.of(draft.plan).rows;
  const runs = Math.max(1, needs.length > 0 ? rows : Math.min(rows, estimator.populationOf(root)));
  const use = { ...draft.use, isNested: true, runs, isRead: () => false };
  const body = orderPatterns(new PartialPlan(draft.context, patterns, START, [root, ...needs], use));
  if (draft.use.rows === "distinct")
    draft.plan = filtered(draft.plan, [{ kind: "subquery", mode: "exists", plan: body }]);
  else draft.plan = { kind: "apply", input: draft.plan, mode: "inner", body };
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
  const use = { isNested: true, rows: "all", isRead: () => true } as const;
  const input = orderPatterns(new PartialPlan(draft.context, patterns, START, draft.bound, use));
  const body: Plan = { kind: "selectPaths", input, path: pattern.variable, selector };
  draft.advance({ kind: "apply", input: draft.plan, mode: "inner", body });
}
