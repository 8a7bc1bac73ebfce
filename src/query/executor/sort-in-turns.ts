import type { Execution } from "./execution.js";

/** As many items as can be sorted in about one turn. */
const RUN_LENGTH = 8192;

type Compare<T> = (left: T, right: T) => number;

/** Sorts in place, stably, while other statements run. It can be cancelled. */
export async function sortInTurns<T>(items: T[], compare: Compare<T>, execution: Execution): Promise<T[]> {
  if (items.length <= RUN_LENGTH) return items.sort(compare);
  const middle = items.length >> 1;
  const left = await sortInTurns(items.slice(0, middle), compare, execution);
  await execution.checkpoint();
  const right = await sortInTurns(items.slice(middle), compare, execution);
  let [nextLeft, nextRight] = [0, 0];
  for (let position = 0; position < items.length; position++) {
    if (execution.isDue()) await execution.checkpoint();
    const takesLeft =
      nextRight === right.length ||
      (nextLeft < left.length && compare(left[nextLeft] as T, right[nextRight] as T) <= 0);
    items[position] = (takesLeft ? left[nextLeft++] : right[nextRight++]) as T;
  }
  return items;
}
