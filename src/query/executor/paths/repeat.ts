import type { Repeat } from "../../../model/algebra/traversal.js";
import type { NodeValue } from "../../../model/values/element.js";
import { nodeIn } from "../adjacency.js";
import type { Compiler, Operator } from "../operator.js";
import { BATCH_SIZE, type Row } from "../row.js";
import { RoundRules } from "./round-rules.js";
import { type Stride, Trail } from "./stride.js";
import type { StrideReader } from "./stride-reader.js";
import { compileEmit, STEPS_PER_TURN, traversal } from "./traversal.js";

/** The strides that leave one node of the current path, and how many of them have been tried. */
interface Choice {
  readonly strides: readonly Stride[];
  tried: number;
}

/** Lists paths depth first, so it holds one path at a time and a `LIMIT` stops it at once. */
export function repeat(compiler: Compiler, plan: Repeat): Operator {
  const { min, max = Infinity, into, mode } = plan;
  const [emit, toSlot] = [compileEmit(compiler, plan), compiler.slot(plan.to)];
  return traversal(compiler, plan, [new RoundRules(compiler, plan.round)], async function* (row, start, [reader]) {
    const isEnd = (node: NodeValue): boolean => !into || node.uuid === nodeIn(row, toSlot)?.uuid;
    const trail = new Trail(start, mode, "forward");
    const choices: Choice[] = max > 0 ? [{ strides: await reader.read("forward", [start]), tried: 0 }] : [];
    let found: Row[] = min === 0 && isEnd(start) ? [emit(row, start, [])] : [];
    let steps = 0;
    for (let choice = choices.at(-1); choice; choice = choices.at(-1)) {
      if (++steps % STEPS_PER_TURN === 0 || found.length >= BATCH_SIZE) {
        yield found;
        found = [];
      }
      const stride = choice.strides[choice.tried++];
      if (!stride) {
        choices.pop();
        trail.leave();
        continue;
      }
      if (reader.follows?.(trail.strides.at(-1), stride) === false || !trail.enter(stride)) continue;
      if (choices.length >= min && isEnd(stride.to)) found.push(emit(row, start, trail.strides));
      if (choices.length === max || !stride.continues) {
        trail.leave();
        continue;
      }
      if (!reader.known("forward", stride.to)) {
        yield found;
        found = [];
        await loadAhead(reader, choice);
      }
      choices.push({ strides: reader.known("forward", stride.to) ?? [], tried: 0 });
    }
    yield found;
  });
}

/** Reads on from the stride that was just taken, and from those that will be tried after it. */
function loadAhead(reader: StrideReader, { strides, tried }: Choice): Promise<void> {
  const ahead = strides
    .slice(tried - 1, tried - 1 + BATCH_SIZE)
    .flatMap((stride) => (stride.continues ? stride.to : []));
  return reader.load("forward", ahead);
}
