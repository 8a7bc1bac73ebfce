import { randomBytes } from "node:crypto";
import { HopgateError, required } from "../../model/errors/error.js";
import type { Change, ChangeLog, ChangePage } from "./change-log.js";
import type { BeginOptions, StorageAdapter, Transaction } from "./contract.js";

/** How many changes are kept for each graph, so that memory stays bounded even if nobody prunes. */
const CAPACITY = 100_000;

interface GraphLog {
  /** Changes are numbered across all graphs, in the order of their commits. */
  readonly entries: { readonly number: number; readonly at: number; readonly change: Change }[];
  /** The number of the newest change that has been forgotten. */
  forgotten: number;
}

interface View {
  /** The number of the newest change that the transaction's snapshot sees. */
  readonly seen: number;
  readonly pending: { readonly graphId: number; readonly changes: readonly Change[] }[];
}

/** The adapter itself if it has a change log, and otherwise the same store with a log in this process's memory. */
export function withChangeLog(adapter: StorageAdapter): StorageAdapter & { readonly changeLog: ChangeLog } {
  if (hasChangeLog(adapter)) return adapter;
  const changeLog = new MemoryChangeLog(adapter);
  return overriding(adapter, { changeLog, begin: changeLog.begin.bind(changeLog) });
}

function hasChangeLog(adapter: StorageAdapter): adapter is StorageAdapter & { readonly changeLog: ChangeLog } {
  return adapter.changeLog !== undefined;
}

/** `target` with some members replaced. The other methods still run on `target`, which may have private fields. */
function overriding<T extends object, O extends object>(target: T, overrides: O): T & O {
  return new Proxy(overrides, {
    get(_overrides, name): unknown {
      if (Object.hasOwn(overrides, name)) return Reflect.get(overrides, name);
      const member: unknown = Reflect.get(target, name);
      return typeof member === "function" ? member.bind(target) : member;
    },
  }) as T & O;
}

class MemoryChangeLog implements ChangeLog {
  /** Tells this log's cursors from those of an earlier process. */
  private readonly epoch = randomBytes(6).toString("hex");
  private readonly graphs = new Map<number, GraphLog>();
  private readonly views = new WeakMap<Transaction, View>();
  private readonly listeners = new Set<(graphId: number) => void>();
  private newest = 0;
  /** Logged commits run one after another, so that their changes are numbered in commit order. */
  private commits: Promise<unknown> = Promise.resolve();

  constructor(private readonly adapter: StorageAdapter) {}

  async begin(options: BeginOptions, signal: AbortSignal): Promise<Transaction> {
    for (;;) {
      const commits = this.commits;
      await commits;
      const transaction = await this.adapter.begin(options, signal);
      // A writer may have waited for the commits that came meanwhile, and sees them. For a reader it is unknown.
      if (options.access !== "read") await this.commits;
      if (options.access !== "read" || commits === this.commits) return this.track(transaction);
      await transaction.rollback();
    }
  }

  async append(transaction: Transaction, graphId: number, changes: readonly Change[]): Promise<void> {
    if (changes.length > 0) this.viewOf(transaction).pending.push({ graphId, changes });
  }

  async position(transaction: Transaction): Promise<string> {
    return this.cursorAt(this.viewOf(transaction).seen);
  }

  async read(transaction: Transaction, graphId: number, cursor: string, limit: number): Promise<ChangePage> {
    const after = this.numberOf(cursor);
    const { entries, forgotten } = this.graphs.get(graphId) ?? { entries: [], forgotten: 0 };
    if (after < forgotten) throw expired();

    const { seen } = this.viewOf(transaction);
    const start = entries.findLastIndex(({ number }) => number <= after) + 1;
    const page = entries
      .slice(start, start + limit)
      .filter(({ number }) => number <= seen)
      .map(({ number, change }) => ({ change, cursor: this.cursorAt(number) }));
    const end = page.length < limit ? this.cursorAt(Math.max(seen, after)) : page.at(-1)?.cursor;
    return { entries: page, cursor: end ?? cursor };
  }

  async covers(transaction: Transaction, graphId: number, cursor: string): Promise<boolean> {
    const until = this.numberOf(cursor);
    const { seen } = this.viewOf(transaction);
    const log = this.graphs.get(graphId);
    if (until <= seen || !log) return true;
    return (log.entries.findLast(({ number }) => number <= until)?.number ?? log.forgotten) <= seen;
  }

  watch(listener: (graphId: number) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  async prune(retentionMs: number): Promise<void> {
    const limit = Date.now() - retentionMs;
    for (const log of this.graphs.values()) forget(log, log.entries.findLastIndex(({ at }) => at <= limit) + 1);
  }

  private track(inner: Transaction): Transaction {
    const view: View = { seen: this.newest, pending: [] };
    const savepoint = inner.savepoint?.bind(inner);
    const transaction = overriding(inner, {
      commit: () => this.commit(inner, view),
      savepoint: savepoint && (async (signal: AbortSignal) => alsoUndoing(view, await savepoint(signal))),
    });
    this.views.set(transaction, view);
    return transaction;
  }

  private commit(transaction: Transaction, { pending }: View): Promise<void> {
    if (pending.length === 0) return transaction.commit();
    const committed = this.commits.then(async () => {
      await transaction.commit();
      for (const { graphId, changes } of pending.splice(0)) this.publish(graphId, changes);
    });
    this.commits = committed.catch(() => undefined);
    return committed;
  }

  private publish(graphId: number, changes: readonly Change[]): void {
    const log = this.graphs.get(graphId) ?? { entries: [], forgotten: 0 };
    this.graphs.set(graphId, log);
    const at = Date.now();
    for (const change of changes) log.entries.push({ number: ++this.newest, at, change });
    if (log.entries.length > 2 * CAPACITY) forget(log, log.entries.length - CAPACITY);
    for (const listener of this.listeners) queueMicrotask(() => listener(graphId));
  }

  private viewOf(transaction: Transaction): View {
    return required(this.views.get(transaction), "view of a transaction that began outside the change log");
  }

  private cursorAt(number: number): string {
    return `${this.epoch}-${number}`;
  }

  private numberOf(cursor: string): number {
    const match = /^([0-9a-f]{12})-(\d{1,15})$/.exec(cursor);
    if (!match) throw new HopgateError("INVALID_VALUE", `"${cursor}" is not a cursor of the change log.`);
    if (match[1] !== this.epoch) throw expired();
    return Number(match[2]);
  }
}

/** Makes a savepoint's `undo` drop the changes that are appended from now on. */
function alsoUndoing({ pending }: View, undo: () => Promise<void>): () => Promise<void> {
  const kept = pending.length;
  return async () => {
    await undo();
    pending.splice(kept);
  };
}

function forget(log: GraphLog, count: number): void {
  log.forgotten = log.entries.splice(0, count).at(-1)?.number ?? log.forgotten;
}

function expired(): HopgateError {
  return new HopgateError("CURSOR_EXPIRED", "The changes after this cursor are no longer kept. Read the graph again.");
}
