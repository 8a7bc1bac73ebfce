import { setMaxListeners } from "node:events";

/** Whatever tells the users of a pool apart, such as the name of a graph. */
export type Tenant = string | symbol | undefined;

/**
 * Divides a pool's connections, so that a tenant whose statements are all stuck leaves some to the others. A tenant
 * may have up to twice as many as are still free, and the last goes only to one that has none.
 */
export class Shares {
  private readonly held = new Map<Tenant, number>();
  /** In order of arrival. No set is empty. */
  private readonly waiting = new Map<Tenant, Set<() => void>>();

  constructor(private free: number) {}

  /** Takes a connection if the tenant may have one now. */
  tryToTake(tenant: Tenant): boolean {
    if (this.waiting.has(tenant) || !this.mayTake(tenant)) return false;
    this.count(tenant, 1);
    return true;
  }

  /** Waits for a connection, after {@link tryToTake} has failed. */
  waitFor(tenant: Tenant, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    // Any number of waiters may share a signal.
    if (signal) setMaxListeners(0, signal);
    const queue = this.waiting.get(tenant) ?? new Set();
    this.waiting.set(tenant, queue);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        queue.delete(admit);
        if (queue.size === 0) this.waiting.delete(tenant);
        signal?.removeEventListener("abort", giveUp);
      };
      const admit = (): void => {
        leave();
        this.count(tenant, 1);
        resolve();
      };
      const giveUp = (): void => {
        leave();
        reject(signal?.reason);
      };
      queue.add(admit);
      signal?.addEventListener("abort", giveUp);
    });
  }

  giveBack(tenant: Tenant): void {
    this.count(tenant, -1);
    for (let admit = this.nextInLine(); admit; admit = this.nextInLine()) admit();
  }

  /** The first waiter of the tenant that has fewest. Tenants that have as many take turns. */
  private nextInLine(): (() => void) | undefined {
    let best: readonly [Tenant, Set<() => void>] | undefined;
    for (const entry of this.free > 0 ? this.waiting : []) {
      if (!best || this.heldBy(entry[0]) < this.heldBy(best[0])) best = entry;
    }
    if (!best || !this.mayTake(best[0])) return undefined;
    const [tenant, queue] = best;
    this.waiting.delete(tenant);
    this.waiting.set(tenant, queue);
    return queue.values().next().value;
  }

  private mayTake(tenant: Tenant): boolean {
    const held = this.heldBy(tenant);
    return held === 0 ? this.free > 0 : this.free > 1 && held < 2 * this.free;
  }

  private heldBy(tenant: Tenant): number {
    return this.held.get(tenant) ?? 0;
  }

  private count(tenant: Tenant, change: number): void {
    const held = this.heldBy(tenant) + change;
    this.free -= change;
    if (held === 0) this.held.delete(tenant);
    else this.held.set(tenant, held);
  }
}
