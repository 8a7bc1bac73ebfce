import { setTimeout as sleep, setImmediate as yieldToOthers } from "node:timers/promises";
import type { Database } from "../../../../database/engine/database.js";
import type { Catalog, GraphDefinition } from "../../../../model/catalog/catalog.js";
import { hasCode } from "../../../../model/errors/error.js";
import type { ChangePage } from "../../../../storage/adapter/change-log.js";

/** The most changes that a subscription holds in memory. */
export const PAGE_SIZE = 500;
/** The log's notifications can be lost. */
const POLL_MS = 1000;
/** Between two rounds, so that a burst of commits shares one. */
const PAUSE_MS = 5;
const MAX_CURSORS_PER_ROUND = 32;
/** How many subscribers are woken before other requests get a turn. */
const WOKEN_AT_ONCE = 100;

/** Changes, and the catalog of the snapshot in which they were read. */
export interface LogPage extends ChangePage {
  readonly catalog: Catalog;
}

interface Waiter {
  cursor: string;
  /** The last that the subscriber has checked its rights and names by. */
  readonly catalog: Catalog;
  settle(outcome: Outcome): void;
}

type Outcome = { readonly page: LogPage | undefined } | { readonly error: unknown };

const followers = new WeakMap<Database, Map<number, Follower>>();

/**
 * Reads a graph's log for all its subscribers who have caught up. A round is one transaction, with one read for each
 * distinct cursor. Those who read to the end of a snapshot leave with the same cursor, so there is soon only one.
 */
export class Follower {
  readonly #waiters = new Set<Waiter>();
  readonly #stopping = new AbortController();
  #subscribers = 0;
  /** Where the last round left those who had nothing new, and by which catalog. */
  #end: Pick<LogPage, "cursor" | "catalog"> | undefined;
  #isDue = true;
  #isRunning = false;

  private constructor(
    private readonly database: Database,
    private readonly graph: GraphDefinition,
  ) {
    const unwatch = database.adapter.changeLog.watch((graphId) => graphId === graph.id && this.wake());
    const polling = setInterval(() => this.wake(), POLL_MS);
    this.#stopping.signal.addEventListener("abort", () => {
      unwatch();
      clearInterval(polling);
      followers.get(database)?.delete(graph.id);
    });
  }

  /** The graph's follower, which runs until all who joined it have left. */
  static join(database: Database, graph: GraphDefinition): Follower {
    const byGraph = followers.get(database) ?? new Map<number, Follower>();
    const follower = byGraph.get(graph.id) ?? new Follower(database, graph);
    followers.set(database, byGraph.set(graph.id, follower));
    follower.#subscribers++;
    return follower;
  }

  leave(): void {
    if (--this.#subscribers === 0) this.#stopping.abort();
  }

  /**
   * Waits until there are changes after the cursor, or the catalog is another. Gives undefined if the round failed for
   * a reason that may be another subscriber's, so that this one must read by itself.
   */
  next(cursor: string, catalog: Catalog, signal: AbortSignal): Promise<LogPage | undefined> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const settle = (outcome: Outcome): void => {
        this.#waiters.delete(waiter);
        signal.removeEventListener("abort", giveUp);
        if ("error" in outcome) reject(outcome.error);
        else resolve(outcome.page);
      };
      const giveUp = (): void => settle({ error: signal.reason });
      const waiter: Waiter = { cursor, catalog, settle };
      signal.addEventListener("abort", giveUp);
      this.#waiters.add(waiter);
      if (this.#isDue || cursor !== this.#end?.cursor || catalog !== this.#end.catalog) this.wake();
    });
  }

  wake(): void {
    this.#isDue = true;
    if (!this.#isRunning) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#isDue && this.#waiters.size > 0) {
      this.#isDue = false;
      await this.#round();
      await sleep(PAUSE_MS);
    }
    this.#isRunning = false;
  }

  async #round(): Promise<void> {
    this.#end = undefined;
    const groups = new Map<string, Waiter[]>();
    for (const waiter of this.#waiters) {
      const group = groups.get(waiter.cursor);
      if (group) group.push(waiter);
      else if (groups.size < MAX_CURSORS_PER_ROUND) groups.set(waiter.cursor, [waiter]);
      else this.#isDue = true;
    }
    const outcomes = await this.#read([...groups.keys()]);
    let woken = 0;
    for (const [position, waiters] of [...groups.values()].entries()) {
      const outcome = outcomes[position] ?? { page: undefined };
      const page = "page" in outcome ? outcome.page : undefined;
      if (page && page.entries.length < PAGE_SIZE) this.#end = { cursor: page.cursor, catalog: page.catalog };
      for (const waiter of waiters) {
        if (page?.entries.length === 0 && page.catalog === waiter.catalog) {
          waiter.cursor = page.cursor;
          continue;
        }
        waiter.settle(outcome);
        if (++woken % WOKEN_AT_ONCE === 0) await yieldToOthers();
      }
    }
  }

  /** Never rejects. */
  async #read(cursors: readonly string[]): Promise<readonly Outcome[]> {
    const { database, graph } = this;
    const { signal } = this.#stopping;
    const request = { graph: graph.name, text: "subscription { _changes }", signal, isEvent: true };
    try {
      return await database.transact(request, "read", async (reading) => {
        const transaction = await reading.storage();
        const read = async (cursor: string): Promise<Outcome> => {
          try {
            const page = await database.adapter.changeLog.read(transaction, graph.id, cursor, PAGE_SIZE, signal);
            return { page: { ...page, catalog: transaction.catalog } };
          } catch (error) {
            if (hasCode(error, "CURSOR_EXPIRED")) return { error };
            throw error;
          }
        };
        return Promise.all(cursors.map(read));
      });
    } catch (error) {
      return cursors.map(() => (hasCode(error, "STORAGE_UNAVAILABLE") ? { error } : { page: undefined }));
    }
  }
}
