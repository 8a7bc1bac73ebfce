/** Estimates of how much room values take. They need only be right within a small factor. */
import { type ElementValue, isElement, PathValue } from "./element.js";
import { isList, isRecord, type Json, type ListValue, type RecordValue, type Value } from "./value.js";

export const SLOT_BYTES = 8;
const BOX_BYTES = 16;
const OBJECT_BYTES = 48;
/** The array, and its share of the structure that holds it. */
const ROW_BYTES = 80;
const RECORD_BYTES = 200;
const FIELD_BYTES = 40;
/** Beyond this a value is worth remembering, and worth telling from a copy. */
export const LARGE_BYTES = 2048;

export interface Extent {
  /** A part that occurs twice counts twice, since whatever compares, prints or stores the value visits it twice. */
  readonly bytes: number;
  /** Of lists and records in each other. */
  readonly depth: number;
}

const largeExtents = new WeakMap<object, Extent>();

export function extentOf(value: Value): Extent {
  return isContainer(value) ? containerExtent(value) : { bytes: flatBytes(value), depth: 0 };
}

/** Elements count without their properties, which are loaded later and shared. */
export function sizeOf(value: Value): number {
  return isContainer(value) ? containerExtent(value).bytes : flatBytes(value);
}

function isContainer(value: Value): value is ListValue | RecordValue {
  return typeof value === "object" && (isList(value) || isRecord(value));
}

function flatBytes(value: Value): number {
  if (typeof value === "string") return BOX_BYTES + value.length;
  if (value === null || typeof value === "boolean") return 0;
  if (typeof value !== "object" || isElement(value)) return BOX_BYTES;
  if (value instanceof PathValue) return 3 * OBJECT_BYTES + 2 * SLOT_BYTES * value.nodes.length;
  return OBJECT_BYTES + (value instanceof Uint8Array ? value.length : 0);
}

function containerExtent(container: ListValue | RecordValue): Extent {
  const known = largeExtents.get(container);
  if (known) return known;
  let bytes = isList(container)
    ? OBJECT_BYTES + SLOT_BYTES * container.length
    : RECORD_BYTES + FIELD_BYTES * container.size;
  let depth = 0;
  for (const item of container.values()) {
    if (isContainer(item)) {
      const inner = containerExtent(item);
      bytes += inner.bytes;
      depth = Math.max(depth, inner.depth);
    } else {
      bytes += flatBytes(item);
    }
  }
  const extent = { bytes, depth: depth + 1 };
  if (bytes > LARGE_BYTES) largeExtents.set(container, extent);
  return extent;
}

/** Adds up the memory that some rows keep alive. A large value that many of them share counts once. */
export class Footprint {
  bytes = 0;
  #counted: WeakSet<object> | undefined;
  /** By position. Rows that share a value mostly follow each other, and a string can be recognised in no other way. */
  readonly #previous: Value[] = [];

  addRow(values: readonly Value[], firstPosition: number): void {
    this.bytes += ROW_BYTES + SLOT_BYTES * values.length;
    for (let index = 0; index < values.length; index++) this.add(values[index] ?? null, firstPosition + index);
  }

  add(value: Value, position = 0): void {
    const isShared = value === this.#previous[position];
    this.#previous[position] = value;
    if (isShared || value === null) return;
    const held = isElement(value) ? (value.record?.properties ?? value) : value;
    const bytes = isRecord(held) && held.size === 0 ? OBJECT_BYTES : sizeOf(held);
    if (bytes > LARGE_BYTES && typeof held === "object" && held !== null) {
      this.#counted ??= new WeakSet();
      if (this.#counted.has(held)) return;
      this.#counted.add(held);
    }
    this.bytes += bytes + (held === value ? innerElementBytes(value) : 0);
  }
}

/** What {@link sizeOf} leaves out: the elements in a list, record or path, as far as they are loaded. */
function innerElementBytes(value: Value): number {
  if (value instanceof PathValue) return innerElementBytes(value.nodes) + innerElementBytes(value.edges);
  if (!isContainer(value)) return 0;
  let bytes = 0;
  for (const item of value.values()) bytes += isElement(item) ? elementBytes(item) : innerElementBytes(item);
  return bytes;
}

function elementBytes({ record }: ElementValue): number {
  if (!record) return OBJECT_BYTES;
  return 2 * OBJECT_BYTES + (record.properties.size === 0 ? 0 : sizeOf(record.properties));
}

const NUMBER_LENGTH = 8;

/** About how long the text of some JSON is. */
export function jsonLength(json: Json): number {
  if (typeof json === "string") return json.length + 3;
  if (typeof json !== "object" || json === null) return NUMBER_LENGTH;
  let length = 3;
  if (Array.isArray(json)) {
    for (const item of json) length += jsonLength(item);
  } else {
    for (const [key, item] of Object.entries(json)) length += key.length + 3 + jsonLength(item);
  }
  return length;
}
