import type { PathMode } from "../../model/algebra/pattern.js";
import { Wave } from "../../storage/search/breadth-first.js";
import type { NodeTest, Step } from "../../storage/search/step.js";
import type { Execution } from "../executor/execution.js";
import { hasDetour } from "./detours.js";
import { hasCycle } from "./shortest.js";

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
  /** A node that fails it is not wanted. It may be given all the same, if that costs nothing. */
  readonly endIf: NodeTest | undefined;
  readonly execution: Execution;
}

/** The wanted nodes, once each and nearest first, in arrays that are valid until the next is asked for. */
export async function* endsOf(survey: Survey): AsyncGenerator<Int32Array> {
  const { step, start, min, max, mode, endIf, execution } = survey;
  const wave = new Wave(step, [start]);
  try {
    const tooNear: Int32Array[] = [];
    for (;;) {
      if (wave.depth >= min) yield wave.frontier;
      else tooNear.push(wave.frontier);
      if (wave.depth === max || wave.isExhausted) break;
      await execution.inTurns(wave.grow());
    }
    if (mode === undefined) return;
    for (const nodes of tooNear) {
      const found: number[] = [];
      for (const end of nodes) {
        if (endIf?.(end) === false) continue;
        const journey = { step, start, end, max, mode, wantsOne: true, execution };
        if (await (min === 1 ? hasCycle(journey) : hasDetour(journey, min, wave))) found.push(end);
        await execution.checkpoint();
      }
      yield Int32Array.from(found);
    }
  } finally {
    wave.release();
  }
}
