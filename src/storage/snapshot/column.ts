import { type PackedKind, pack, unpack } from "../../model/values/packed.js";
import { SLOT_BYTES, sizeOf } from "../../model/values/size.js";
import type { Value } from "../../model/values/value.js";
import { sharedFloat64, sharedInt32 } from "../arrays/shared-arrays.js";
import { ABSENT, Cells } from "./cells.js";
import type { Dictionary } from "./dictionary.js";
import type { RowIndex } from "./row-index.js";
import type { Version } from "./version.js";

/** What the cells of a column are: packed values, codes of a dictionary, or positions in a list of any values. */
export type Encoding = PackedKind | "text" | "values";

/** What a temporal or decimal object takes beyond its estimate as a value. */
const OBJECT_BYTES = 160;
/** Magnitudes are told apart in steps of this many bits, so that few writes change one. */
const BITS_STEP = 4;

export function encodingOf(value: Value): Encoding {
  return typeof value === "string" ? "text" : (pack(value)?.kind ?? "values");
}

/** A number of bits that is enough for the magnitude of an integer. */
export function bitsOf(integer: number): number {
  return Math.min(53, BITS_STEP * (1 + Math.floor(Math.log2(Math.abs(integer) + 1) / BITS_STEP)));
}

/** One property of the rows of one table. */
export class Column {
  /** Of integers: none is as large as 2 to this power. */
  bits = 0;
  /** Whether any of its numbers may be below zero. */
  isSigned = false;
  /** Built when a statement first looks rows up by this column. */
  index: RowIndex | undefined;
  #valueBytes = 0;

  private constructor(
    readonly encoding: Encoding,
    readonly cells: Cells,
    /** The tables of one schema share it. */
    readonly dictionary: Dictionary,
    private readonly values: Value[],
  ) {}

  static ofNulls(encoding: Encoding, rows: number, dictionary: Dictionary): Column {
    const isCoded = encoding === "text" || encoding === "values";
    const base = isCoded ? sharedInt32(rows).fill(ABSENT) : sharedFloat64(rows).fill(Number.NaN);
    return new Column(encoding, new Cells(base), dictionary, []);
  }

  /** Without the dictionary. */
  get bytes(): number {
    return this.cells.bytes + this.#valueBytes + (this.index?.bytes ?? 0);
  }

  get heapBytes(): number {
    return this.#valueBytes;
  }

  /** Replaced values stay in the list and the dictionary, so one of these may outgrow the rows. */
  get codeCount(): number {
    return this.encoding === "text" ? this.dictionary.size : this.values.length;
  }

  valueAt(row: number, version: Version): Value {
    return this.decode(this.cells.at(row, version));
  }

  decode(cell: number): Value {
    if (this.encoding === "text") return cell < 0 ? null : this.dictionary.textOf(cell);
    if (this.encoding === "values") return cell < 0 ? null : (this.values[cell] ?? null);
    return unpack(this.encoding, cell);
  }

  /** The cell for a value that is to be stored, or undefined if this encoding has none. */
  encode(value: Value): number | undefined {
    if (value === null) return this.cells.null;
    if (this.encoding === "text") return typeof value === "string" ? this.dictionary.add(value) : undefined;
    if (this.encoding === "values") {
      this.#valueBytes += SLOT_BYTES + sizeOf(value) + (typeof value === "object" ? OBJECT_BYTES : 0);
      return this.values.push(value) - 1;
    }
    const packed = pack(value);
    if (packed?.kind !== this.encoding) return undefined;
    this.admit(packed.number);
    return packed.number;
  }

  /** Makes `bits` and `isSigned` cover a number. */
  admit(number: number): void {
    if (number < 0) this.isSigned = true;
    if (this.encoding === "integer" && !(Math.abs(number) < 2 ** this.bits)) this.bits = bitsOf(number);
  }

  /** A copy without patches, for this version and those that follow it. */
  folded(version: Version): Column {
    const column = new Column(this.encoding, this.cells.folded(version), this.dictionary, this.values);
    column.bits = this.bits;
    column.isSigned = this.isSigned;
    column.#valueBytes = this.#valueBytes;
    return column;
  }
}
