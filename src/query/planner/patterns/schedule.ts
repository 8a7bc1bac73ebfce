/**
 * Finds a cheap order for the parts of a pattern, by dynamic programming over the sets of nodes that are bound. It
 * keeps only so many sets of each size as its budget allows, so for a large pattern it turns into a greedy search.
 */
import { type Branch, Branches } from "./branches.js";
import { CostModel, type Tie } from "./cost-model.js";
import type { PartialPlan } from "./partial-plan.js";
import type { EdgeLink, Link } from "./pattern-graph.js";
import { isLabelTest } from "./predicates.js";
import { dependenciesOf, isReversible } from "./round.js";

export type Move =
  | { readonly kind: "startAtNode"; readonly name: string }
  | { readonly kind: "startAtEdge"; readonly link: EdgeLink }
  | { readonly kind: "cross"; readonly link: Link; readonly backwards: boolean }
  | { readonly kind: "fold"; readonly branch: Branch };

export interface Schedule {
  readonly moves: readonly Move[];
  readonly cost: number;
  readonly rows: number;
}

interface State extends Schedule {
  /** The variables that the moves have bound or folded away, a bit for each. */
  readonly done: bigint;
  readonly nodeCount: number;
}

/** How many moves are tried for one pattern, about. */
const MOST_TRIES = 6000;
/** How much worse it is to start where a repeated part cannot be walked from. */
const WRONG_END = 1e6;
/** An edge scan wins a tie with a node scan, unless each edge may point either way and so matches twice. */
const EDGE_START = { out: 0.99, in: 0.99, both: 4 };
/** Counting a branch is never slower than listing it, so it wins a tie too. */
const FOLDING = 0.9;

export function canCross(link: Link, backwards: boolean, isBound: (name: string) => boolean): boolean {
  return (
    link.kind !== "repeated" || ((!backwards || isReversible(link.pattern)) && dependenciesOf(link).every(isBound))
  );
}

export class Scheduler {
  readonly #model: CostModel;
  readonly #branches: Branches | undefined;
  readonly #bits = new Map<string, bigint>();
  readonly #linksAt = new Map<string, Link[]>();
  readonly #ties = new Map<string, readonly Tie[]>();
  readonly #unbound: readonly string[];

  constructor(private readonly draft: PartialPlan) {
    this.#model = new CostModel(draft);
    this.#unbound = draft.nodes.filter((name) => !draft.bound.has(name));
    for (const name of [...this.#unbound, ...draft.links.map(variableOf)])
      this.#bits.set(name, 1n << BigInt(this.#bits.size));
    for (const link of draft.links) {
      for (const end of new Set([link.from, link.to]))
        this.#linksAt.set(end, [...(this.#linksAt.get(end) ?? []), link]);
    }
    this.#branches = draft.mayFold
      ? new Branches(draft, this.#model, (name) => this.#linksAt.get(name) ?? [])
      : undefined;
  }

  /** It binds every node, unless a repeated part depends on something that no move gives. */
  best(inputRows: number): Schedule {
    const size = this.#unbound.length;
    const width = Math.max(1, Math.floor(Math.min(MOST_TRIES, this.draft.context.effort.left) / (size * (size + 1))));
    const levels = Array.from({ length: size + 1 }, () => new Map<bigint, State>());
    let furthest: State = { moves: [], cost: 0, rows: inputRows, done: 0n, nodeCount: 0 };
    levels[0]?.set(0n, furthest);
    for (const level of levels) {
      this.draft.context.effort.check();
      const states = [...level.values()].sort((a, b) => a.cost + a.rows - (b.cost + b.rows)).slice(0, width);
      furthest = states[0] ?? furthest;
      for (const next of states.flatMap((state) => this.#successors(state))) {
        this.draft.context.effort.left--;
        const rival = levels[next.nodeCount]?.get(next.done);
        if (!rival || next.cost + next.rows < rival.cost + rival.rows) levels[next.nodeCount]?.set(next.done, next);
      }
    }
    return furthest;
  }

  #isBound(name: string, done: bigint): boolean {
    const bit = this.#bits.get(name);
    return bit === undefined ? this.draft.bound.has(name) : (done & bit) !== 0n;
  }

  #successors(state: State): State[] {
    const isBound = (name: string): boolean => this.#isBound(name, state.done);
    const onward = this.draft.links.flatMap((link) => {
      const backwards = !isBound(link.from);
      const isOpen = isBound(link.from) !== isBound(link.to) && canCross(link, backwards, isBound);
      return isOpen ? [this.#cross(state, link, backwards), ...this.#fold(state, link, backwards)] : [];
    });
    if (onward.length > 0) return onward;
    const atEdges = this.draft.links.flatMap((link) =>
      link.kind === "edge" && link.from !== link.to && !isBound(link.from) && !isBound(link.to)
        ? this.#startAtEdge(state, link)
        : [],
    );
    return [...atEdges, ...this.#unbound.flatMap((name) => (isBound(name) ? [] : this.#startAtNode(state, name)))];
  }

  #startAtNode(state: State, name: string): State {
    const isBound = (other: string): boolean => this.#isBound(other, state.done);
    const { rows, work, isPerRow } = this.#model.start("node", name, isBound);
    const isWrongEnd = (this.#linksAt.get(name) ?? []).some(
      (link) =>
        link.kind === "repeated" &&
        link.to === name &&
        !isBound(link.from) &&
        !canCross(link, true, (each) => each !== link.from),
    );
    const { size, share } = this.#model.node(name);
    // Of the nodes that a scan gives, only those of the groups that have the pattern's edges go on.
    const useful = isPerRow ? rows : Math.min(rows, size * share);
    const cost = ((isPerRow ? state.rows : 1) * work + state.rows * rows) * (isWrongEnd ? WRONG_END : 1);
    return this.#after(
      state,
      { kind: "startAtNode", name },
      { nodes: [name], links: [] },
      cost,
      state.rows * useful,
      false,
    );
  }

  #startAtEdge(state: State, link: EdgeLink): State[] {
    const { variable, direction } = link.pattern;
    const { rows, work, isPerRow } = this.#model.start("edge", variable, (name) => this.#isBound(name, state.done));
    // A snapshot lists a node's edges as quickly as a table's, and then has them in the order that later hops like.
    if (
      this.draft.context.statistics.source === "snapshot" &&
      !isPerRow &&
      (direction === "both" || this.#model.own(variable).every((each) => isLabelTest(each, variable)))
    )
      return [];
    const [from, to] = [this.#model.node(link.from), this.#model.node(link.to)];
    const matches = Math.min(rows * (direction === "both" ? 2 : 1), from.size * this.#model.crossing(link, false).rows);
    const cost = ((isPerRow ? state.rows : 1) * work + state.rows * rows) * EDGE_START[direction];
    const bound = { nodes: [link.from, link.to], links: [link] };
    return [
      this.#after(state, { kind: "startAtEdge", link }, bound, cost, state.rows * matches * from.share * to.share),
    ];
  }

  #cross(state: State, link: Link, backwards: boolean): State {
    const far = backwards ? link.from : link.to;
    const { rows, work } = this.#model.crossing(link, backwards);
    const move = { kind: "cross", link, backwards } as const;
    return this.#after(
      state,
      move,
      { nodes: [far], links: [link] },
      state.rows * work,
      state.rows * rows * this.#model.node(far).share,
    );
  }

  #fold(state: State, link: Link, backwards: boolean): State[] {
    const branch = this.#branches?.at(backwards ? link.to : link.from, link);
    if (!this.#branches || !branch?.needs.every((name) => this.#isBound(name, state.done))) return [];
    // A nested plan that is all one branch is counted as it stands.
    if (this.draft.plan.kind === "start" && state.moves.length === 0 && branch.links.length === this.draft.links.length)
      return [];
    return [
      {
        moves: [...state.moves, { kind: "fold", branch }],
        cost: state.cost + FOLDING * this.#branches.costOf(branch, state.rows),
        rows: state.rows * Math.min(1, this.#branches.matchesOf(branch)),
        done: [...branch.variables].reduce((done, name) => done | (this.#bits.get(name) ?? 0n), state.done),
        nodeCount: state.nodeCount + branch.links.length,
      },
    ];
  }

  /** The state once a move is made, with the conditions that are then ready and the links that it has closed. */
  #after(
    state: State,
    move: Move,
    bound: { readonly nodes: readonly string[]; readonly links: readonly Link[] },
    work: number,
    moved: number,
    appliesTies = true,
  ): State {
    let { done } = state;
    let [cost, rows] = [state.cost + work, moved];
    const bind = (name: string, isTested = true): void => {
      done |= this.#bits.get(name) ?? 0n;
      const ties = this.#ties.get(name) ?? this.#model.tiesOf(name);
      this.#ties.set(name, ties);
      for (const tie of isTested ? ties : [])
        if (tie.names.every((each) => this.#isBound(each, done))) rows *= tie.share;
    };
    for (const name of [...bound.nodes, ...bound.links.map(variableOf)]) bind(name, appliesTies);
    for (const link of bound.nodes.flatMap((name) => this.#linksAt.get(name) ?? [])) {
      if (this.#isBound(variableOf(link), done) || !this.#isBound(link.from, done) || !this.#isBound(link.to, done))
        continue;
      const crossing = this.#model.crossing(link, false);
      cost += rows * (link.kind === "edge" ? 1 : Math.sqrt(crossing.work));
      rows *= crossing.rows / this.#model.node(link.to).size;
      bind(variableOf(link));
    }
    return { moves: [...state.moves, move], cost, rows, done, nodeCount: state.nodeCount + bound.nodes.length };
  }
}

function variableOf(link: Link): string {
  return link.kind === "repeated" ? (link.pattern.segment ?? "") : link.pattern.variable;
}
