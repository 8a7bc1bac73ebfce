/** How many elements a variable can stand for, and how many edges lead from some to others. */
import type { Expression, LabelExpression } from "../../../model/algebra/expression.js";
import type { Direction } from "../../../model/algebra/pattern.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { matchesLabels } from "../../../model/elements/access.js";
import type { ElementKind } from "../../../model/values/element.js";
import { isLabelTest } from "../patterns/predicates.js";
import { possibleSchemas } from "../patterns/schemas.js";
import { isSought, shareIn } from "./selectivity.js";
import { type Group, type Statistics, sizeOf } from "./statistics.js";

/** An unbounded part is taken to be walked this deep. */
const ASSUMED_DEPTH = 8;

/** Those of the conditions that are about one variable alone. */
export function conditionsAbout(name: string, conditions: readonly Expression[]): Expression[] {
  return conditions.filter((condition) => {
    const names = freeVariables(condition);
    return names.length === 1 && names[0] === name;
  });
}

/** The groups whose elements could meet the conditions. */
export function groupsFor(
  { graph, groups }: Statistics,
  kind: ElementKind,
  name: string,
  conditions: readonly Expression[],
  schemaIds?: readonly number[],
): Group[] {
  const possible = possibleSchemas(graph, kind, name, conditions).map(({ id }) => id);
  const tests = conditions.flatMap((condition): LabelExpression[] =>
    isLabelTest(condition, name) ? [condition.labels] : [],
  );
  const all = groups[kind].filter(
    ({ schemaId }) => possible.includes(schemaId) && (schemaIds?.includes(schemaId) ?? true),
  );
  const known = all.filter(({ labels }) => labels && tests.every((test) => matchesLabels(labels, test)));
  return known.length > 0 && tests.length > 0 ? known : [...known, ...all.filter(({ labels }) => !labels)];
}

/** Never zero, so that conditions still tell the starts apart in a graph that was empty when it was measured. */
export function population(groups: readonly Group[]): number {
  return sizeOf(groups) + 1;
}

/** The share of the groups' elements that meet the conditions, each of which must name the variable. */
export function shareAmong(
  { graph }: Statistics,
  groups: readonly Group[],
  name: string,
  conditions: readonly Expression[],
): number {
  const weights = groups.map(({ size }) => size + 1 / groups.length);
  const shares = groups.map((group) =>
    conditions.reduce((share, each) => share * shareIn(graph, group, name, each), 1),
  );
  return groups.length === 0
    ? 1
    : shares.reduce((sum, share, at) => sum + share * (weights[at] as number), 0) / population(groups);
}

/** Roughly how many elements meet those of the conditions that are about the variable. */
export function cardinality(
  statistics: Statistics,
  kind: ElementKind,
  name: string,
  conditions: readonly Expression[],
): number {
  const own = conditions.filter((condition) => freeVariables(condition).includes(name));
  const groups = groupsFor(statistics, kind, name, own);
  return population(groups) * shareAmong(statistics, groups, name, own);
}

/** How many elements are read to find those that meet the conditions. */
export function scanCost(
  statistics: Statistics,
  groups: readonly Group[],
  name: string,
  conditions: readonly Expression[],
): number {
  return groups.reduce((cost, group) => {
    const sought = conditions.filter((condition) => isSought(statistics, group, name, condition));
    return cost + (group.size + 1) * shareAmong(statistics, [group], name, sought);
  }, 1);
}

/** The edges that lead from some groups of nodes to others. */
export interface Connection {
  readonly count: number;
  /** The groups that have any of them. */
  readonly near: readonly Group[];
  readonly far: readonly Group[];
}

export function connection(
  near: readonly Group[],
  edges: readonly Group[],
  direction: Direction,
  far: readonly Group[],
): Connection {
  const ways = direction === "both" ? 2 : 1;
  if (edges.some(({ ends }) => !ends)) return { count: ways * population(edges), near, far };
  const [mayLeave, mayArrive] = [new Set(near), new Set(far)];
  const [left, reached] = [new Set<Group>(), new Set<Group>()];
  let count = 0;
  const add = (from: Group, to: Group, some: number): void => {
    if (!mayLeave.has(from) || !mayArrive.has(to)) return;
    count += some;
    left.add(from);
    reached.add(to);
  };
  for (const { source, target, count: some } of edges.flatMap(({ ends }) => ends ?? [])) {
    if (direction !== "in") add(source, target, some);
    if (direction !== "out") add(target, source, some);
  }
  return count === 0 ? { count: 0.5, near, far } : { count, near: [...left], far: [...reached] };
}

/** How many paths of `min` to `max` rounds leave a node, if one round multiplies them by `growth`. */
export function pathCount(growth: number, min: number, max: number | undefined): number {
  const deepest = Math.min(max ?? min + ASSUMED_DEPTH, min + 4 * ASSUMED_DEPTH);
  let count = 0;
  for (let length = min; length <= deepest; length++) count += growth ** length;
  return Math.min(count, 1e30);
}
