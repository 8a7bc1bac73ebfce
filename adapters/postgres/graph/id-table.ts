import { randomInt } from "node:crypto";

/** Together about 160 MB at most. */
const MAX_IDS = 2_000_000;
const MAX_ARENA_BYTES = 96 * 1024 * 1024;
const FIRST_SLOTS = 1024;
/** An entry is the `uuid` as a double, the length of the `_id`, and then its UTF-16 units. */
const LENGTH_AT = 8;
const TEXT_AT = 10;
const FNV_PRIME = 0x01000193;
/** An `_id` that is a number below this is its own index. */
const MAX_NUMBER = 2 ** 22;
const MAX_NUMBER_DIGITS = 7;
const ZERO = 0x30;

/**
 * A bounded map from `_id` to `uuid`, in two flat arrays. A load looks up two `_id`s for each edge, and a `Map` of
 * strings spends most of that time on cache misses, and gives the garbage collector millions of objects to trace.
 */
export class IdTable {
  /** Open addressing. Each slot is a hash and the place of its entry, which is never 0. */
  private slots = new Int32Array(2 * FIRST_SLOTS);
  private arena = new DataView(new ArrayBuffer(FIRST_SLOTS));
  /** The `uuid`s of numbered nodes, or 0. Most large files number theirs, and this takes one miss and not two. */
  private numbered = new Float64Array(FIRST_SLOTS);
  private used = 2;
  private size = 0;
  private readonly seed = randomInt(2 ** 31);

  get isFull(): boolean {
    return this.size >= MAX_IDS || this.used >= MAX_ARENA_BYTES;
  }

  get(id: string): number | undefined {
    const number = numberOf(id);
    if (number >= 0) return (number < this.numbered.length && this.numbered[number]) || undefined;
    const { slots } = this;
    const hash = this.hashOf(id);
    const mask = slots.length - 1;
    for (let slot = (hash << 1) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1] as number;
      if (slots[slot] === hash && this.holds(entry, id)) return this.arena.getFloat64(entry, true);
    }
    return undefined;
  }

  /** The `_id` must be new. */
  add(id: string, uuid: number): void {
    const number = numberOf(id);
    if (number >= 0) {
      if (number >= this.numbered.length) this.growNumbered(number);
      this.numbered[number] = uuid;
      return;
    }
    const entry = this.used;
    this.used += TEXT_AT + 2 * id.length;
    if (this.used > this.arena.byteLength) this.growArena();
    this.arena.setFloat64(entry, uuid, true);
    this.arena.setUint16(entry + LENGTH_AT, id.length, true);
    for (let unit = 0; unit < id.length; unit++)
      this.arena.setUint16(entry + TEXT_AT + 2 * unit, id.charCodeAt(unit), true);
    // At most half of the slots are taken, and a slot is two numbers.
    if (4 * ++this.size > this.slots.length) this.growSlots();
    this.place(this.hashOf(id), entry);
  }

  private hashOf(id: string): number {
    let hash = this.seed;
    for (let unit = 0; unit < id.length; unit++) hash = Math.imul(hash ^ id.charCodeAt(unit), FNV_PRIME);
    return hash ^ (hash >>> 15);
  }

  private holds(entry: number, id: string): boolean {
    const { arena } = this;
    if (arena.getUint16(entry + LENGTH_AT, true) !== id.length) return false;
    for (let unit = 0; unit < id.length; unit++) {
      if (arena.getUint16(entry + TEXT_AT + 2 * unit, true) !== id.charCodeAt(unit)) return false;
    }
    return true;
  }

  private place(hash: number, entry: number): void {
    const mask = this.slots.length - 1;
    let slot = (hash << 1) & mask;
    while (this.slots[slot + 1] !== 0) slot = (slot + 2) & mask;
    this.slots[slot] = hash;
    this.slots[slot + 1] = entry;
  }

  private growSlots(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      if (old[slot + 1] !== 0) this.place(old[slot] as number, old[slot + 1] as number);
    }
  }

  private growNumbered(number: number): void {
    const larger = new Float64Array(Math.min(2 * number, MAX_NUMBER));
    larger.set(this.numbered);
    this.numbered = larger;
  }

  private growArena(): void {
    const bytes = new Uint8Array(Math.max(this.used, Math.min(2 * this.used, MAX_ARENA_BYTES)));
    bytes.set(new Uint8Array(this.arena.buffer));
    this.arena = new DataView(bytes.buffer);
  }
}

/** The small number that an `_id` spells in the usual way, or -1. */
function numberOf(id: string): number {
  const { length } = id;
  if (length === 0 || length > MAX_NUMBER_DIGITS || (length > 1 && id.charCodeAt(0) === ZERO)) return -1;
  let number = 0;
  for (let unit = 0; unit < length; unit++) {
    const digit = id.charCodeAt(unit) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    number = 10 * number + digit;
  }
  return number < MAX_NUMBER ? number : -1;
}
