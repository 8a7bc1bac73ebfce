import type { Plan } from "../../model/algebra/plan.js";
import { outputsOf, partsWithin, usedBy } from "../../model/algebra/variables.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import { required } from "../../model/errors/error.js";
import type { Execution } from "../executor/execution.js";
import type { Compiler, Pipeline, PipelineSource } from "../executor/operator.js";
import { BATCH_SIZE, type Batch } from "../executor/row.js";
import { type Assumption, type Generated, generate } from "./generate.js";
import { Run } from "./runtime/run.js";

/** For parameters of so many different kinds a plan keeps its loops. */
const MOST_VARIANTS = 8;
/** How long rows may wait for a batch to fill, so that a `LIMIT` can end a search that finds few. */
const MAX_WAIT_MS = 20;

/** A larger plan is left to the row operators: compiling cannot pause, and V8 would not optimise so long a function. */
const MOST_OPERATORS = 200;
const MOST_EXPRESSION_PARTS = 3000;

/** False under `--disallow-code-generation-from-strings`, and the row operators then read the snapshot. */
export const CAN_COMPILE = ((): boolean => {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
})();

interface Variant {
  readonly assumptions: readonly Assumption[];
  readonly generated: Generated | undefined;
}

/** Compiles the parts of one plan into loops, for one layout of a snapshot, as they are first run. */
export class Pipelines implements PipelineSource {
  readonly #variants = new Map<Plan, Variant[]>();
  readonly #operators: readonly Plan[];
  readonly #compiles: boolean;

  constructor(
    private readonly compiler: Compiler,
    root: Plan,
  ) {
    this.#operators = operatorsOf(root);
    this.#compiles =
      CAN_COMPILE && this.#operators.length <= MOST_OPERATORS && partsWithin(root).length <= MOST_EXPRESSION_PARTS;
  }

  of(plan: Plan, execution: Execution): Pipeline | undefined {
    const snapshot = required(execution.environment.snapshot, "snapshot");
    const generated = this.#compiles ? this.#variantFor(plan, new Run(execution, snapshot, [])).generated : undefined;
    return (
      generated && {
        source: generated.source,
        run: (seeds) => runLoops(generated, plan, new Run(execution, snapshot, seeds)),
      }
    );
  }

  #variantFor(plan: Plan, sample: Run): Variant {
    const variants = this.#variants.get(plan) ?? [];
    const known = variants.find(({ assumptions }) => assumptions.every((holds) => holds(sample)));
    if (known) return known;
    const assumptions: Assumption[] = [];
    const generated = generate({ plan, compiler: this.compiler, outputs: this.#outputsOf(plan), assumptions }, sample);
    const variant = { assumptions, generated };
    this.#variants.set(plan, [variant, ...variants.slice(0, MOST_VARIANTS - 1)]);
    return variant;
  }

  #outputsOf(part: Plan): string[] {
    const inside = new Set(operatorsOf(part));
    const used = new Set(this.#operators.flatMap((operator) => (inside.has(operator) ? [] : usedBy(operator))));
    return outputsOf(part).filter((name) => part.kind === "project" || used.has(name));
  }
}

async function* runLoops(generated: Generated, plan: Plan, run: Run): AsyncGenerator<Batch> {
  const { execution, rows } = run;
  try {
    for (const prepare of generated.preparations) {
      const preparing = prepare(run);
      if (preparing) await preparing;
    }
    for (const make of generated.arguments) run.values.push(make(run));
    const loops = generated.loops(run.values);
    let since = performance.now();
    for (let step = loops.next(); !step.done; ) {
      const isDue =
        rows.length > 0 &&
        (rows.length >= BATCH_SIZE || execution.unbuffered.has(plan) || performance.now() - since > MAX_WAIT_MS);
      const result = step.value && (await step.value);
      if (isDue) {
        yield rows.splice(0);
        since = performance.now();
      }
      const pause = execution.budget.pace.pause();
      if (pause) await pause;
      execution.signal.throwIfAborted();
      step = loops.next(result);
    }
    yield rows;
  } finally {
    await run.end();
    const { profile } = execution.environment;
    for (const [operator, count] of profile ? generated.tallies : []) {
      const measurement = profile?.get(operator) ?? { rows: 0, milliseconds: 0 };
      if (operator !== plan)
        profile?.set(operator, { ...measurement, rows: measurement.rows + (count.in(run)?.[0] ?? 0) });
    }
  }
}
