/** The functions that generated source names directly. */
import { HopgateError } from "../../../model/errors/error.js";
import { compareText, sortOrder } from "../../../model/values/compare.js";
import { dateOfDay, dayAt, microsOfDay, unpack } from "../../../model/values/packed.js";
import type { Value } from "../../../model/values/value.js";
import { hashNumber } from "../../../storage/arrays/hash.js";
import { lowerBound } from "../../../storage/snapshot/adjacency.js";
import type { NumberedPath } from "../../searches/paths.js";

/** Multiplying the numbers of matches can count more than could ever be listed. */
function checkedCount(count: number): number {
  if (count <= Number.MAX_SAFE_INTEGER) return count;
  throw new HopgateError("LIMIT_EXCEEDED", "The statement has 2^53 matches or more, too many to count exactly.");
}

/** The path of a pattern, from its first node and then its edges, nodes and repeated parts. */
function joinPath(parts: readonly (number | NumberedPath | null)[]): NumberedPath | null {
  const path: NumberedPath = [];
  for (const part of parts) {
    if (part === null || part === -1) return null;
    if (typeof part === "number") path.push(part);
    else for (let position = 1; position < part.length; position++) path.push(part[position] as number);
  }
  return path;
}

function sharesEdge(path: NumberedPath | null, other: number | NumberedPath | null): boolean {
  for (let position = 1; path && other !== null && position < path.length; position += 2) {
    const edge = path[position] as number;
    if (typeof other === "number" ? edge === other : sharesEdge(other, edge)) return true;
  }
  return false;
}

/** The order of two sort keys that are not packed. `sign` is -1 to descend, and `nulls` -1 to put them first. */
function compareKeys(a: Value, b: Value, sign: number, nulls: number): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? nulls : -nulls;
  return sign * sortOrder(a, b);
}

export const LIBRARY = {
  checkedCount,
  compareKeys,
  compareText,
  dateOfDay,
  dayAt,
  hashNumber,
  joinPath,
  lowerBound,
  microsOfDay,
  sharesEdge,
  unpack,
};
