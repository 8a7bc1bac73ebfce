import type { Parameter } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import { localsIn, outerVariables, partsWithin, variablesWithin } from "../../model/algebra/variables.js";
import { operatorsOf, partsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { required } from "../../model/errors/error.js";
import { NO_PROPERTIES, type Selection } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { FragmentInputs } from "../../storage/adapter/pushdown.js";
import type { PreparedPlan } from "../planner/prepare.js";
import { type Assignment, Delegation, isWorthOffering, type Pushdown } from "./delegation.js";
import { type Environment, Execution } from "./execution.js";
import { type Evaluate, parameterValue } from "./expressions/evaluate.js";
import { compileEvaluate } from "./expressions/evaluator.js";
import { Holding } from "./holding.js";
import type { Compiler, Operator, PipelineSource } from "./operator.js";
import { runFedFragment } from "./operators/fed-fragment.js";
import { runFragment, unlessRetracted } from "./operators/fragment.js";
import { buildOperator } from "./operators/index.js";
import { mergeSelections, type Need, type Needs, needsOfOperators, type Source } from "./reads.js";
import { type Batch, type Row, SEED } from "./row.js";
import { supervised } from "./supervise.js";

const NO_OUTER_VALUES: ReadonlyMap<string, Value> = new Map();

/** A plan compiled into operators. It holds no state of any run, so that it can be cached and run many times at once. */
export class Program implements Compiler {
  readonly plan: Plan;
  readonly #slots = new Map<Source, number>();
  readonly #needs: Needs;
  readonly #parameters: readonly Parameter[];
  readonly #constants: readonly (readonly [string, Evaluate])[];
  readonly #delegation: Delegation | undefined;
  readonly #engineOperators = new Map<Plan, Operator>();
  /** Of the parts whose rows are fed to the adapter. */
  readonly #sources = new Map<Plan, Operator>();
  readonly #pipelines: PipelineSource | undefined;
  readonly #root: Operator;

  constructor(
    readonly graph: GraphDefinition,
    { plan, constants }: Pick<PreparedPlan, "plan" | "constants">,
    private readonly shown: Needs,
    pushdown: Pushdown | undefined,
    /** For a plan that runs on a snapshot. */
    compile?: (program: Program) => PipelineSource,
  ) {
    this.plan = plan;
    const parts = partsWithin(plan);
    const constantParts = constants.flatMap(({ value }) => partsOf(value));
    const sources = new Set<Source>([
      ...variablesWithin(plan),
      ...localsIn(constantParts),
      ...parts.filter((part) => part.kind === "subquery"),
    ]);
    for (const source of sources) this.#slots.set(source, SEED + 1 + this.#slots.size);
    this.#needs = needsOfOperators(operatorsOf(plan), graph);
    this.#constants = constants.map(({ variable, value }) => [variable, compileEvaluate(this, value)]);
    this.#parameters = [...parts, ...constantParts]
      .filter((part) => part.kind === "parameter")
      .filter(({ name }) => !constants.some(({ variable }) => variable === name));
    this.#delegation = pushdown && new Delegation(pushdown, graph, plan, shown);
    this.#pipelines = compile?.(this);
    this.#root = this.operator(plan);
  }

  /** Starts a run. A parameter that is missing fails here, even if no row would have read it. */
  async begin(environment: Environment): Promise<Execution> {
    const given = this.#parameters.map(
      ({ name, at }) => [name, parameterValue(environment.parameters, name, at)] as const,
    );
    const execution = new Execution({ ...environment, parameters: new Map(given) });
    const holding = new Holding(execution, this.#constants);
    for (const [name, evaluate] of this.#constants) {
      if (execution.isDue()) await execution.checkpoint();
      const value = evaluate([], execution);
      holding.addValue(value);
      execution.parameters.set(name, value);
    }
    return execution;
  }

  run(execution: Execution): AsyncIterable<Batch> {
    return this.#root(execution, [this.emptyRow()]);
  }

  /** Who runs a part of the plan when it takes nothing from an outer row. */
  assignmentOf(
    plan: Plan,
    execution: Execution,
  ): Assignment | { readonly to: "loops"; readonly source: Plan | undefined } {
    const pipeline = isWorthOffering(plan) ? this.#pipelines?.of(plan, execution) : undefined;
    if (pipeline) return { to: "loops", source: pipeline.source };
    if (!this.#delegation || !this.#mayOffer(plan) || outerVariables(plan).length > 0) return { to: "engine", plan };
    return this.#delegation.assign(plan, { parameters: execution.parameters, outer: NO_OUTER_VALUES });
  }

  emptyRow(): Row {
    const row: Row = new Array<Value>(SEED + 1 + this.#slots.size).fill(null);
    row[SEED] = 0;
    return row;
  }

  slot(source: Source): number {
    return required(this.#slots.get(source), "slot");
  }

  needOf(source: Source): Need | undefined {
    return this.#needs.get(source);
  }

  selectionOf(variable: string): Selection {
    const [read, shown] = [this.#needs.get(variable), this.shown.get(variable)];
    return mergeSelections(read?.selection ?? NO_PROPERTIES, shown?.selection ?? NO_PROPERTIES);
  }

  isLoaded(variable: string): boolean {
    return this.#needs.has(variable) || this.shown.has(variable);
  }

  /** Nothing below it is built before it is first run, since whoever runs it may run all of that too. */
  operator(plan: Plan): Operator {
    let operator: Operator | undefined;
    return supervised(plan, (execution, seeds) => {
      operator ??= this.#choosing(plan);
      return operator(execution, seeds);
    });
  }

  #choosing(plan: Plan): Operator {
    const pipelines = this.#pipelines;
    const usual: Operator = this.#mayOffer(plan)
      ? this.#offering(plan)
      : (execution, seeds) => this.#engineOperator(plan)(execution, seeds);
    if (!pipelines || !isWorthOffering(plan)) return usual;
    return (execution, seeds) => pipelines.of(plan, execution)?.run(seeds) ?? usual(execution, seeds);
  }

  /** Beside a snapshot, the store is asked only for what its indexes may find, such as by a full-text condition. */
  #mayOffer(plan: Plan): boolean {
    return this.#pipelines ? plan.kind === "filter" && plan.input.kind === "scan" : isWorthOffering(plan);
  }

  /** Runs the plan in the adapter if that takes it, and else in the engine. */
  #offering(plan: Plan): Operator {
    const delegation = this.#delegation;
    if (!delegation) return this.#engineOperator(plan);
    const outerSlots = outerVariables(plan).map((name) => [name, this.slot(name)] as const);
    const offering: Operator = (execution, seeds) => {
      const [seed] = seeds;
      // A fragment takes one outer row, while the engine's own operators read for many in one call.
      if (!seed || seeds.length > 1) return this.#engineOperator(plan)(execution, seeds);
      const outer = new Map(outerSlots.map(([name, slot]) => [name, seed[slot] ?? null]));
      const readWhole = plan === this.plan && execution.environment.readWhole;
      const inputs: FragmentInputs = { parameters: execution.parameters, outer, readWhole };
      const assignment = delegation.assign(plan, inputs);
      if (assignment.to === "engine") return this.#engineOperator(assignment.plan)(execution, seeds);
      return unlessRetracted(this.#inAdapter(plan, assignment, inputs, seed, execution), () => {
        delegation.noteRetraction();
        return offering(execution, seeds);
      });
    };
    return offering;
  }

  #inAdapter(
    plan: Plan,
    assignment: Extract<Assignment, { fragment: unknown }>,
    inputs: FragmentInputs,
    seed: Row,
    execution: Execution,
  ): AsyncIterable<Batch> {
    if (assignment.to === "adapter") {
      const slots = assignment.outputs.map(({ variable }) => this.slot(variable));
      return runFragment(assignment.fragment, inputs, slots, seed, execution);
    }
    const source = this.#sources.get(assignment.feed.source) ?? this.operator(assignment.feed.source);
    this.#sources.set(assignment.feed.source, source);
    const run = { compiler: this, source, inputs, otherwise: this.#engineOperator(plan) };
    return runFedFragment(assignment, run, seed, execution);
  }

  #engineOperator(plan: Plan): Operator {
    const operator = this.#engineOperators.get(plan) ?? buildOperator(this, plan);
    this.#engineOperators.set(plan, operator);
    return operator;
  }
}
