import { raceSignal } from "race-signal";
import { HopgateError } from "../../model/errors/error.js";
import type { ChangeLog } from "../../storage/adapter/change-log.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { memoryOfProcess } from "../../storage/projections/budget.js";
import type { GraphAccess } from "../../storage/projections/delta.js";
import { EVERYTHING } from "../../storage/projections/extent.js";
import { loadProjection } from "../../storage/projections/load.js";
import { type Columns, NO_COLUMNS, unionOf, View } from "./arrays/view.js";
import { History } from "./history.js";

export interface CacheOptions {
  /** How many bytes the adjacency cache may take; 0 turns it off. The default is a quarter of the process's memory. */
  readonly cacheBytes?: number;
}

/** How often the graphs are brought up to date while no statement does it. */
const FOLLOW_MS = 5000;
const FOLLOW_TIMEOUT_MS = 60_000;
/** A load that failed, mostly for want of room, is tried again after this many times as long as it took. */
const RETRY_FACTOR = 50;
const LEAST_RETRY_MS = 10_000;
/** A graph is read again, to drop the rows of deleted and replaced elements, once they are this share of it. */
const MOST_DEAD_SHARE = 1 / 4;
const TOLERATED_DEAD_ROWS = 50_000;
/** A graph that was used this recently is not evicted, so that two which do not fit together do not take turns. */
const IN_USE_MS = 60_000;

interface Entry {
  readonly history: History;
  usedAt: number;
}

/** Keeps in memory the graphs that statements traverse. It loads them in the background, within a budget. */
export class AdjacencyCache {
  /** How many times a graph has been read whole. */
  loads = 0;
  readonly budgetBytes: number;
  #isEnabled: boolean;
  readonly #entries = new Map<number, Entry>();
  /** By graph: the loads that are running or waiting. They run one at a time. */
  readonly #loading = new Map<number, Promise<void>>();
  /** By graph and columns: when a load that failed may be tried again. */
  readonly #retryTimes = new Map<string, number>();
  readonly #closing = new AbortController();
  readonly #timer: NodeJS.Timeout;
  #following: Promise<void> | undefined;

  constructor(
    private readonly adapter: StorageAdapter & { readonly changeLog: ChangeLog },
    { cacheBytes = memoryOfProcess() / 4 }: CacheOptions,
  ) {
    if (!(cacheBytes >= 0)) throw new HopgateError("INVALID_VALUE", `cacheBytes must be 0 or more, not ${cacheBytes}.`);
    this.budgetBytes = cacheBytes;
    this.#isEnabled = cacheBytes > 0;
    this.#timer = setInterval(() => this.#startFollowing(), FOLLOW_MS).unref();
  }

  get enabled(): boolean {
    return this.#isEnabled;
  }

  /** Turning it off frees its memory. With no budget it stays off. */
  set enabled(isEnabled: boolean) {
    this.#isEnabled = isEnabled && this.budgetBytes > 0;
    if (!isEnabled) this.#entries.clear();
  }

  get bytes(): number {
    return [...this.#entries.values()].reduce((bytes, { history }) => bytes + history.newest.bytes, 0);
  }

  /**
   * The graph exactly as the transaction sees it, with these columns. If the cache cannot give that now, it returns
   * undefined at once and loads what later statements will need.
   */
  async acquire(columns: Columns, access: GraphAccess): Promise<View | undefined> {
    if (!this.#isEnabled || access.written) return undefined;
    const graphId = access.graph.id;
    const entry = this.#entries.get(graphId);
    if (!entry?.history.newest.holds("node", columns.node) || !entry.history.newest.holds("edge", columns.edge)) {
      this.#startLoad(graphId, columns);
      return undefined;
    }
    entry.usedAt = Date.now();
    const view = await entry.history.viewFor(access);
    if (entry.history.isLost || isWornOut(entry.history.newest)) this.#startLoad(graphId, columns);
    return view?.showing(columns);
  }

  /** Like {@link acquire}, but waits for the load. */
  async acquireLoaded(columns: Columns, access: GraphAccess): Promise<View | undefined> {
    // A load that is already running may lack the columns, and then a second one follows it.
    for (let loads = 0; ; loads++) {
      const view = await this.acquire(columns, access);
      const loading = this.#loading.get(access.graph.id);
      if (view || !loading || access.written || loads === 2) return view;
      await raceSignal(loading, access.signal);
    }
  }

  /** Loads a graph now, unless it is there. Returns whether it is: it may not fit, and the cache may be off. */
  async warm(graphId: number): Promise<boolean> {
    const isHeld = (): boolean => this.#entries.get(graphId)?.history.isLost === false;
    if (this.#isEnabled && !isHeld()) this.#startLoad(graphId, NO_COLUMNS);
    await this.#loading.get(graphId);
    return isHeld();
  }

  /** The newest version that it has of a graph, which may be stale. */
  peek(graphId: number): View | undefined {
    return this.#entries.get(graphId)?.history.newest;
  }

  clear(graphId: number): void {
    this.#entries.delete(graphId);
  }

  /** Resolves once no load is running. */
  async settled(): Promise<void> {
    while (this.#loading.size > 0) await Promise.all(this.#loading.values());
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#closing.abort();
    await Promise.all([this.settled(), this.#following]);
    this.#entries.clear();
  }

  #startLoad(graphId: number, wanted: Columns): void {
    if (this.#loading.has(graphId)) return;
    const held = this.peek(graphId)?.columns ?? NO_COLUMNS;
    // What is loaded stays wanted, so that statements with different filters do not undo each other's work.
    const columns = unionOf([held, wanted]);
    const key = JSON.stringify([graphId, columns]);
    if (this.#retryTimes.has(key)) return;
    const load = Promise.all(this.#loading.values()).then(async () => {
      const startedAt = Date.now();
      try {
        await this.#load(graphId, columns);
      } catch {
        // Statements go on without the cache, and meet the cause themselves if it lies in the store.
        this.#retryTimes.set(key, Date.now() + Math.max(LEAST_RETRY_MS, RETRY_FACTOR * (Date.now() - startedAt)));
      } finally {
        this.#loading.delete(graphId);
      }
    });
    this.#loading.set(graphId, load);
  }

  async #load(graphId: number, columns: Columns): Promise<void> {
    const { adapter } = this;
    const { signal } = this.#closing;
    if (this.#entries.get(graphId)?.history.isLost) this.#entries.delete(graphId);
    const loaded = await transact(adapter, { access: "read" }, signal, async (transaction) => {
      const definition = transaction.catalog.graphs.find(({ id }) => id === graphId);
      if (!definition) return undefined;
      const wanted = { node: { [EVERYTHING]: columns.node }, edge: { [EVERYTHING]: columns.edge } };
      const scope = { ...wanted, direction: "both", loadIds: true } as const;
      const request = { scope, definition, availableBytes: this.#roomFor(graphId) };
      const cursor = await adapter.changeLog.position(transaction, graphId, signal);
      return { cursor, projection: await loadProjection(transaction.graph(definition), request, signal) };
    });
    if (!loaded) return;
    const view = await View.of(loaded.projection, columns);
    if (view.bytes > this.#roomFor(graphId)) throw new RangeError("The graph does not fit the adjacency cache");
    if (!this.#isEnabled) return;
    this.loads++;
    this.#entries.set(graphId, { history: new History(adapter.changeLog, view, loaded.cursor), usedAt: Date.now() });
    this.#evict();
  }

  /** The budget, less what the other graphs that are in use take. */
  #roomFor(graphId: number): number {
    const inUse = [...this.#entries].filter(([id, { usedAt }]) => id !== graphId && Date.now() - usedAt < IN_USE_MS);
    return inUse.reduce((room, [, { history }]) => room - history.newest.bytes, this.budgetBytes);
  }

  #evict(): void {
    const oldestFirst = [...this.#entries].sort(([, a], [, b]) => a.usedAt - b.usedAt);
    for (const [graphId] of oldestFirst) if (this.bytes > this.budgetBytes) this.#entries.delete(graphId);
  }

  #startFollowing(): void {
    for (const [key, time] of this.#retryTimes) if (time <= Date.now()) this.#retryTimes.delete(key);
    if (this.#entries.size === 0) return;
    // A round that fails is made up for by the next, or by a statement.
    this.#following ??= this.#follow()
      .catch(() => undefined)
      .finally(() => {
        this.#following = undefined;
      });
  }

  /** Keeps changes from piling up while a graph is not read, and frees the graphs that are gone or have outgrown it. */
  async #follow(): Promise<void> {
    const { signal } = this.#closing;
    // The entries are taken before the snapshot, so that a graph made meanwhile is not thought dropped.
    const entries = [...this.#entries];
    await transact(this.adapter, { access: "read", timeoutMs: FOLLOW_TIMEOUT_MS }, signal, async (transaction) => {
      for (const [graphId, entry] of entries) {
        const graph = transaction.catalog.graphs.find(({ id }) => id === graphId);
        if (graph) await entry.history.viewFor({ transaction, graph, signal });
        const isUseless = !graph || entry.history.isLost;
        if (isUseless && this.#entries.get(graphId) === entry) this.#entries.delete(graphId);
      }
    });
    this.#evict();
  }
}

function isWornOut(view: View): boolean {
  return view.deadRows > Math.max(TOLERATED_DEAD_ROWS, view.size * MOST_DEAD_SHARE);
}
