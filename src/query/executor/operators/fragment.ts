import { type Fragment, type FragmentInputs, Retraction } from "../../../storage/adapter/pushdown.js";
import type { Execution } from "../execution.js";
import type { Batch, Row } from "../row.js";

/** Puts the columns that an adapter gives into their slots. */
export async function* runFragment(
  fragment: Fragment,
  inputs: FragmentInputs,
  slots: readonly number[],
  seed: Row,
  { store, signal }: Execution,
): AsyncGenerator<Batch> {
  for await (const batch of fragment.run(store, inputs, signal)) {
    yield batch.map((columns) => {
      const row = seed.slice();
      for (let column = 0; column < slots.length; column++) row[slots[column] as number] = columns[column] ?? null;
      return row;
    });
  }
}

/** The rows of an adapter, or, if it takes its answer back, those of `otherwise`. */
export async function* unlessRetracted(
  batches: AsyncIterable<Batch>,
  otherwise: () => AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  try {
    yield* batches;
  } catch (error) {
    if (!(error instanceof Retraction)) throw error;
    yield* otherwise();
  }
}
