import { setTimeout as sleep } from "node:timers/promises";
import { hasCode } from "../../model/errors/error.js";
import type { BeginOptions, StorageAdapter, Transaction } from "./contract.js";
import { throttled } from "./throttle.js";

export const OPTIMISTIC_ATTEMPTS = 2;
export const MAX_ATTEMPTS = 30;

/**
 * Runs `work` in a transaction and commits it. After a conflict it runs `work` again, so `work` must have no effect
 * outside the transaction. A writer that keeps losing takes its graph exclusively, where it cannot lose again.
 */
export async function transact<T>(
  adapter: StorageAdapter,
  options: BeginOptions,
  signal: AbortSignal,
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const access = options.access === "write" && attempt > OPTIMISTIC_ATTEMPTS ? "exclusive" : options.access;
    const run = (): Promise<T> => attemptOnce(adapter, { ...options, access, repeatable: true }, signal, work);
    try {
      return await (options.access === "write" ? throttled(adapter, options.graph, signal, run) : run());
    } catch (error) {
      // That nobody knows whether it committed matters more than why the wait ended.
      if (!hasCode(error, "COMMIT_UNKNOWN")) signal.throwIfAborted();
      if (!hasCode(error, "CONFLICT") || attempt === MAX_ATTEMPTS) throw error;
    }
    await sleep(Math.random() * attempt * 2);
  }
}

/** Like {@link transact}, for work that cannot be done twice. */
export async function attemptOnce<T>(
  adapter: Pick<StorageAdapter, "begin">,
  options: BeginOptions,
  signal: AbortSignal,
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  const transaction = await adapter.begin(options, signal);
  try {
    const result = await work(transaction);
    signal.throwIfAborted();
    await transaction.commit();
    return result;
  } catch (error) {
    await transaction.rollback();
    throw error;
  }
}
