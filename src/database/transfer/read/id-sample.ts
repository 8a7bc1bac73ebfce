const MAX_HASHES = 100_000;
const PLAIN_INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;

export function isPlainInteger(text: string): boolean {
  return PLAIN_INTEGER.test(text);
}

/** 53 bits, so that two identifiers of one import are all but sure to differ in it. */
export function hashOfId(id: string): number {
  let [high, low] = [0x811c9dc5, 0x9e3779b9];
  for (let unit = 0; unit < id.length; unit++) {
    high = Math.imul(high ^ id.charCodeAt(unit), 0x85ebca6b);
    high ^= high >>> 13;
    low = Math.imul(low ^ id.charCodeAt(unit), 0xc2b2ae35);
    low ^= low >>> 16;
  }
  return (Math.imul(high, 0x27d4eb2f) >>> 11) * 2 ** 32 + (low >>> 0);
}

/**
 * The values of a column, in bounded space. Of a long column it keeps those with the smallest hashes. Every sample
 * picks the same ones, so two can still be compared.
 */
export class IdSample {
  hasRepeats = false;
  hasGaps = false;
  hasOnlyIntegers = true;
  readonly #hashes = new Set<number>();
  #bound = 2 ** 53;

  add(id: string): void {
    this.hasOnlyIntegers &&= isPlainInteger(id);
    const hash = hashOfId(id);
    if (hash >= this.#bound) return;
    this.hasRepeats ||= this.#hashes.has(hash);
    this.#hashes.add(hash);
    if (this.#hashes.size <= MAX_HASHES) return;
    this.#bound /= 2;
    for (const kept of this.#hashes) if (kept >= this.#bound) this.#hashes.delete(kept);
  }

  /** The part of these values, from 0 to 1, that one of the others has. */
  shareIn(others: readonly IdSample[]): number {
    const bound = Math.min(...others.map((other) => other.#bound));
    let [asked, found] = [0, 0];
    for (const hash of this.#hashes) {
      if (hash >= bound) continue;
      asked++;
      if (others.some((other) => other.#hashes.has(hash))) found++;
    }
    return asked === 0 ? 0 : found / asked;
  }
}
