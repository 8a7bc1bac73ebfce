import type { Plan } from "../../../model/algebra/plan.js";
import type { Repeat, Search } from "../../../model/algebra/traversal.js";
import type { NodeValue } from "../../../model/values/element.js";
import { nodeIn } from "../adjacency.js";
import type { Execution } from "../execution.js";
import type { Compiler, Operator } from "../operator.js";
import { BATCH_SIZE, type Batch, coalesce, type Row, withValue } from "../row.js";
import type { RoundRules } from "./round-rules.js";
import { pathOf, type Stride } from "./stride.js";
import { StrideReader } from "./stride-reader.js";

/** How many steps a search takes without waiting before it lets the statement be cancelled. */
export const STEPS_PER_TURN = 4096;

/** Gives the results for one row. An empty batch only says that the search goes on. */
export type Traverse = (
  row: Row,
  start: NodeValue,
  readers: readonly [StrideReader, ...StrideReader[]],
) => AsyncIterable<Batch>;

/** An operator that searches from the node of each row in turn, and reads the first step of them all together. */
export function traversal(
  compiler: Compiler,
  plan: Extract<Plan, { readonly from: string }>,
  [first, ...rest]: readonly [RoundRules, ...RoundRules[]],
  traverse: Traverse,
): Operator {
  const [input, fromSlot] = [compiler.operator(plan.input), compiler.slot(plan.from)];
  async function* run(execution: Execution, seeds: Batch): AsyncGenerator<Batch> {
    // A nested search runs once for each outer row, and mostly meets the same nodes again.
    const readerOf = (rules: RoundRules): StrideReader =>
      execution.remember(rules, () => new StrideReader(rules, execution));
    const readers = [readerOf(first), ...rest.map(readerOf)] as const;
    for await (const batch of input(execution, seeds)) {
      let starts = first.dependencies.length === 0 ? batch.flatMap((row) => nodeIn(row, fromSlot) ?? []) : [];
      for (const row of batch) {
        const start = nodeIn(row, fromSlot);
        if (!start) continue;
        for (const reader of readers) await reader.startRow(row);
        await readers[0].load("forward", starts);
        starts = [];
        for await (const found of traverse(row, start, readers)) {
          await execution.checkpoint();
          yield found;
        }
      }
    }
  }
  return (execution, seeds) =>
    execution.unbuffered.has(plan) ? run(execution, seeds) : coalesce(run(execution, seeds));
}

/** A batch ends early where a search gives undefined to let the caller wait. */
export function* rowsOfPaths<Path>(paths: Iterable<Path | undefined>, emit: (path: Path) => Row): Generator<Batch> {
  let rows: Row[] = [];
  for (const path of paths) {
    if (path && rows.push(emit(path)) < BATCH_SIZE) continue;
    yield rows;
    rows = [];
  }
  yield rows;
}

/** Makes the row for a path that was found. */
export type Emit = (row: Row, start: NodeValue, strides: readonly Stride[]) => Row;

export function compileEmit(compiler: Compiler, { to, into, path, backwards }: Repeat | Search): Emit {
  const toSlot = compiler.slot(to);
  const pathSlot = path === undefined ? undefined : compiler.slot(path);
  return (row, start, strides) => {
    const found = into ? row.slice() : withValue(row, toSlot, strides.at(-1)?.to ?? start);
    if (pathSlot !== undefined) found[pathSlot] = pathOf(start, strides, backwards);
    return found;
  };
}
