/** The sizes of a pattern's parts, by which its orders are compared. */

import { opposite } from "../../../model/algebra/direction.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import {
  conditionsAbout,
  connection,
  groupsFor,
  pathCount,
  population,
  scanCost,
  shareAmong,
} from "../statistics/cardinality.js";
import { listLength, shareOf } from "../statistics/selectivity.js";
import type { Group, Statistics } from "../statistics/statistics.js";
import type { PartialPlan } from "./partial-plan.js";
import { conditionsOf, type Link } from "./pattern-graph.js";
import { keyConditionOf } from "./predicates.js";

export interface NodeCost {
  readonly groups: readonly Group[];
  /** How many nodes it could be, and which share of them meet the conditions on it alone. */
  readonly size: number;
  readonly share: number;
}

/** Crossing a link from one of its ends, for each node there. */
export interface CrossingCost {
  /** The matches, before the conditions on the far end. */
  readonly rows: number;
  readonly work: number;
}

/** A condition that ties several variables together. */
export interface Tie {
  readonly condition: Expression;
  readonly names: readonly string[];
  readonly share: number;
}

export class CostModel {
  readonly #statistics: Statistics;
  readonly #nodes = new Map<string, NodeCost>();
  readonly #crossings = new Map<Link, readonly [forward: CrossingCost, backward: CrossingCost]>();
  /** By each variable that they name. */
  readonly #conditions = new Map<string, Expression[]>();

  constructor(draft: PartialPlan) {
    const { statistics, estimator } = draft.context;
    this.#statistics = statistics;
    for (const condition of draft.conditions) {
      for (const name of freeVariables(condition))
        (this.#conditions.get(name) ?? this.#conditions.set(name, []).get(name))?.push(condition);
    }
    const groups = new Map<string, readonly Group[]>(
      draft.nodes.map((name) => [
        name,
        estimator.groupsOf(name) ?? groupsFor(statistics, "node", name, this.own(name)),
      ]),
    );
    // An end with no label is still of one of the groups that its edges have.
    for (const link of draft.links) {
      if (link.kind !== "edge") continue;
      const found = connection(
        groups.get(link.from) ?? [],
        this.#edges(link.pattern),
        link.pattern.direction,
        groups.get(link.to) ?? [],
      );
      groups.set(link.from, found.near).set(link.to, found.far);
    }
    for (const [name, own] of groups) {
      const share = draft.bound.has(name) ? 1 : shareAmong(statistics, own, name, this.own(name));
      this.#nodes.set(name, { groups: own, size: population(own), share });
    }
  }

  node(name: string): NodeCost {
    return this.#nodes.get(name) as NodeCost;
  }

  /** Every condition that names the variable. */
  conditionsOn(name: string): readonly Expression[] {
    return this.#conditions.get(name) ?? [];
  }

  own(name: string): Expression[] {
    return conditionsAbout(name, this.conditionsOn(name));
  }

  tiesOf(name: string): Tie[] {
    return this.conditionsOn(name).flatMap((condition) => {
      const names = freeVariables(condition);
      return names.length > 1 ? [{ condition, names, share: shareOf(condition) }] : [];
    });
  }

  /** Finding an element by itself, with the conditions that are ready then. */
  start(
    kind: Group["kind"],
    name: string,
    isBound: (name: string) => boolean,
  ): CrossingCost & { readonly isPerRow: boolean } {
    const ready = this.conditionsOn(name).filter((each) =>
      freeVariables(each).every((other) => other === name || isBound(other)),
    );
    const key = ready
      .flatMap((each) => keyConditionOf(each, name) ?? [])
      .find((each) => kind === "node" || each.key === "_uuid");
    const keys = key && (key.many ? listLength(key.value) : 1);
    if (keys !== undefined) return { rows: keys, work: keys, isPerRow: true };
    const groups = groupsFor(this.#statistics, kind, name, ready);
    const rows = population(groups) * shareAmong(this.#statistics, groups, name, ready);
    const [once, perRow] = [this.own(name), ready].map((tests) => scanCost(this.#statistics, groups, name, tests)) as [
      number,
      number,
    ];
    return { rows, work: perRow, isPerRow: perRow < once };
  }

  crossing(link: Link, backwards: boolean): CrossingCost {
    const both = this.#crossings.get(link) ?? [this.#cross(link, false), this.#cross(link, true)];
    this.#crossings.set(link, both);
    return both[backwards ? 1 : 0];
  }

  #edges({ variable }: EdgePattern, conditions = this.own(variable)): Group[] {
    return groupsFor(this.#statistics, "edge", variable, conditions);
  }

  #cross(link: Link, backwards: boolean): CrossingCost {
    const [near, far] = (backwards ? [link.to, link.from] : [link.from, link.to]).map((name) => this.node(name)) as [
      NodeCost,
      NodeCost,
    ];
    if (link.kind === "edge") {
      const { variable, direction } = link.pattern;
      const edges = this.#edges(link.pattern);
      const degree =
        connection(near.groups, edges, backwards ? opposite(direction) : direction, far.groups).count / near.size;
      return { rows: degree * shareAmong(this.#statistics, edges, variable, this.own(variable)), work: degree + 1 };
    }
    const paths = this.#paths(
      link.kind === "repeated" ? [link.pattern] : link.pattern.elements,
      near.groups,
      backwards,
    );
    // Paths also end at nodes of other groups than the far end's.
    const reached = paths.groups.filter((group) => far.groups.includes(group));
    const rows = (paths.rows * population(reached)) / population(paths.groups);
    if (!link.selector) return { rows, work: paths.work };
    return { rows: Math.min(rows, far.size), work: Math.min(paths.work, population(this.#statistics.groups.edge)) };
  }

  #paths(
    elements: readonly (NodePattern | EdgePattern | RepeatedPattern)[],
    start: readonly Group[],
    backwards: boolean,
  ): CrossingCost & { readonly groups: readonly Group[] } {
    let [groups, rows, work] = [start, 1, 1];
    for (const element of backwards ? elements.toReversed() : elements) {
      if (element.kind === "repeated") {
        const round = this.#paths(element.elements, groups, backwards);
        work += rows * pathCount(round.rows, 1, element.max);
        [groups, rows] = [round.groups, rows * pathCount(round.rows, element.min, element.max)];
      } else if (element.kind === "edge") {
        const own = conditionsAbout(element.variable, conditionsOf(element));
        const edges = this.#edges(element, own);
        const found = connection(
          groups,
          edges,
          backwards ? opposite(element.direction) : element.direction,
          this.#statistics.groups.node,
        );
        rows *= (found.count / population(found.near)) * shareAmong(this.#statistics, edges, element.variable, own);
        [groups, work] = [found.far, work + rows];
      }
    }
    return { groups, rows, work };
  }
}
