import { LRUCache } from "lru-cache";
import type { Expression } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import { outerVariables, outputsOf } from "../../model/algebra/variables.js";
import { pipelineOf } from "../../model/algebra/walk.js";
import { required } from "../../model/errors/error.js";
import type { Way } from "../../storage/snapshot/adjacencies.js";
import type { Lists } from "../../storage/snapshot/adjacency.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { Compiler, Operator } from "../executor/operator.js";
import { BATCH_SIZE, type Row as BoxedRow } from "../executor/row.js";
import type { Builder, Consume, Request } from "./builder.js";
import { type Argument, type Bound, Code, Decline, type Js, joined, js, Module } from "./code.js";
import { asValue, boxed, runOf } from "./expressions/boxing.js";
import { compileValue } from "./expressions/compile.js";
import { type Operand, type Row, withVariables } from "./operand.js";
import { produce } from "./produce.js";
import { LIBRARY } from "./runtime/library.js";
import type { Run } from "./runtime/run.js";
import { oneByOne } from "./steps/ordering.js";

/** It gives undefined to pause, and a promise to have it awaited. */
export type Loops = (args: readonly unknown[]) => Generator<Promise<unknown> | undefined, void, unknown>;

/** The compiled form of a plan, or of its last operators. */
export interface Generated {
  readonly loops: Loops;
  readonly arguments: readonly Argument[];
  readonly preparations: readonly ((run: Run) => Promise<unknown> | undefined)[];
  /** The part whose rows it takes from the row operators, if any. */
  readonly source: Plan | undefined;
  /** The operators whose rows it counts, with where each run has that count. */
  readonly tallies: ReadonlyMap<Plan, Bound<Float64Array>>;
}

/** Whether a run is like the one that something was compiled for. */
export type Assumption = (run: Run) => boolean;

export interface Order {
  readonly plan: Plan;
  readonly compiler: Compiler;
  /** The variables that the rest of the statement reads. */
  readonly outputs: readonly string[];
  readonly assumptions: Assumption[];
}

/** By source. V8 keeps what it has learnt of a function, so a plan that is made anew starts out fast. */
const compiledLoops = new LRUCache<string, Loops>({
  maxSize: 8_000_000,
  sizeCalculation: (_, source) => source.length + 1000,
});

function compiled(source: Js): Loops {
  const loops = compiledLoops.get(source) ?? new Function(...Object.keys(LIBRARY), source)(...Object.values(LIBRARY));
  compiledLoops.set(source, loops);
  return loops;
}

/** Undefined if the plan's last operator has no compiled form. One before it that has none becomes the source. */
export function generate(order: Order, sample: Run): Generated | undefined {
  const steps = pipelineOf(order.plan);
  for (let source: Plan | undefined; ; ) {
    const shared: Shared = { sample, preparations: [], tallies: new Map(), current: order.plan, mayStopEarly: false };
    try {
      return new PipelineBuilder(order, steps, source, shared).build();
    } catch (error) {
      if (!(error instanceof Decline)) throw error;
      source = shared.current;
      if (source === order.plan) return undefined;
    } finally {
      shared.sample = undefined;
    }
  }
}

interface Shared {
  /** A run to take the kinds of the parameters from. What is compiled outlives it, and so must let go of it. */
  sample: Run | undefined;
  readonly preparations: Generated["preparations"][number][];
  readonly tallies: Map<Plan, Bound<Float64Array>>;
  /** The step of the plan itself, not of a nested one, that is being written. */
  current: Plan;
  mayStopEarly: boolean;
  isProfiled?: boolean;
}

class PipelineBuilder implements Builder {
  readonly snapshot: Snapshot;
  /** The outer row that the loops are running for. */
  #seed = js``;

  constructor(
    private readonly order: Order,
    private readonly steps: readonly Plan[],
    private readonly source: Plan | undefined,
    private readonly shared: Shared,
    readonly code = new Code(new Module(), true),
    readonly isRemembering = false,
  ) {
    this.snapshot = required(shared.sample, "run").snapshot;
  }

  get mayStopEarly(): boolean {
    return this.shared.mayStopEarly;
  }

  build(): Generated {
    const { code } = this;
    const { plan, outputs } = this.order;
    const run = runOf(code);
    code.range(
      js`0`,
      js`${run}.seeds.length`,
      (position) => {
        this.#seed = code.constant(js`${run}.seeds[${position}]`);
        const outer = this.#unboxed({ variables: new Map() }, this.#seed, outerVariables(plan));
        this.produce(
          plan,
          { outer, read: new Set(outputs), wanted: (each) => each.execution.rowsWanted.get(plan) ?? Infinity },
          (many) => {
            oneByOne(this, many, (row) => this.#emit(row));
          },
        );
      },
      true,
    );
    const { module } = code;
    const source = js`"use strict";\n${joined(module.functions, js`\n`)}\nreturn function* (args) {\n${code.prologue}\n${code.body}\n};`;
    const { preparations, tallies } = this.shared;
    return {
      loops: compiled(module.settled(source)),
      arguments: module.arguments,
      preparations,
      source: this.source,
      tallies,
    };
  }

  isSource(plan: Plan): boolean {
    return plan === this.source;
  }

  produce(plan: Plan, request: Request, consume: Consume): void {
    const { shared } = this;
    const above = { current: shared.current, mayStopEarly: shared.mayStopEarly };
    const isBlocking = plan.kind === "sort" || plan.kind === "aggregate";
    const own = {
      current: this.steps.includes(plan) ? plan : shared.current,
      mayStopEarly: plan.kind === "slice" || (shared.mayStopEarly && !isBlocking),
    };
    const onward: Consume = (row) => {
      this.tally(plan, row);
      Object.assign(shared, above);
      consume(row);
      Object.assign(shared, own);
    };
    Object.assign(shared, own);
    if (plan === this.source) this.#readRows(plan, request, onward);
    else produce(this, plan, request, onward);
    Object.assign(shared, above);
  }

  value(expression: Expression, row: Row): Operand {
    return compileValue(this, expression, row);
  }

  assume<T extends string | number | boolean | undefined>(describe: (run: Run) => T, isAlwaysSo = false): T {
    const described = describe(required(this.shared.sample, "run"));
    if (!isAlwaysSo) this.order.assumptions.push((run) => describe(run) === described);
    return described;
  }

  lists(way: Way): Bound<Lists> {
    const key = `${way.direction} ${way.tables.map(({ first }) => first)}`;
    this.prepare((run) => {
      const lists = run.lists.get(key) ?? run.snapshot.listsNow(way);
      if (!lists) return run.snapshot.lists(way).then((built) => run.lists.set(key, built));
      run.lists.set(key, lists);
      return undefined;
    });
    return this.code.argument((run) => required(run.lists.get(key), "lists"), key);
  }

  prepare(work: (run: Run) => Promise<unknown> | undefined): void {
    this.shared.preparations.push(work);
  }

  tally(plan: Plan, { times = js`1` }: Row): void {
    this.shared.isProfiled ??= this.assume(({ execution }) => execution.environment.profile !== undefined);
    if (plan === this.source || !this.shared.isProfiled) return;
    const count = this.code.argument(() => new Float64Array(1), plan);
    this.shared.tallies.set(plan, count);
    this.code.line(js`${count.code}[0] += ${times};`);
  }

  within(code: Code, isRemembering = false): Builder {
    return new PipelineBuilder(this.order, this.steps, this.source, this.shared, code, isRemembering);
  }

  #unboxed(row: Row, boxedRow: Js, names: readonly string[]): Row {
    const { code } = this;
    return withVariables(
      row,
      names.map((name) => [name, asValue(code, js`${boxedRow}[${this.order.compiler.slot(name)}] ?? null`)]),
    );
  }

  #readRows(plan: Plan, { outer, read, wanted }: Request, consume: Consume): void {
    const { code } = this;
    const operator: Operator = this.order.compiler.operator(plan);
    const open = code.argument((run) => (seed: BoxedRow) => {
      if (wanted) run.execution.rowsWanted.set(plan, wanted(run));
      return run.iterate(plan, operator(run.execution, [seed]));
    });
    const iterator = code.constant(js`${open.code}(${this.#seed})`);
    code.loop(js`for (;;)`, () => {
      const next = code.awaited(js`${iterator}.next()`);
      code.line(js`if (${next}.done) break;`);
      code.range(js`0`, js`${next}.value.length`, (position) => {
        const names = outputsOf(plan).filter((name) => read.has(name));
        consume(this.#unboxed(outer, code.constant(js`${next}.value[${position}]`), names));
      });
    });
  }

  #emit({ variables }: Row): void {
    const { code } = this;
    const { compiler, outputs, plan } = this.order;
    const row = code.constant(js`${this.#seed}.slice()`);
    for (const name of outputs) {
      const selection = compiler.isLoaded(name) ? compiler.selectionOf(name) : undefined;
      code.line(
        js`${row}[${compiler.slot(name)}] = ${boxed(code, required(variables.get(name), "variable"), selection)};`,
      );
    }
    const batchSize = code.argument(({ execution }) => (execution.unbuffered.has(plan) ? 1 : BATCH_SIZE)).code;
    code.spend(js`64`);
    code.pauseIf(js`${runOf(code)}.rows.push(${row}) >= ${batchSize}`);
  }
}
