import { type GroupKey, groupKey } from "../../../model/values/compare.js";
import type { Value } from "../../../model/values/value.js";
import { ZEROS } from "../../../storage/arrays/scratch.js";
import { Holding } from "../../executor/holding.js";
import type { Run } from "./run.js";

/** How many numbers and how many other things each tuple has. */
export interface Width {
  numbers: number;
  values: number;
}

const FIRST_CAPACITY = 16;
/** With its slot in a list. */
const VALUE_BYTES = 24;

/** The rows that an operator keeps, side by side in two arrays. It counts what they take against the statement's memory. */
export class Tuples {
  count = 0;
  numbers: Float64Array;
  readonly values: unknown[] = [];
  protected capacity = FIRST_CAPACITY;
  /** Of the values, which it is told of one by one. */
  #holding: Holding;
  #retained = 0;

  constructor(
    protected readonly run: Run,
    protected readonly width: Width,
  ) {
    this.numbers = new Float64Array(FIRST_CAPACITY * width.numbers);
    this.#holding = new Holding(run.execution, this.values);
  }

  /** Returns the index of a new tuple, all of whose fields must then be written. */
  add(): number {
    if (this.count === this.capacity) this.grow();
    return this.count++;
  }

  /** For a value that is being stored. */
  kept(value: Value): Value {
    this.#holding.addValue(value);
    return value;
  }

  /** For a value that an aggregate holds on to. */
  retain(value: Value): void {
    this.#holding.addValue(value);
    this.#holding.addBytes(VALUE_BYTES);
    this.run.execution.checkRows(++this.#retained);
  }

  clear(): void {
    if (this.count === 0) return;
    this.count = 0;
    if (this.width.values === 0) return;
    this.values.length = 0;
    this.#retained = 0;
    this.#holding = new Holding(this.run.execution, this.values);
  }

  protected get bytesEach(): number {
    return Float64Array.BYTES_PER_ELEMENT * this.width.numbers + VALUE_BYTES * this.width.values;
  }

  protected grow(): void {
    this.capacity *= 2;
    this.run.execution.budget.memory.hold(this.width, this.capacity * this.bytesEach);
    const numbers = new Float64Array(this.capacity * this.width.numbers);
    numbers.set(this.numbers);
    this.numbers = numbers;
  }
}

/** Tuples that are found by a hash of their keys. Each entry of `heads` and `next` is an index plus 1, or 0. */
export class HashedTuples extends Tuples {
  heads = new Int32Array(2 * FIRST_CAPACITY);
  shift = Math.clz32(2 * FIRST_CAPACITY) + 1;
  next = new Int32Array(FIRST_CAPACITY);
  #hashes = new Int32Array(FIRST_CAPACITY);

  insert(hash: number): number {
    const index = this.add();
    this.#hashes[index] = hash;
    this.#link(index);
    return index;
  }

  override clear(): void {
    for (let index = 0; index < this.count; index++) this.heads[(this.#hashes[index] as number) >>> this.shift] = 0;
    super.clear();
  }

  protected override get bytesEach(): number {
    return super.bytesEach + 4 * Int32Array.BYTES_PER_ELEMENT;
  }

  protected override grow(): void {
    super.grow();
    const hashes = new Int32Array(this.capacity);
    hashes.set(this.#hashes);
    this.#hashes = hashes;
    this.heads = new Int32Array(2 * this.capacity);
    this.next = new Int32Array(this.capacity);
    this.shift--;
    for (let index = 0; index < this.count; index++) this.#link(index);
  }

  #link(index: number): void {
    const bucket = (this.#hashes[index] as number) >>> this.shift;
    this.next[index] = this.heads[bucket] as number;
    this.heads[bucket] = index + 1;
  }
}

/** Tuples with one key, a small number that is their first field and leads straight to them. */
export class DirectTuples extends Tuples {
  /** By key plus 1: an index plus 1, or 0. */
  readonly slots: Int32Array;

  constructor(run: Run, width: Width, keyLimit: number) {
    super(run, width);
    this.slots = ZEROS.take(keyLimit + 1);
    run.atEnd(() => {
      this.clear();
      ZEROS.giveBack(this.slots);
    });
  }

  insert(key: number): number {
    const index = this.add();
    this.numbers[index * this.width.numbers] = key;
    this.slots[key + 1] = index + 1;
    return index;
  }

  override clear(): void {
    const { numbers, slots } = this;
    const stride = this.width.numbers;
    for (let index = 0; index < this.count; index++) slots[((numbers[index * stride] as number) | 0) + 1] = 0;
    super.clear();
  }
}

/** Gives values that tie the same number, so that any value can be a key. */
export class Interner {
  readonly #codes = new Map<GroupKey, number>();
  readonly #holding: Holding;

  constructor(run: Run, holder: object) {
    this.#holding = new Holding(run.execution, holder);
  }

  codeOf(value: Value): number {
    const key = groupKey(value);
    let code = this.#codes.get(key);
    if (code === undefined) {
      code = this.#codes.size;
      this.#codes.set(key, code);
      this.#holding.addKey(key);
    }
    return code;
  }
}
