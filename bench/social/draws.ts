/** Seeded draws (mulberry32). The data depends on their order, so moving one changes all that follows it. */
export class Draws {
  constructor(private state: number) {}

  /** Uniform from 0 up to, but not including, 1. */
  fraction(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), 1 | this.state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  /** The higher the power, the likelier the small numbers. */
  skewed(bound: number, power = 3): number {
    return Math.floor(bound * this.fraction() ** power);
  }

  /** The list must have an item. */
  pick<Item>(list: readonly Item[]): Item {
    return list[this.below(list.length)] as Item;
  }

  /** The different results of this many draws. */
  several<Item>(count: number, draw: () => Item): Item[] {
    return [...new Set(Array.from({ length: count }, () => draw()))];
  }
}
