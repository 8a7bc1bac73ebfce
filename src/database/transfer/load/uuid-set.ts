const PAGE_BITS = 2 ** 12;

/** `uuid`s count up within a schema, so a bit for each takes little room. */
export class UuidSet {
  readonly #pages = new Map<number, Uint8Array>();

  has(uuid: number): boolean {
    const bit = uuid % PAGE_BITS;
    return ((this.#pages.get(uuid - bit)?.[bit >> 3] ?? 0) & (1 << (bit & 7))) !== 0;
  }

  add(uuid: number): void {
    const bit = uuid % PAGE_BITS;
    const page = this.#pages.get(uuid - bit) ?? new Uint8Array(PAGE_BITS / 8);
    this.#pages.set(uuid - bit, page);
    page[bit >> 3] = (page[bit >> 3] ?? 0) | (1 << (bit & 7));
  }
}
