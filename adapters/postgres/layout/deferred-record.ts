import type { Value } from "hopgate/adapter";

/**
 * Properties of which some are decoded only when they are read. A temporal value takes microseconds to make, and a
 * filter on another property often drops its element first.
 */
export class DeferredRecord extends Map<string, Value> {
  private pending: Map<string, () => Value> | undefined;

  /** The name takes its place among the others now. */
  defer(name: string, decode: () => Value): void {
    super.set(name, null);
    this.pending ??= new Map();
    this.pending.set(name, decode);
  }

  override get(name: string): Value | undefined {
    const decode = this.pending?.get(name);
    if (decode) {
      this.pending?.delete(name);
      super.set(name, decode());
    }
    return super.get(name);
  }

  override values(): MapIterator<Value> {
    this.decodeAll();
    return super.values();
  }

  override entries(): MapIterator<[string, Value]> {
    this.decodeAll();
    return super.entries();
  }

  override [Symbol.iterator](): MapIterator<[string, Value]> {
    return this.entries();
  }

  override forEach(visit: (value: Value, name: string, record: Map<string, Value>) => void): void {
    for (const [name, value] of this) visit(value, name, this);
  }

  private decodeAll(): void {
    for (const name of this.pending?.keys() ?? []) this.get(name);
  }
}
