import { isDeepStrictEqual } from "node:util";
import type { Expression } from "./expression.js";

/** Whether two expressions are spelled alike, wherever they stand in the text. */
export function sameExpression(left: Expression, right: Expression): boolean {
  return sameTree(left, right);
}

function sameTree(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => sameTree(item, right[index]));
  }
  if (!isPlainObject(left) || !isPlainObject(right)) {
    // Temporal values hide their state from a deep comparison, and show it as text.
    return isDeepStrictEqual(left, right) && String(left) === String(right);
  }
  if (left.kind !== right.kind) return false;
  return Object.keys({ ...left, ...right }).every((key) => key === "at" || sameTree(left[key], right[key]));
}

function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}
