import type { PathMode } from "../../../model/algebra/pattern.js";
import type { Execution } from "../../executor/execution.js";
import type { NodeTest } from "../element-tests.js";
import { hasDetour } from "./detours.js";
import { hasCycle } from "./shortest.js";
import type { Step } from "./step.js";
import { SLOTS_PER_TURN, Wave } from "./wave.js";

/** Which nodes are wanted around a start. */
export interface Range {
  readonly min: number;
  readonly max: number;
  /**
   * With a mode, those at which any path of `min` to `max` edges ends. Without one, those whose distance is in that
   * range, as for k-hop neighbours.
   */
  readonly mode?: PathMode;
}

export interface Survey extends Range {
  readonly step: Step;
  readonly start: number;
  readonly endIf: NodeTest | undefined;
  readonly execution: Execution;
}

/** The wanted nodes, once each and nearest first, in arrays that are valid until the next is asked for. */
export async function* endsOf(survey: Survey): AsyncGenerator<Int32Array> {
  const { step, start, min, max, mode, endIf, execution } = survey;
  const wave = new Wave(step, [start], execution);
  try {
    const tooNear: Int32Array[] = [];
    for (;;) {
      if (wave.depth >= min) yield* passing(wave.frontier, endIf, execution);
      else tooNear.push(wave.frontier);
      if (wave.depth === max || wave.isExhausted) break;
      await wave.grow();
    }
    if (mode === undefined) return;
    for (const nodes of tooNear) {
      const found: number[] = [];
      for (const end of nodes) {
        if (endIf?.(end) === false) continue;
        const journey = { step, start, end, max, mode, execution };
        if (await (min === 1 ? hasCycle(journey) : hasDetour(journey, min, wave))) found.push(end);
        await execution.checkpoint();
      }
      yield Int32Array.from(found);
    }
  } finally {
    wave.release();
  }
}

async function* passing(
  nodes: Int32Array,
  test: NodeTest | undefined,
  execution: Execution,
): AsyncGenerator<Int32Array> {
  if (!test) {
    yield nodes;
    return;
  }
  for (let first = 0; first < nodes.length; first += SLOTS_PER_TURN) {
    yield kept(nodes.subarray(first, first + SLOTS_PER_TURN), test);
    await execution.checkpoint();
  }
}

/** Several times quicker than a typed array's own `filter`. */
function kept(nodes: Int32Array, test: NodeTest): Int32Array {
  const passed = new Int32Array(nodes.length);
  let count = 0;
  for (let position = 0; position < nodes.length; position++) {
    if (test(nodes[position] as number)) passed[count++] = nodes[position] as number;
  }
  return passed.subarray(0, count);
}
