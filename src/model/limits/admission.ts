import { HopgateError } from "../errors/error.js";
import { describeLimit, type LimitName, type Limits } from "./declarations.js";

/** How many of something each user has. Users with none are forgotten. */
class CountsByUser {
  total = 0;
  readonly #counts = new Map<string, number>();

  of(user: string): number {
    return this.#counts.get(user) ?? 0;
  }

  add(user: string, change: 1 | -1): void {
    const count = this.of(user) + change;
    this.total += change;
    if (count > 0) this.#counts.set(user, count);
    else this.#counts.delete(user);
  }
}

/** Decides which requests run now, which wait, and which are refused. Users with requests waiting take turns. */
export class Admission {
  readonly running = new CountsByUser();
  readonly queued = new CountsByUser();
  readonly subscriptions = new CountsByUser();
  /** How to start each waiting request, oldest first. The user who was served last comes last. */
  readonly #queues = new Map<string, Set<() => void>>();

  constructor(private readonly limits: Limits) {}

  /** Returns a promise only if the request must wait. Once it is in, it must {@link leave}. */
  enter(user: string, signal: AbortSignal): Promise<void> | undefined {
    if (this.#hasRoomFor(user)) {
      this.running.add(user, 1);
      return undefined;
    }
    const { maxQueued } = this.limits;
    if (this.queued.total >= maxQueued || this.queued.of(user) >= maxQueued / 2) {
      throw this.#busy(user, "the queue has no place for this one, with its limit of", "maxQueued");
    }
    return this.#wait(user, signal);
  }

  leave(user: string): void {
    this.running.add(user, -1);
    if (this.#queues.size === 0) return;
    for (const [next, queue] of this.#queues) {
      if (!this.#hasRoomFor(next)) continue;
      this.#queues.delete(next);
      this.#queues.set(next, queue);
      this.running.add(next, 1);
      queue.values().next().value?.();
      return;
    }
  }

  /** Counts a subscription until the returned function is first called. */
  subscribe(user: string): () => void {
    if (this.subscriptions.of(user) >= this.limits.maxSubscriptionsPerUser) {
      const limit = describeLimit(this.limits, "maxSubscriptionsPerUser");
      throw new HopgateError("LIMIT_EXCEEDED", `A user's open subscriptions are limited to ${limit}. End one first.`);
    }
    this.subscriptions.add(user, 1);
    let isOpen = true;
    return () => {
      if (isOpen) this.subscriptions.add(user, -1);
      isOpen = false;
    };
  }

  #hasRoomFor(user: string): boolean {
    return this.running.total < this.limits.maxRunning && this.running.of(user) < this.limits.maxRunningPerUser;
  }

  #wait(user: string, signal: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const queue = this.#queues.get(user) ?? new Set();
      const stopWaiting = (settle: () => void): void => {
        clearTimeout(timer);
        signal.removeEventListener("abort", cancel);
        queue.delete(start);
        if (queue.size === 0) this.#queues.delete(user);
        this.queued.add(user, -1);
        settle();
      };
      const start = (): void => stopWaiting(resolve);
      const cancel = (): void => stopWaiting(() => reject(signal.reason));
      const giveUp = (): void => stopWaiting(() => reject(this.#busy(user, "this one has waited", "queueTimeoutMs")));
      const timer = setTimeout(giveUp, this.limits.queueTimeoutMs);
      signal.addEventListener("abort", cancel);
      this.#queues.set(user, queue.add(start));
      this.queued.add(user, 1);
    });
  }

  #busy(user: string, fate: string, limit: LimitName): HopgateError {
    const isOwn = this.running.of(user) >= this.limits.maxRunningPerUser;
    const running = describeLimit(this.limits, isOwn ? "maxRunningPerUser" : "maxRunning");
    const cause = `${isOwn ? "your" : "its"} running requests are at the limit of ${running}`;
    const message = `The gateway is busy: ${cause}, and ${fate} ${describeLimit(this.limits, limit)}. Try again.`;
    return new HopgateError("BUSY", message);
  }
}
