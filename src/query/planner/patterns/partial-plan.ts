import { extended, filtered } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { freeVariables, outputsOf } from "../../../model/algebra/variables.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { isVolatile } from "../purity.js";
import type { Statistics } from "../statistics.js";
import type { Link, PatternContext, PatternGraph } from "./pattern-graph.js";

export interface PlanningContext extends PatternContext {
  readonly statistics: Statistics;
}

/** A plan for some patterns while it is being put together: the steps so far, and the parts that are left. */
export class PartialPlan {
  conditions: readonly Expression[];
  links: readonly Link[];
  readonly nodes: readonly string[];
  /** In the order in which they were bound. */
  readonly bound: Set<string>;
  #paths: readonly Binding[];

  constructor(
    readonly context: PlanningContext,
    patterns: PatternGraph,
    public plan: Plan,
    bound: Iterable<string>,
    /** The plan runs once for each row of another. */
    readonly nested: boolean,
  ) {
    this.conditions = patterns.conditions;
    this.links = patterns.links;
    this.nodes = [...patterns.nodes];
    this.#paths = patterns.paths;
    this.bound = new Set(bound);
  }

  get graph(): GraphDefinition {
    return this.context.graph;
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
    this.conditions = this.conditions.filter((condition) => !conditions.includes(condition));
    return conditions;
  }

  drop(link: Link): void {
    this.links = this.links.filter((other) => other !== link);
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
