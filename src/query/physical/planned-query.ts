import type { Plan } from "../../model/algebra/plan.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { matchesLabels } from "../../model/elements/access.js";
import type { GraphReader } from "../../storage/adapter/contract.js";
import type { Layout } from "../../storage/snapshot/layout.js";
import type { Demand, Part } from "../../storage/snapshot/parts.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { Pushdown } from "../executor/delegation.js";
import { Program } from "../executor/program.js";
import type { Needs } from "../executor/reads.js";
import { Pipelines } from "../pipelines/pipelines.js";
import { type BoundQuery, preparePlan } from "../planner/prepare.js";
import type { Estimator } from "../planner/statistics/estimator.js";
import { snapshotStatistics } from "../planner/statistics/of-snapshot.js";
import { storeStatistics } from "../planner/statistics/of-store.js";
import type { Statistics } from "../planner/statistics/statistics.js";
import { partsNeeded } from "./demand.js";

/** A store, and what can run parts of a plan on it. */
export interface Store {
  readonly reader: GraphReader;
  readonly pushdown?: Pushdown;
  readonly usesIndexes: boolean;
}

/** A plan with its operators ordered, ready to run, and what each is expected to give. */
export interface PhysicalPlan {
  readonly program: Program;
  readonly estimator: Estimator;
}

/** Lets other requests run while a statement is planned, and throws to cancel it. */
export interface Planning {
  readonly signal: AbortSignal;
  checkpoint(): Promise<void>;
}

/** A plan for the store is made anew after this long, because the sizes that it was ordered by may have changed. */
const PLAN_LIFETIME_MS = 30_000;

/** One query on one definition of a graph, with its plans for the store and for each layout of a snapshot. */
export class PlannedQuery {
  #onStore: (PhysicalPlan & { readonly madeAt: number }) | undefined;
  readonly #onLayouts = new WeakMap<Layout, PhysicalPlan & { readonly madeAt: number }>();
  readonly #parts = new WeakMap<Layout, readonly Part[]>();

  constructor(
    readonly bound: BoundQuery,
    private readonly graph: GraphDefinition,
    /** What the result sends of its elements. */
    private readonly shown: Needs,
    /** Throws if a plan may not run. */
    private readonly check: (plan: Plan) => void,
  ) {}

  /** What it needs in memory. */
  readonly demand: Demand = (layout) => {
    const parts = this.#parts.get(layout) ?? partsNeeded(this.bound.plan, this.shown, this.graph, layout);
    this.#parts.set(layout, parts);
    return parts;
  };

  async onStore({ reader, pushdown, usesIndexes }: Store, planning: Planning): Promise<PhysicalPlan> {
    if (isFresh(this.#onStore)) return this.#onStore;
    const operators = operatorsOf(this.bound.plan);
    const needsSizes = operators.some(({ kind }) => kind === "match");
    const request = { usesIndexes, needsSizes, isSampled: sampledBy(operators, this.graph) };
    const statistics = await storeStatistics(reader, request, planning.signal);
    this.#onStore = await this.#plan(statistics, pushdown, planning);
    return this.#onStore;
  }

  async onSnapshot(snapshot: Snapshot, pushdown: Pushdown | undefined, planning: Planning): Promise<PhysicalPlan> {
    const known = this.#onLayouts.get(snapshot.layout);
    if (isFresh(known)) return known;
    const plan = await this.#plan(snapshotStatistics(snapshot), pushdown, planning);
    this.#onLayouts.set(snapshot.layout, plan);
    return plan;
  }

  async #plan(
    statistics: Statistics,
    pushdown: Pushdown | undefined,
    planning: Planning,
  ): Promise<PhysicalPlan & { readonly madeAt: number }> {
    const prepared = await preparePlan(this.bound, statistics, planning.checkpoint);
    this.check(prepared.plan);
    const compile =
      statistics.source === "snapshot" ? (program: Program) => new Pipelines(program, prepared.plan) : undefined;
    const program = new Program(this.graph, prepared, this.shown, pushdown, compile);
    return { program, estimator: prepared.estimator, madeAt: Date.now() };
  }
}

function isFresh<T extends { readonly madeAt: number }>(plan: T | undefined): plan is T {
  return plan !== undefined && Date.now() - plan.madeAt < PLAN_LIFETIME_MS;
}

/** A pattern without edges has no order to find. Otherwise the schemas that it names are worth a sample. */
function sampledBy(operators: readonly Plan[], graph: GraphDefinition): (schema: SchemaDefinition) => boolean {
  const parts = operators
    .flatMap((operator) => (operator.kind === "match" ? operator.paths : []))
    .flatMap(({ elements }) => elements);
  const elements = parts.flatMap((part) => (part.kind === "repeated" ? part.elements : part));
  if (!elements.some(({ kind }) => kind === "edge")) return () => false;
  const isNamed = ({ kind, name }: SchemaDefinition): boolean =>
    elements.some((element) => element.kind === kind && element.labels && matchesLabels([name], element.labels));
  return (schema) => graph.open || isNamed(schema);
}
