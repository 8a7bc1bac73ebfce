import { conjuncts } from "../../../model/algebra/build.js";
import { expressionsOf } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Filter, Plan, Slice } from "../../../model/algebra/plan.js";
import type { Hop, Leg, Repeat, Search } from "../../../model/algebra/traversal.js";
import { definedBy, freeVariables, outerVariables } from "../../../model/algebra/variables.js";
import { subqueryPlansOf } from "../../../model/algebra/walk.js";
import { connection, groupsFor, pathCount, population, scanCost, shareAmong } from "./cardinality.js";
import { listLength, shareOf } from "./selectivity.js";
import type { Group, Statistics } from "./statistics.js";

export interface Estimate {
  /** How many rows a plan gives, for each outer row. */
  readonly rows: number;
  /** How many elements and rows it handles to do so. */
  readonly work: number;
  /** The part of that which comes before its first row. */
  readonly setup: number;
}

const ASSUMED_LIMIT = 100;

/** Estimates the operators of a plan whose patterns are ordered. */
export class Estimator {
  readonly #estimates = new Map<Plan, Estimate>();
  /** What is known of the variables that hold elements. */
  readonly #groups = new Map<string, readonly Group[]>();
  /** How often the plan that is being estimated runs. */
  #runs = 1;

  constructor(readonly statistics: Statistics) {}

  groupsOf(name: string): readonly Group[] | undefined {
    return this.#groups.get(name);
  }

  /** `tests` are the conditions of a filter that follows, which may tell labels. They are not applied. */
  of(plan: Plan, tests: readonly Expression[] = []): Estimate {
    const estimate = this.#estimates.get(plan) ?? this.#withSubqueries(plan, this.#compute(plan, tests));
    this.#estimates.set(plan, estimate);
    return estimate;
  }

  /** Gives an operator the estimate of the one that it replaces. */
  copy(old: Plan, step: Plan): void {
    this.#estimates.set(step, this.of(old));
  }

  #withSubqueries(plan: Plan, own: Estimate): Estimate {
    const each = expressionsOf(plan)
      .flatMap((expression) => subqueryPlansOf(expression))
      .reduce(
        (work, subquery) => work + ("input" in plan ? this.#nested(subquery, this.of(plan.input).rows).work : 0),
        0,
      );
    return { ...own, work: own.work + each };
  }

  /** The rows of a nested plan for each outer row, and its work for all. A snapshot counts it once for each node. */
  #nested(plan: Plan, outerRows: number): Pick<Estimate, "rows" | "work"> {
    const [name, ...others] = outerVariables(plan);
    const isKept =
      this.statistics.source === "snapshot" && name !== undefined && others.length === 0 && this.#groups.has(name);
    const outer = this.#runs;
    this.#runs = Math.min(outer * outerRows, isKept ? this.populationOf(name) : Infinity);
    const { rows, work } = this.of(plan);
    const runs = this.#runs / (outer || 1);
    this.#runs = outer;
    return { rows, work: outerRows + work * runs };
  }

  #compute(plan: Plan, tests: readonly Expression[]): Estimate {
    if (plan.kind === "start") return { rows: 1, work: 0, setup: 0 };
    if (plan.kind === "setOperation") {
      const [left, right] = [this.of(plan.left), this.of(plan.right)];
      return { rows: left.rows + right.rows, work: left.work + right.work, setup: left.setup + right.work };
    }
    if (plan.kind === "scan") {
      const groups = this.#bind(plan.element, plan.variable, tests, plan.schemaIds);
      return { rows: population(groups), work: scanCost(this.statistics, groups, plan.variable, tests), setup: 0 };
    }
    if (plan.kind === "filter") return this.#filter(plan);
    const input = this.of(plan.input);
    const times = (rows: number, work = rows): Estimate => ({
      rows: input.rows * rows,
      work: input.work + input.rows * work,
      setup: input.setup,
    });
    switch (plan.kind) {
      case "lookup":
        this.#bind(plan.element, plan.variable, tests, plan.schemaIds);
        return times(plan.many ? listLength(plan.value) : 1);
      case "expand": {
        const degree = this.#degree(plan.from, plan.hop, tests, plan.into);
        return plan.into ? times(degree / this.populationOf(plan.hop.node), 1) : times(degree, degree + 1);
      }
      case "repeat":
      case "search":
        return times(...this.#walk(plan));
      case "searchChain":
        return times(
          ...this.#frontiers(
            plan.from,
            plan.stages.map((stage) => ({ ...stage, ...stage.round, hop: stage.round.hops[0] as Hop })),
          ),
        );
      case "reach":
        return times(...this.#frontiers(plan.from, plan.legs));
      case "spread":
        return times(...this.#frontiers(plan.from, [{ hop: plan.hop, min: 1, max: plan.depth }]));
      case "extend":
        for (const { variable, value } of plan.bindings) this.#alias(variable, value);
        return input;
      case "unwind":
        return times(listLength(plan.list));
      case "aggregate": {
        for (const { variable, value } of plan.keys) this.#alias(variable, value);
        const rows = Math.min(input.rows, this.#combinations(plan.keys.map(({ variable }) => variable)));
        return { rows: plan.keys.length === 0 ? 1 : rows, work: input.work, setup: input.work };
      }
      case "distinct":
        return { ...input, rows: Math.min(input.rows, this.#combinations(plan.variables)) };
      case "sort":
      case "selectPaths":
        return { ...input, setup: input.work };
      case "slice":
        return sliced(plan, input);
      case "join": {
        const other = this.of(plan.other);
        const { rows, work, setup } = times(
          other.rows / (plan.keys.length > 0 ? this.#joinedValues(plan.keys[0]?.right, other) : 1),
        );
        return { rows, work: work + other.work, setup: setup + other.work };
      }
      case "apply": {
        const body = this.#nested(plan.body, input.rows);
        const rows = plan.mode === "inner" ? body.rows : plan.mode === "optional" ? Math.max(1, body.rows) : 1;
        return { ...input, rows: input.rows * rows, work: input.work + body.work };
      }
      default:
        return input;
    }
  }

  #filter({ input, condition }: Filter): Estimate {
    const tests = conjuncts(condition);
    const estimate = this.of(input, tests);
    const bound = definedBy(input).filter((name) => this.#groups.has(name));
    const share = tests.reduce((kept, test) => {
      const names = freeVariables(test);
      const name = names.length === 1 ? names[0] : names.find((each) => bound.includes(each));
      const groups = name === undefined ? undefined : this.#groups.get(name);
      return kept * (groups && name ? shareAmong(this.statistics, groups, name, [test]) : shareOf(test));
    }, 1);
    return { ...estimate, rows: estimate.rows * share };
  }

  #bind(
    kind: Group["kind"],
    name: string,
    tests: readonly Expression[],
    schemaIds?: readonly number[],
  ): readonly Group[] {
    const groups = groupsFor(this.statistics, kind, name, tests, schemaIds);
    this.#groups.set(name, groups);
    return groups;
  }

  #alias(name: string, value: Expression): void {
    const isEnd = value.kind === "operation" && (value.operator === "source" || value.operator === "destination");
    const [operand] = isEnd ? value.operands : [value];
    const groups = operand?.kind === "variable" ? this.#groups.get(operand.name) : undefined;
    const nodes = this.statistics.groups.node;
    if (groups)
      this.#groups.set(
        name,
        isEnd ? connection(nodes, groups, value.operator === "source" ? "in" : "out", nodes).far : groups,
      );
  }

  populationOf(name: string): number {
    return population(this.#groups.get(name) ?? this.statistics.groups.node);
  }

  #combinations(names: readonly string[]): number {
    return names.reduce((count, name) => count * (this.#groups.has(name) ? this.populationOf(name) : Infinity), 1);
  }

  #joinedValues(key: Expression | undefined, other: Estimate): number {
    return Math.max(
      1,
      key?.kind === "variable" && this.#groups.has(key.name) ? this.populationOf(key.name) : other.rows,
    );
  }

  /** How many edges a hop finds for each node that it leaves. It binds the hop's variables. */
  #degree(from: string, hop: Hop, tests: readonly Expression[], isInto = false): number {
    const { statistics } = this;
    const edges = this.#bind("edge", hop.edge, tests, hop.edgeSchemaIds);
    const known = isInto ? this.#groups.get(hop.node) : undefined;
    const far = known ?? groupsFor(statistics, "node", hop.node, tests, hop.nodeSchemaIds);
    const found = connection(this.#groups.get(from) ?? statistics.groups.node, edges, hop.direction, far);
    this.#groups.set(hop.node, found.far);
    return found.count / population(found.near);
  }

  /** The rows and the work for each start. */
  #walk(plan: Repeat | Search): [rows: number, work: number] {
    const tests = conjuncts(plan.round.where);
    let [near, growth] = [plan.from, 1];
    for (const hop of plan.round.hops) {
      growth *= this.#degree(near, hop, tests);
      near = hop.node;
    }
    if (!plan.into) this.#groups.set(plan.to, this.#groups.get(near) ?? []);
    const [paths, nodes] = [pathCount(growth, plan.min, plan.max), this.populationOf(near)];
    const steps = pathCount(growth, 1, plan.max);
    if (plan.kind === "repeat" || Object.keys(plan.selector).length === 0)
      return [plan.into ? paths / nodes : paths, steps];
    const work = Math.min(steps, nodes * Math.max(1, growth));
    // Two frontiers meet once each has about the square root of the nodes.
    const fromBothEnds = 2 * Math.sqrt(Math.min(steps, nodes)) * Math.max(1, growth);
    return plan.into ? [Math.min(1, paths / nodes), Math.min(work, fromBothEnds)] : [Math.min(paths, nodes), work];
  }

  #frontiers(from: string, legs: readonly Pick<Leg, "hop" | "min" | "max" | "where">[]): [rows: number, work: number] {
    let [near, rows, work] = [from, 1, 0];
    for (const { hop, min, max, where } of legs) {
      const growth = this.#degree(near, hop, conjuncts(where));
      near = hop.node;
      work += Math.min(rows * pathCount(growth, 1, max), this.populationOf(near) * Math.max(1, growth));
      rows = Math.min(rows * pathCount(growth, min, max), this.populationOf(near));
    }
    return [rows, work];
  }
}

function sliced({ skip, limit }: Slice, input: Estimate): Estimate {
  const countOf = (bound: Expression): number =>
    bound.kind === "literal" && typeof bound.value === "bigint" ? Number(bound.value) : ASSUMED_LIMIT;
  if (!limit) return input;
  const read = Math.min(1, (countOf(limit) + (skip ? countOf(skip) : 0)) / input.rows) || 0;
  return {
    rows: Math.min(input.rows, countOf(limit)),
    work: input.setup + (input.work - input.setup) * read,
    setup: input.setup,
  };
}
