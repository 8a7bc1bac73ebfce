import type { Plan } from "../../model/algebra/plan.js";
import { pipelineOf, writes } from "../../model/algebra/walk.js";
import type { Compiler, Operator } from "./operator.js";
import { coalesce, SEED, withValue } from "./row.js";

/** Whether all of a nested plan's rows are wanted for each outer row, or only the first. */
export type Wanted = "allRows" | "firstRow";

/** A first row that lies beyond more edges than this is worth a search of its own, which can stop early. */
const MAX_BATCHED_HOPS = 2;

/** Runs a plan for some outer rows. Each row that it gives has the position of its outer row as its seed. */
export function compileNested(compiler: Compiler, plan: Plan, wanted: Wanted): Operator {
  const run = compiler.operator(plan);
  if (runsTogether(plan, wanted)) {
    return (execution, rows) =>
      run(
        execution,
        rows.map((row, index) => withValue(row, SEED, index)),
      );
  }
  const unbuffered = wanted === "firstRow" ? streamingSteps(plan) : [];
  const oneByOne: Operator = async function* (execution, rows) {
    for (const step of unbuffered) execution.unbuffered.add(step);
    for (const [index, row] of rows.entries()) {
      for await (const batch of run(execution, [withValue(row, SEED, 0)])) {
        for (const found of batch) found[SEED] = index;
        yield batch;
        if (wanted === "firstRow") break;
      }
      yield [];
    }
  };
  return (execution, rows) => coalesce(oneByOne(execution, rows));
}

function runsTogether(plan: Plan, wanted: Wanted): boolean {
  const steps = pipelineOf(plan);
  // Each run must see the writes of those before it.
  if (steps.at(-1)?.kind !== "start" || writes(plan)) return false;
  const streaming = streamingSteps(plan);
  // A limit can stop one seed's search early, but not that of one seed among many.
  if (streaming.some(({ kind }) => kind === "slice")) return streaming.length < steps.length && isBounded(streaming);
  if (steps.slice(streaming.length).some(({ kind }) => kind === "slice")) return false;
  return wanted === "allRows" || isBounded(streaming);
}

/** The steps after the last one that needs all its input, last first. */
function streamingSteps(plan: Plan): Plan[] {
  const steps = pipelineOf(plan);
  const lastBlocking = steps.findIndex(({ kind }) => kind === "sort" || kind === "aggregate");
  return lastBlocking < 0 ? steps : steps.slice(0, lastBlocking);
}

/** Whether the steps turn one row into few enough that making all of them costs little. */
function isBounded(steps: readonly Plan[]): boolean {
  const isOpenEnded = (step: Plan): boolean =>
    step.kind === "join" ? step.keys.length === 0 : OPEN_ENDED.includes(step.kind);
  return !steps.some(isOpenEnded) && steps.filter(({ kind }) => kind === "expand").length <= MAX_BATCHED_HOPS;
}

const OPEN_ENDED: readonly Plan["kind"][] = [
  "repeat",
  "search",
  "searchChain",
  "reach",
  "spread",
  "apply",
  "callAlgorithm",
];
