import { extended, filtered } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { freeVariables, outputsOf } from "../../../model/algebra/variables.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import type { Effort } from "../effort.js";
import { isVolatile } from "../purity.js";
import type { Estimator } from "../statistics/estimator.js";
import type { Link, PatternContext, PatternGraph } from "./pattern-graph.js";
import { type KeyCondition, keyConditionOf } from "./predicates.js";

export interface PlanningContext extends PatternContext {
  readonly estimator: Estimator;
  readonly effort: Effort;
}

/** What becomes of a pattern's rows. */
export interface Use {
  /** The plan runs once for each row of another. */
  readonly isNested: boolean;
  /** How often it runs, if that is known. What it counts for a node is remembered from one run to the next. */
  readonly runs?: number;
  /** Whether all of them are read, or only whether each occurs, or perhaps just the first few. */
  readonly rows: "all" | "distinct" | "first";
  /** Whether anything after the pattern reads the variable. */
  isRead(name: string): boolean;
}

/** A plan for some patterns while it is being put together: the steps so far, and the parts that are left. */
export class PartialPlan {
  conditions: readonly Expression[];
  /** Those that are left to cross. */
  links: readonly Link[];
  readonly allLinks: readonly Link[];
  nodes: readonly string[];
  /** In the order in which they were bound. */
  readonly bound: Set<string>;
  #paths: readonly Binding[];
  /** By variable. They are found once, since a long pattern asks for those of every node after each move. */
  readonly #keys = new Map<string, KeyCondition[]>();

  constructor(
    readonly context: PlanningContext,
    patterns: PatternGraph,
    public plan: Plan,
    bound: Iterable<string>,
    readonly use: Use,
  ) {
    this.conditions = patterns.conditions;
    this.links = patterns.links;
    this.allLinks = patterns.links;
    this.nodes = [...patterns.nodes];
    this.#paths = patterns.paths;
    this.bound = new Set(bound);
    for (const condition of this.conditions) {
      for (const name of freeVariables(condition)) {
        const key = keyConditionOf(condition, name);
        if (key) this.#keys.set(name, [...(this.#keys.get(name) ?? []), key]);
      }
    }
  }

  /** The conditions that are left by which a variable could be looked up. */
  keysOf(name: string): KeyCondition[] {
    return this.#keys.get(name)?.filter(({ source }) => this.conditions.includes(source)) ?? [];
  }

  get graph(): GraphDefinition {
    return this.context.graph;
  }

  /** A store joins as it sees fit, and counting a branch would do more than a limit needs. */
  get mayFold(): boolean {
    return this.context.statistics.source === "snapshot" && this.use.rows !== "first";
  }

  /** Whether the variable is read after the pattern, if only as part of a path. */
  isRead(name: string): boolean {
    const inPath = ({ variable, value }: Binding): boolean =>
      freeVariables(value).includes(name) &&
      (this.use.isRead(variable) || this.conditions.some((each) => freeVariables(each).includes(variable)));
    return this.use.isRead(name) || this.#paths.some(inPath);
  }

  /** Whether the expression could be evaluated once the `extra` variables were bound too. */
  isReady(expression: Expression, ...extra: string[]): boolean {
    return freeVariables(expression).every((name) => this.bound.has(name) || extra.includes(name));
  }

  /** The conditions that could be tested once the `extra` variables were bound. */
  readyWith(...extra: string[]): Expression[] {
    return this.conditions.filter((condition) => this.isReady(condition, ...extra) && !isVolatile(condition));
  }

  /** Removes conditions that the caller is about to put into the plan. */
  take(conditions: readonly Expression[]): readonly Expression[] {
    const taken = new Set(conditions);
    if (taken.size > 0) this.conditions = this.conditions.filter((condition) => !taken.has(condition));
    return conditions;
  }

  drop(link: Link): void {
    this.links = this.links.filter((other) => other !== link);
  }

  /** Removes nodes that a nested plan matches. */
  forget(names: readonly string[]): void {
    this.nodes = this.nodes.filter((name) => !names.includes(name));
  }

  /** Goes on with a longer plan, and puts after it every condition and path whose variables are now there. */
  advance(plan: Plan): void {
    for (const name of outputsOf(plan)) this.bound.add(name);
    this.plan = filtered(plan, this.take(this.readyWith()));
    const paths = this.#paths.filter(({ value }) => this.isReady(value));
    this.#paths = this.#paths.filter((path) => !paths.includes(path));
    if (paths.length > 0) this.advance(extended(this.plan, paths));
  }
}
