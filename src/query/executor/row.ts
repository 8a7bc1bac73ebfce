import type { Value } from "../../model/values/value.js";

/** One slot for each variable of the statement. A row belongs to whoever received it, who may fill in more slots. */
export type Row = Value[];
export type Batch = readonly Row[];

/**
 * A nested plan runs for a whole batch of outer rows, its seeds, at once. This slot of every row holds the position of
 * its seed. Operators keep rows in the order of their seeds, and group, sort and limit each seed's rows apart.
 */
export const SEED = 0;

export const BATCH_SIZE = 1024;

/** How long rows may wait for a batch to fill, so that a `LIMIT` can end a search that finds few. */
const MAX_WAIT_MS = 20;

export function seedOf(row: Row): number {
  return row[SEED] as number;
}

export function withValue(row: Row, slot: number, value: Value): Row {
  const copy = row.slice();
  copy[slot] = value;
  return copy;
}

export function* inBatches(rows: Iterable<Row>): Generator<Batch> {
  let batch: Row[] = [];
  for (const row of rows) {
    if (batch.push(row) < BATCH_SIZE) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** Joins small batches, empty ones included, so that the operators that follow make few calls to storage. */
export async function* coalesce(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  let waiting: Row[] = [];
  let since = performance.now();
  for await (const batch of batches) {
    for (const row of batch) waiting.push(row);
    if (waiting.length === 0 || (waiting.length < BATCH_SIZE && performance.now() - since < MAX_WAIT_MS)) continue;
    yield* inBatches(waiting);
    waiting = [];
    since = performance.now();
  }
  yield* inBatches(waiting);
}
