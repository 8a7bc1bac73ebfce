import type { Stages } from "./stages.js";

/** As many items as can be sorted, or merged, in about one turn. */
const RUN_LENGTH = 4096;

/** Sorts in place, stably, with pauses. */
export function* sortInStages<T>(items: T[], compare: (left: T, right: T) => number): Stages<T[]> {
  if (items.length <= RUN_LENGTH) return items.sort(compare);
  const middle = items.length >> 1;
  const left = yield* sortInStages(items.slice(0, middle), compare);
  yield;
  const right = yield* sortInStages(items.slice(middle), compare);
  let [nextLeft, nextRight] = [0, 0];
  for (let position = 0; position < items.length; position++) {
    if (position % RUN_LENGTH === 0) yield;
    const takesLeft =
      nextRight === right.length ||
      (nextLeft < left.length && compare(left[nextLeft] as T, right[nextRight] as T) <= 0);
    items[position] = (takesLeft ? left[nextLeft++] : right[nextRight++]) as T;
  }
  return items;
}
