import { HopgateError } from "../../model/errors/error.js";
import { parameter } from "../framework/index.js";

export const CONVERGENCE_PARAMETERS = {
  max_loop_num: parameter.integer("The most rounds to run.", { min: 1, default: 20 }),
  tolerance: parameter.float("It stops once no score changes by this much in a round.", {
    above: 0,
    below: 1,
    default: 0.001,
  }),
};

/** Copies `next` into `scores`, and returns the largest change that this made. */
export function advance(scores: Float64Array, next: Float64Array): number {
  let largest = 0;
  for (let node = 0; node < scores.length; node++) {
    const change = Math.abs((next[node] as number) - (scores[node] as number));
    if (change > largest) largest = change;
  }
  scores.set(next);
  return largest;
}

/** Scales `scores` in place to a Euclidean length of 1, unless all are 0, and returns the length that they had. */
export function normalize(scores: Float64Array): number {
  let squares = 0;
  for (let node = 0; node < scores.length; node++) squares += (scores[node] as number) * (scores[node] as number);
  if (!Number.isFinite(squares)) {
    throw new HopgateError("ARITHMETIC_ERROR", "The scores overflow: the weights or factors are too large.");
  }
  const length = Math.sqrt(squares);
  if (length > 0) for (let node = 0; node < scores.length; node++) (scores[node] as number) /= length;
  return length;
}
