import { HopgateError } from "hopgate/adapter";

/** A commit that is under way when its request ends most likely succeeds, which is worth knowing. */
const GRACE_MS = 1000;

/**
 * The answer, unless it takes longer than `patienceMs` or outlasts the signal by more than a moment. Then it calls
 * `cancel`, and whatever comes later is ignored: a cancelled commit reports success without waiting for its replicas.
 */
export function answerInTime<T>(
  answer: Promise<T>,
  patienceMs: number,
  signal: AbortSignal | undefined,
  cancel: () => unknown,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      stopWaiting();
      reject(new HopgateError("STORAGE_UNAVAILABLE", "Postgres does not answer."));
      Promise.resolve(cancel()).catch(() => undefined);
    };
    const timers = [setTimeout(giveUp, patienceMs)];
    const hurry = (): void => void timers.push(setTimeout(giveUp, GRACE_MS));
    const stopWaiting = (): void => {
      for (const timer of timers) clearTimeout(timer);
      signal?.removeEventListener("abort", hurry);
    };
    if (signal?.aborted) hurry();
    else signal?.addEventListener("abort", hurry);
    answer.then(resolve, reject).finally(stopWaiting);
  });
}
