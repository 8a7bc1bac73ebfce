import { HopgateError } from "../../errors/error.js";
import { asNumeric, toFloat } from "../../values/numeric.js";
import { isList, type Value } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { operandKind } from "../operand.js";

type Vector = readonly number[];

/** A null item makes every sum NaN, which the functions turn into null. */
function toVector(value: Value): Vector | undefined {
  if (!isList(value)) return undefined;
  if (value.every((item) => typeof item === "number")) return value;
  const numbers = value.map((item) => (item === null ? Number.NaN : asNumeric(item)));
  return numbers.every((item) => item !== undefined) ? numbers.map(toFloat) : undefined;
}

const vector = operandKind("a list of numbers", toVector);

function sumOverPairs(a: Vector, b: Vector, term: (x: number, y: number) => number): number {
  if (a.length !== b.length) {
    throw new HopgateError(
      "INVALID_VALUE",
      `A vector of ${a.length} dimensions cannot be compared with one of ${b.length}.`,
    );
  }
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += term(a[i] as number, b[i] as number);
  return sum;
}

const product = (x: number, y: number): number => x * y;
const squaredDifference = (x: number, y: number): number => (x - y) ** 2;
const orNull = (result: number): number | null => (Number.isNaN(result) ? null : result);

function cosine(a: Vector, b: Vector): number {
  const ratio = sumOverPairs(a, b, product) / Math.sqrt(sumOverPairs(a, a, product) * sumOverPairs(b, b, product));
  return Math.max(-1, Math.min(1, ratio));
}

export const VECTOR: Family = {
  title: "Vector",
  notes: "A vector is a list of numbers. Both must have the same length. A null item makes the result null.",
  functions: [
    scalar({
      name: "cosine_similarity",
      summary: "The cosine of the angle between them, or null if one is all zeros.",
      operands: [vector("a"), vector("b")],
      example: ["cosine_similarity([3, 4], [4, 3])", 0.96],
      evaluate: ([a, b]) => orNull(cosine(a, b)),
    }),
    scalar({
      name: "euclidean_distance",
      summary: "The straight line between them.",
      operands: [vector("a"), vector("b")],
      example: ["euclidean_distance([1, 1], [4, 5])", 5],
      evaluate: ([a, b]) => orNull(Math.sqrt(sumOverPairs(a, b, squaredDifference))),
    }),
    scalar({
      name: "inner_product",
      summary: "The sum of the products of their items.",
      operands: [vector("a"), vector("b")],
      example: ["inner_product([1, 2], [3, 4])", 11],
      evaluate: ([a, b]) => orNull(sumOverPairs(a, b, product)),
    }),
  ],
};
