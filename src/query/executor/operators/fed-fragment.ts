import type { FragmentInputs } from "../../../storage/adapter/pushdown.js";
import type { Execution } from "../execution.js";
import { type FedFragment, withRows } from "../feeding.js";
import { Holding } from "../holding.js";
import type { Compiler, Operator } from "../operator.js";
import { type Batch, coalesce, type Row } from "../row.js";

/** Beyond this many rows, the engine groups or sorts for itself, which it can do without holding them all. */
const MAX_WHOLE_ROWS = 50_000;

export interface FeedRun {
  readonly compiler: Pick<Compiler, "slot">;
  readonly source: Operator;
  readonly inputs: FragmentInputs;
  /** Runs the top of the same plan in the engine. */
  readonly otherwise: Operator;
}

/** Gives a fragment the rows of the part below it, and puts the columns that come back into their slots. */
export async function* runFedFragment(
  { fragment, outputs, feed }: FedFragment,
  { compiler, source, inputs, otherwise }: FeedRun,
  seed: Row,
  execution: Execution,
): AsyncGenerator<Batch> {
  const taken = feed.variables.map((name) => compiler.slot(name));
  const firstColumn = feed.merges ? 0 : 1;
  const filled = outputs.slice(firstColumn).map(({ variable }) => compiler.slot(variable));

  async function* answer(given: Batch): AsyncGenerator<Batch> {
    const records = given.map((row) => new Map(taken.map((slot, place) => [String(place), row[slot] ?? null])));
    for await (const batch of fragment.run(execution.reader, withRows(inputs, records), execution.signal)) {
      yield batch.map((columns) => {
        const row = (feed.merges ? seed : (given[Number(columns[0])] as Row)).slice();
        for (const [place, slot] of filled.entries()) row[slot] = columns[firstColumn + place] ?? null;
        return row;
      });
    }
  }

  const batches = source(execution, [seed.slice()]);
  if (feed.isWhole) {
    const rows = await gatherFew(batches, new Holding(execution, feed), execution);
    yield* rows ? answer(rows) : otherwise(execution, [seed]);
    return;
  }
  for await (const batch of execution.unbuffered.has(feed.source) ? batches : coalesce(batches)) yield* answer(batch);
}

async function gatherFew(
  batches: AsyncIterable<Batch>,
  holding: Holding,
  { budget }: Execution,
): Promise<Row[] | undefined> {
  const rows: Row[] = [];
  for await (const batch of batches) {
    if (rows.length + batch.length > Math.min(MAX_WHOLE_ROWS, budget.limits.maxRows)) return undefined;
    for (const row of batch) {
      rows.push(row);
      holding.addRow(row);
    }
  }
  return rows;
}
