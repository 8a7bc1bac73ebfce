/**
 * A branch is a tree of edges that hangs from one node of a pattern, and of which nothing is read afterwards. Its
 * matches need only be counted, or looked for, and that only once for each node from which it hangs.
 */
import type { Expression } from "../../../model/algebra/expression.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { isVolatile } from "../purity.js";
import type { CostModel } from "./cost-model.js";
import type { PartialPlan } from "./partial-plan.js";
import type { EdgeLink, Link } from "./pattern-graph.js";
import { isLabelTest, keyConditionOf } from "./predicates.js";
import { dependenciesOf } from "./round.js";

export interface Branch {
  readonly root: string;
  readonly link: EdgeLink;
  readonly node: string;
  readonly children: readonly Branch[];
  /** Of the whole tree, without its root. */
  readonly links: readonly EdgeLink[];
  readonly variables: ReadonlySet<string>;
  readonly conditions: readonly Expression[];
  /** The other variables that its conditions name, which must be bound first. */
  readonly needs: readonly string[];
}

const MOST_LINKS = 16;

/** Finds the branches of one pattern, and what they cost. */
export class Branches {
  readonly #found = new Map<Link, Map<string, Branch | undefined>>();
  readonly #dependencies: ReadonlySet<string>;

  constructor(
    private readonly draft: PartialPlan,
    private readonly model: CostModel,
    private readonly linksAt: (name: string) => readonly Link[],
  ) {
    const selected = draft.links.some(({ kind }) => kind === "selected");
    const names = draft.links.flatMap((link) => (link.kind === "repeated" ? dependenciesOf(link) : []));
    this.#dependencies = new Set(selected ? draft.nodes : names);
  }

  /** The branch that starts with this link, if it is one. */
  at(root: string, link: Link): Branch | undefined {
    const byRoot = this.#found.get(link) ?? new Map<string, Branch | undefined>();
    this.#found.set(link, byRoot);
    if (!byRoot.has(root)) byRoot.set(root, this.#grow(root, link, new Set([root])));
    return byRoot.get(root);
  }

  /** How many matches it has for each node at its root. */
  matchesOf({ root, link, node, children }: Branch): number {
    const own = this.model.crossing(link, link.from !== root).rows * this.model.node(node).share;
    return children.reduce((count, child) => count * this.matchesOf(child), own);
  }

  costOf(branch: Branch, rows: number): number {
    const { root, link, node, children, needs } = branch;
    const crossing = this.model.crossing(link, link.from !== root);
    if (children.length === 0 && branch.conditions.every((condition) => isFree(condition, branch))) return rows;
    const counted = needs.length > 0 ? rows : Math.min(rows, this.model.node(root).size / (this.draft.use.runs ?? 1));
    const onward = counted * crossing.rows * this.model.node(node).share;
    return children.reduce((cost, child) => cost + this.costOf(child, onward), rows + counted * crossing.work);
  }

  #grow(root: string, link: Link, seen: Set<string>): Branch | undefined {
    const node = link.from === root ? link.to : link.from;
    if (link.kind !== "edge" || seen.has(node) || seen.size > MOST_LINKS) return undefined;
    if ([node, link.pattern.variable].some((name) => this.#isKept(name))) return undefined;
    seen.add(node);
    const children: Branch[] = [];
    for (const onward of this.linksAt(node)) {
      const child = onward === link ? undefined : this.#grow(node, onward, seen);
      if (child) children.push(child);
      else if (onward !== link) return undefined;
    }
    const variables = new Set([node, link.pattern.variable, ...children.flatMap((child) => [...child.variables])]);
    const conditions = [...new Set([...variables].flatMap((name) => this.model.conditionsOn(name)))];
    if (conditions.some((condition) => isVolatile(condition) || keyConditionOf(condition, node))) return undefined;
    const needs = [...new Set(conditions.flatMap(freeVariables))].filter(
      (name) => name !== root && !variables.has(name),
    );
    return {
      root,
      link,
      node,
      children,
      links: [link, ...children.flatMap((child) => child.links)],
      variables,
      conditions,
      needs,
    };
  }

  #isKept(name: string): boolean {
    return this.draft.bound.has(name) || this.draft.isRead(name) || this.#dependencies.has(name);
  }
}

/** Whether the matches that meet the condition are known without going through them. */
function isFree(condition: Expression, { link, node }: Branch): boolean {
  if (isLabelTest(condition, node) || isLabelTest(condition, link.pattern.variable)) return true;
  if (condition.kind !== "operation" || condition.operator !== "notEqual") return false;
  return (
    condition.operands.every(({ kind }) => kind === "variable") &&
    freeVariables(condition).includes(link.pattern.variable)
  );
}
