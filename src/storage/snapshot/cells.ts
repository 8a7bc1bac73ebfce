import { grown } from "../arrays/shared-arrays.js";
import { Patches, type Version } from "./version.js";

/** Null among codes and the numbers of elements. Among doubles it is NaN. */
export const ABSENT = -1;

/** Past this share of its rows, and this many, patches slow a scan down more than copying the cells would. */
const MOST_PATCHED_SHARE = 1 / 16;
const TOLERATED_PATCHES = 2048;

/** A number for each row of a table, in each version. */
export class Cells<Numbers extends Int32Array | Float64Array = Int32Array | Float64Array> {
  readonly patches = new Patches<number>();
  /** Each row that was patched, and then the number that it got. */
  readonly patchLog: number[] = [];

  /** An array that was taken from `base` stays right for the rows that it had. */
  constructor(public base: Numbers) {}

  get null(): number {
    return this.base instanceof Int32Array ? ABSENT : Number.NaN;
  }

  get bytes(): number {
    return this.base.byteLength + this.patches.bytes;
  }

  get isWorn(): boolean {
    return this.patches.count > Math.max(TOLERATED_PATCHES, this.base.length * MOST_PATCHED_SHARE);
  }

  at(row: number, version: Version): number {
    return this.patches.at(row, version) ?? (this.base[row] as number);
  }

  reserve(rows: number): void {
    this.base = grown(this.base, rows, this.null);
  }

  /** `isNew` says that no earlier version has the row, so that nothing needs to be kept for them. */
  set(row: number, number: number, version: Version, isNew: boolean): void {
    this.reserve(row + 1);
    if (isNew) {
      this.base[row] = number;
    } else if (!Object.is(this.at(row, version), number)) {
      this.patches.set(row, number, version);
      this.patchLog.push(row, number);
    }
  }

  /** A copy without patches, which is right for this version and those that follow it. */
  folded(version: Version): Cells<Numbers> {
    const base = grown(this.base.subarray(0, 0) as Numbers, this.base.length, this.null);
    base.set(this.base);
    for (const row of this.patches.positions()) base[row] = this.at(row, version);
    return new Cells(base);
  }
}
