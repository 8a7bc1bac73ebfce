import type { ElementKind } from "../../model/values/element.js";
import { sharedInt32 } from "../arrays/shared-arrays.js";
import { ABSENT, Cells } from "./cells.js";
import { isBranch, Patches, type Version } from "./version.js";

/** The elements of one schema or, in an open graph, those with one list of labels. */
export interface TableIdentity {
  readonly kind: ElementKind;
  readonly schemaId: number;
  /** Empty in a typed graph. */
  readonly labels: readonly string[];
}

/** How many edges of a table lead from the nodes of one table to those of another. */
export interface EndPair {
  readonly source: Table;
  readonly target: Table;
  count: number;
}

/** An edge that has come to lie between two nodes, or has ceased to. */
export interface EdgeMove {
  readonly edge: number;
  readonly source: number;
  readonly target: number;
  readonly isAdded: boolean;
}

/** A row that was added takes entries in two lists and a map. */
const ADDED_ROW_BYTES = 64;
const MOVE_BYTES = 64;

/**
 * Gives elements their numbers, which are unique among the graph's nodes, or its edges: `first` plus the row. An
 * element keeps its row when it is deleted, and a new one takes the next.
 */
export class Table implements TableIdentity {
  readonly kind: ElementKind;
  readonly schemaId: number;
  readonly labels: readonly string[];
  /** How many rows were loaded. They are in order of `uuid`. */
  readonly loaded: number;
  /** Of all versions together. */
  count: number;
  /** Where a version has a row or lacks it, other than by when it was added. */
  readonly presence = new Patches<boolean>();
  /** Of edges: the numbers of their ends. */
  sources = new Cells(sharedInt32(0));
  targets = new Cells(sharedInt32(0));
  readonly endPairs: EndPair[] = [];
  /** Of edges: whether one has led from a node to itself, in any version. */
  hasLoops = false;
  /** Of edges: what each version has done, for the adjacencies to follow. */
  readonly journal: { readonly version: Version; readonly moves: readonly EdgeMove[] }[] = [];
  moveCount = 0;
  /** The `order` of the last version that added, removed or moved any of its elements. */
  changedAt = 0;
  usedAt = 0;

  readonly #leastUuid: number;
  /** How far each loaded `uuid` is above the least. */
  readonly #uuidOffsets: Uint32Array | Float64Array;
  readonly #addedUuids: number[] = [];
  readonly #births: number[] = [];
  readonly #addedRows = new Map<number, number>();
  readonly #pairsByEnds = new Map<Table, Map<Table, EndPair>>();

  constructor(
    { kind, schemaId, labels }: TableIdentity,
    readonly first: number,
    /** How many numbers are set aside for it. */
    readonly capacity: number,
    ascendingUuids: Float64Array,
  ) {
    this.kind = kind;
    this.schemaId = schemaId;
    this.labels = labels;
    this.loaded = ascendingUuids.length;
    this.count = this.loaded;
    this.#leastUuid = ascendingUuids[0] ?? 0;
    const isNarrow = (ascendingUuids.at(-1) ?? 0) - this.#leastUuid < 2 ** 32;
    const offsets = isNarrow ? new Uint32Array(this.loaded) : new Float64Array(this.loaded);
    for (let row = 0; row < offsets.length; row++) offsets[row] = (ascendingUuids[row] as number) - this.#leastUuid;
    this.#uuidOffsets = offsets;
  }

  get bytes(): number {
    const changes = this.presence.bytes + (this.count - this.loaded) * ADDED_ROW_BYTES + this.moveCount * MOVE_BYTES;
    return this.#uuidOffsets.byteLength + this.sources.bytes + this.targets.bytes + changes;
  }

  /** How many elements have been added, removed or moved since it was loaded. */
  get wear(): number {
    return this.count - this.loaded + this.presence.count + this.sources.patches.count + this.targets.patches.count;
  }

  /** Every version has the rows below this. */
  get settledRows(): number {
    return this.presence.count === 0 ? this.loaded : 0;
  }

  holds(number: number): boolean {
    return number >= this.first && number < this.first + this.capacity;
  }

  has(row: number, version: Version): boolean {
    return this.presence.at(row, version) ?? (row < this.loaded || this.#birthOf(row) <= version.line);
  }

  /** Whether no version before this one has the row. */
  isNewIn(row: number, version: Version): boolean {
    return row >= this.loaded && this.#birthOf(row) === version.order;
  }

  uuidAt(row: number): number {
    if (row >= this.loaded) return this.#addedUuids[row - this.loaded] as number;
    return this.#leastUuid + (this.#uuidOffsets[row] as number);
  }

  /** The row that the element has in any version, or {@link ABSENT}. */
  rowOf(uuid: number): number {
    const offsets = this.#uuidOffsets;
    const offset = uuid - this.#leastUuid;
    const last = offsets.length - 1;
    // Serials rise by at least one, which leaves as many candidates as there are gaps: usually just one.
    let low = last < 0 ? 0 : Math.max(0, last - ((offsets[last] as number) - offset));
    let high = Math.min(last, offset);
    while (low <= high) {
      const middle = (low + high) >>> 1;
      const found = offsets[middle] as number;
      if (found === offset) return middle;
      if (found < offset) low = middle + 1;
      else high = middle - 1;
    }
    return this.#addedRows.get(uuid) ?? ABSENT;
  }

  /** Gives a row to an element that has none. There must be room. */
  add(uuid: number, version: Version): number {
    const row = this.count++;
    this.#addedUuids.push(uuid);
    this.#addedRows.set(uuid, row);
    this.#births.push(isBranch(version) ? Infinity : version.order);
    if (isBranch(version)) this.presence.set(row, true, version);
    return row;
  }

  /** Counts edges between two tables. Returns whether they are the first. */
  countEnds(source: Table, target: Table, count: number): boolean {
    const byTarget = this.#pairsByEnds.get(source) ?? new Map<Table, EndPair>();
    const known = byTarget.get(target);
    if (known) {
      known.count += count;
      return false;
    }
    const pair = { source, target, count };
    this.#pairsByEnds.set(source, byTarget.set(target, pair));
    this.endPairs.push(pair);
    return true;
  }

  #birthOf(row: number): number {
    return this.#births[row - this.loaded] as number;
  }
}

/** The last number that an `Int32Array` can hold. */
const MOST_NUMBERS = 2 ** 31 - 1;
const LEAST_SPARE_ROWS = 1024;

/** Hands out the ranges of numbers of one graph's tables. */
export class Numbering {
  /** No element has a number as high as this. */
  readonly ends = { node: 0, edge: 0 };
  /** How often a table has gained a pair of ends or its first loop, or a column larger numbers. Plans rely on all three. */
  widenings = 0;

  /** Searches keep an entry for each number of a node, so nodes get less room to spare than edges. */
  newTable(identity: TableIdentity, ascendingUuids: Float64Array, leastCapacity = 0): Table {
    const { kind } = identity;
    const count = ascendingUuids.length;
    const spare =
      kind === "node" ? Math.max(LEAST_SPARE_ROWS, count >> 2) : Math.max(16 * LEAST_SPARE_ROWS, count >> 1);
    const capacity = Math.max(leastCapacity, count + spare);
    const first = this.ends[kind];
    if (first + capacity > MOST_NUMBERS) throw new RangeError(`The snapshot has no numbers left for more ${kind}s`);
    this.ends[kind] += capacity;
    return new Table(identity, first, capacity, ascendingUuids);
  }
}
