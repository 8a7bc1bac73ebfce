import { setMaxListeners } from "node:events";
import { raceSignal } from "race-signal";
import { LOCK_NOT_AVAILABLE, sqlStateOf } from "../client/errors.js";

/**
 * Those who wait for a lock do so here, with no connection, behind one of them who waits in Postgres. So a locked
 * graph takes one connection, however many writers it has.
 */
export class LockQueue {
  /** By table. Each ends with its wait in Postgres, never rejects, and says whether the lock is then open to sharing. */
  private readonly waits = new Map<string, Promise<boolean>>();

  /** `attempt` takes the lock. If it may not wait, it fails where it would have to. */
  async take<T>(
    table: string,
    isShared: boolean,
    signal: AbortSignal,
    attempt: (mayWait: boolean) => Promise<T>,
  ): Promise<T> {
    let seemsFree = true;
    for (;;) {
      const ahead = this.waits.get(table);
      if (ahead) {
        setMaxListeners(0, signal);
        seemsFree = await raceSignal(ahead, signal).catch((error) => {
          throw signal.reason ?? error;
        });
        continue;
      }
      if (!isShared || !seemsFree) return this.lead(table, isShared, attempt(true));
      try {
        return await attempt(false);
      } catch (error) {
        if (sqlStateOf(error) !== LOCK_NOT_AVAILABLE) throw error;
        seemsFree = false;
      }
    }
  }

  /** If the wait fails, the others all try at once, so that an outage does not fail them one by one. */
  private lead<T>(table: string, isShared: boolean, taken: Promise<T>): Promise<T> {
    const end = (seemsFree: boolean): boolean => {
      this.waits.delete(table);
      return seemsFree;
    };
    this.waits.set(
      table,
      taken.then(
        () => end(isShared),
        () => end(true),
      ),
    );
    return taken;
  }
}
