import pLimit from "p-limit";
import { RateLimiterMemory } from "rate-limiter-flexible";
import { HopgateError } from "../../../model/errors/error.js";

const WINDOW_SECONDS = 60;
const FAILURES_FOR_A_USER = 5;
const FAILURES_FOR_AN_ADDRESS = 50;
/** Hashing runs on Node's four shared threads, and must leave some to the rest. */
const AT_ONCE = 2;
const MAX_WAITING = 200;
/** Longer than any username, and short enough to keep as a key. */
const MAX_NAME_LENGTH = 65;

/** Slows the guessing of passwords. A user is counted for each address, so a stranger cannot lock anyone out. */
export class LoginAttempts {
  readonly #byUser = new RateLimiterMemory({ points: FAILURES_FOR_A_USER, duration: WINDOW_SECONDS });
  readonly #byAddress = new RateLimiterMemory({ points: FAILURES_FOR_AN_ADDRESS, duration: WINDOW_SECONDS });
  readonly #queue = pLimit(AT_ONCE);

  /** Runs `attempt` unless too many have failed. It fails by giving undefined. */
  async run<T>(address: string, username: string, attempt: () => Promise<T | undefined>): Promise<T | undefined> {
    const counters = [
      [this.#byUser, `${address} ${username.slice(0, MAX_NAME_LENGTH)}`],
      [this.#byAddress, address],
    ] as const;
    const refuseIfSpent = async (): Promise<void> => {
      for (const [limiter, key] of counters) {
        const state = await limiter.get(key);
        if (!state || state.remainingPoints > 0 || state.msBeforeNext <= 0) continue;
        const seconds = Math.ceil(state.msBeforeNext / 1000);
        throw new HopgateError("LIMIT_EXCEEDED", `Too many logins have failed. Try again in ${seconds} s.`);
      }
    };
    await refuseIfSpent();
    if (this.#queue.pendingCount >= MAX_WAITING) throw new HopgateError("BUSY", "Too many logins are waiting.");
    return this.#queue(async () => {
      // Attempts that were sent together have all passed the first check.
      await refuseIfSpent();
      const outcome = await attempt();
      if (outcome === undefined) for (const [limiter, key] of counters) await limiter.penalty(key);
      else await this.#byUser.delete(counters[0][1]);
      return outcome;
    });
  }
}
