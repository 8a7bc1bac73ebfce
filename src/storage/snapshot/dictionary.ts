import { grown, sharedInt32 } from "../arrays/shared-arrays.js";

const PAGE_BITS = 14;
const PAGE_TEXTS = 1 << PAGE_BITS;
/** A longer page would come near the greatest length of a string. */
const MOST_PAGE_UNITS = 1 << 26;
/** A string's header, and its slot in a list. */
const LOOSE_TEXT_BYTES = 32;
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** FNV-1a over the UTF-16 units. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let position = 0; position < text.length; position++)
    hash = Math.imul(hash ^ text.charCodeAt(position), 16777619);
  return hash ^ (hash >>> 15);
}

/**
 * Numbers distinct texts from 0. It only grows, so a code means the same for ever. A full page of texts is joined into
 * one string, since many small ones take twice the room and slow down every collection of garbage.
 */
export class Dictionary {
  size = 0;
  #textBytes = 0;
  readonly #pages: (string | string[])[] = [];
  /** Where each text ends in its page. */
  #ends = sharedInt32(16);
  #hashes = sharedInt32(16);
  /** Open addressing: a code plus 1, or 0. */
  #slots = new Int32Array(32);

  get bytes(): number {
    return this.#textBytes + this.#ends.byteLength + this.#hashes.byteLength + this.#slots.byteLength;
  }

  get heapBytes(): number {
    return this.#textBytes;
  }

  textOf(code: number): string {
    const page = this.#pages[code >>> PAGE_BITS] as string | string[];
    const position = code & (PAGE_TEXTS - 1);
    if (typeof page !== "string") return page[position] as string;
    return page.slice(position === 0 ? 0 : this.#ends[code - 1], this.#ends[code]);
  }

  /** The text's code, or -1. */
  codeOf(text: string): number {
    return (this.#slots[this.#slotOf(text, hashOf(text))] as number) - 1;
  }

  add(text: string): number {
    const hash = hashOf(text);
    const slot = this.#slotOf(text, hash);
    if (this.#slots[slot] !== 0) return (this.#slots[slot] as number) - 1;
    const code = this.size++;
    this.#slots[slot] = code + 1;
    this.#append(code, text, hash);
    if (4 * this.size > 3 * this.#slots.length) this.#rehash();
    return code;
  }

  #slotOf(text: string, hash: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const code = (this.#slots[slot] as number) - 1;
      if (code < 0 || (this.#hashes[code] === hash && this.textOf(code) === text)) return slot;
    }
  }

  #append(code: number, text: string, hash: number): void {
    this.#ends = grown(this.#ends, code + 1, 0);
    this.#hashes = grown(this.#hashes, code + 1, 0);
    const isFirst = code % PAGE_TEXTS === 0;
    if (isFirst) this.#pages.push([]);
    const page = this.#pages.at(-1) as string[];
    const end = Math.min((isFirst ? 0 : (this.#ends[code - 1] as number)) + text.length, MOST_PAGE_UNITS);
    this.#ends[code] = end;
    this.#hashes[code] = hash;
    this.#textBytes += LOOSE_TEXT_BYTES + text.length;
    if (page.push(text) < PAGE_TEXTS || end === MOST_PAGE_UNITS) return;
    const joined = page.join("");
    this.#pages[this.#pages.length - 1] = joined;
    this.#textBytes += (BEYOND_LATIN1.test(joined) ? joined.length : 0) - LOOSE_TEXT_BYTES * PAGE_TEXTS;
  }

  #rehash(): void {
    const slots = new Int32Array(2 * this.#slots.length);
    const mask = slots.length - 1;
    for (let code = 0; code < this.size; code++) {
      let slot = (this.#hashes[code] as number) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = code + 1;
    }
    this.#slots = slots;
  }
}
