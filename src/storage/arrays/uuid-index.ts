import { schemaIdOf } from "../../model/values/element.js";
import { sequence } from "./shared-arrays.js";

export interface Range {
  readonly start: number;
  /** One past the last. */
  readonly end: number;
}

const NOTHING: Range = { start: 0, end: 0 };

/** The positions of `uuids` in ascending order of `uuid`. */
export function ascendingOrder(uuids: Float64Array): Int32Array {
  const order = sequence(uuids.length);
  if (uuids.every((uuid, position) => position === 0 || (uuids[position - 1] as number) < uuid)) return order;
  const sorted = new UuidIndex(uuids.slice().sort());
  for (let position = 0; position < uuids.length; position++)
    order[sorted.rankOf(uuids[position] as number)] = position;
  return order;
}

/** Finds a `uuid` among distinct ascending ones. A schema is the high bits, so its elements form one run. */
export class UuidIndex {
  private readonly runs: Range[] = [];

  constructor(private readonly uuids: Float64Array) {
    let start = 0;
    for (let end = 1; end <= uuids.length; end++) {
      const schemaId = schemaIdOf(uuids[start] as number);
      if (end < uuids.length && schemaIdOf(uuids[end] as number) === schemaId) continue;
      this.runs[schemaId] = { start, end };
      start = end;
    }
  }

  runOf(schemaId: number): Range {
    return this.runs[schemaId] ?? NOTHING;
  }

  /** The position of `uuid`, or -1. */
  rankOf(uuid: number): number {
    const { uuids } = this;
    const { start, end } = this.runOf(schemaIdOf(uuid));
    if (start === end) return -1;
    // Serials rise by at least one, which leaves as many candidates as the run has gaps: usually just one.
    let low = Math.max(start, end - 1 - ((uuids[end - 1] as number) - uuid));
    let high = Math.min(end - 1, start + (uuid - (uuids[start] as number)));
    while (low <= high) {
      const middle = (low + high) >>> 1;
      const found = uuids[middle] as number;
      if (found === uuid) return middle;
      if (found < uuid) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }
}
