import { raceSignal } from "race-signal";
import { HopgateError, hasCode } from "../../model/errors/error.js";
import type { ChangeLog } from "../adapter/change-log.js";
import type { StorageAdapter } from "../adapter/contract.js";
import { transact } from "../adapter/transact.js";
import { Adjacencies } from "./adjacencies.js";
import type { GraphAccess } from "./delta.js";
import { type Backlog, History, type State } from "./history.js";
import { Layout } from "./layout.js";
import { evictDownTo, type Holding, holdingsOf, IN_USE_MS, roomBeside, totalOf } from "./ledger.js";
import { Loader, type LoadTarget, NoRoom } from "./loader.js";
import { type Demand, isHeld, markUsed, type Part, partKey, partsOf } from "./parts.js";
import { memoryOfProcess } from "./process-memory.js";
import { Snapshot } from "./snapshot.js";
import { Numbering } from "./table.js";
import { FIRST_VERSION } from "./version.js";

export interface SnapshotOptions {
  /** How many bytes statements may keep in memory; 0 keeps none. The default is a quarter of the process's memory. */
  readonly cacheBytes?: number;
}

/** How often the graphs are brought up to date while no statement does it. */
const FOLLOW_MS = 5000;
const FOLLOW_TIMEOUT_MS = 60_000;
/** A load that failed, mostly for want of room, is tried again after this many times as long as it took. */
const RETRY_FACTOR = 50;
const LEAST_RETRY_MS = 10_000;
/** A graph is read again once this share of its elements has been added or removed, and this many. */
const MOST_WORN_SHARE = 1 / 4;
const TOLERATED_WEAR = 50_000;
const MAX_WAITING_DEMANDS = 64;

interface Entry {
  readonly history: History;
  readonly isOpen: boolean;
}

/**
 * The graphs that this process holds in memory, for statements, projections and algorithms alike. It loads the parts
 * that are asked for, keeps them in step with the change log, and holds them to one budget.
 */
export class Snapshots {
  /** How many parts have been read from the store. */
  loads = 0;
  /** What statements may fill. */
  readonly budgetBytes: number;
  /** What the projections that follow a graph add to the budget. */
  lentBytes: () => number = () => 0;
  #isEnabled: boolean;
  readonly #entries = new Map<number, Entry>();
  /** The loads in the background, which run one at a time, by what they are for. */
  readonly #waiting = new Map<Demand | History, Promise<void>>();
  /** By graph. A load in a statement's own transaction takes its turn too. */
  readonly #turns = new Map<number, Promise<unknown>>();
  /** By graph and part: when a load that failed may be tried again. */
  readonly #retryTimes = new Map<string, number>();
  readonly #closing = new AbortController();
  readonly #timer: NodeJS.Timeout;
  #following: Promise<void> | undefined;

  constructor(
    private readonly adapter: StorageAdapter & { readonly changeLog: ChangeLog },
    { cacheBytes = memoryOfProcess() / 4 }: SnapshotOptions = {},
    /** Told of a load in the background that has failed for another cause than the budget. */
    private readonly onFailure: (error: unknown) => void = () => {},
  ) {
    if (!(cacheBytes >= 0)) throw new HopgateError("INVALID_VALUE", `cacheBytes must be 0 or more, not ${cacheBytes}.`);
    this.budgetBytes = cacheBytes;
    this.#isEnabled = cacheBytes > 0;
    this.#timer = setInterval(() => this.#startFollowing(), FOLLOW_MS).unref();
  }

  /** Whether statements use it. */
  get enabled(): boolean {
    return this.#isEnabled;
  }

  /** Turning it off frees its memory. With no budget it stays off. */
  set enabled(isEnabled: boolean) {
    this.#isEnabled = isEnabled && this.budgetBytes > 0;
    if (!isEnabled) this.#entries.clear();
  }

  get bytes(): number {
    return totalOf(this.#holdings(), "bytes");
  }

  /** What it has of a graph, which may be stale. */
  peek(graphId: number): Layout | undefined {
    const history = this.#entries.get(graphId)?.history;
    return history?.isLost === false ? history.newest.layout : undefined;
  }

  /**
   * The graph exactly as the transaction sees it, with the parts that are demanded. If it cannot give that now, it
   * returns undefined at once, and loads what later statements will need.
   */
  async acquire(demand: Demand, access: GraphAccess): Promise<Snapshot | undefined> {
    if (!this.#isEnabled || access.written) return undefined;
    const graphId = access.graph.id;
    const history = this.#entries.get(graphId)?.history;
    const state = history && this.#suffices(history.newest.layout, demand, graphId) && (await history.stateFor(access));
    if (!history || !state || !this.#suffices(state.layout, demand, graphId)) {
      const layout = this.peek(graphId);
      if (!layout || !this.#suffices(layout, demand, graphId)) this.#startLoad(graphId, demand);
      return undefined;
    }
    markUsed(state.layout, demand(state.layout));
    return new Snapshot(state.layout, state.version, history.adjacencies, { definition: access.graph });
  }

  /** Like {@link acquire}, but waits for the load. */
  async acquireLoaded(demand: Demand, access: GraphAccess): Promise<Snapshot | undefined> {
    const snapshot = await this.acquire(demand, access);
    const loading = this.#waiting.get(demand);
    if (snapshot || !loading) return snapshot;
    await raceSignal(loading, access.signal, { translateError: (signal) => signal.reason });
    return this.acquire(demand, access);
  }

  /**
   * Like {@link acquire}, for work that cannot go without. What is missing is read in the work's own transaction, and
   * kept if that sees just what is committed. It may take `extraBytes` beyond the budget, or throws {@link NoRoom}.
   */
  async load(demand: Demand, access: GraphAccess, extraBytes: number): Promise<Snapshot> {
    const history = access.written ? undefined : await this.#historyFor(access);
    const state = await history?.stateFor(access);
    const sight = { definition: access.graph };
    if (history && state && demand(state.layout).every((part) => isHeld(state.layout, part))) {
      markUsed(state.layout, demand(state.layout));
      return new Snapshot(state.layout, state.version, history.adjacencies, sight);
    }
    const loading = this.#inTurn(access.graph.id, async () => {
      access.signal.throwIfAborted();
      const current = access.written ? undefined : await this.#currentHistory(access);
      return this.#extend(current, demand, access, this.#budget(extraBytes));
    });
    const { layout, version } = await raceSignal(loading, access.signal, { translateError: (signal) => signal.reason });
    return new Snapshot(layout, version, new Adjacencies(), sight);
  }

  clear(graphId: number): void {
    this.#entries.delete(graphId);
    for (const key of this.#retryTimes.keys()) if (key.startsWith(`${graphId} `)) this.#retryTimes.delete(key);
  }

  /** Resolves once no load is running in the background. */
  async settled(): Promise<void> {
    while (this.#waiting.size > 0) await Promise.all(this.#waiting.values());
  }

  /** Evicts what is over the budget. */
  trim(): Promise<void> {
    return evictDownTo(this.#budget(this.lentBytes()), () => this.#holdings());
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#closing.abort();
    await Promise.all([this.settled(), this.#following]);
    this.#entries.clear();
  }

  #budget(extraBytes: number): number {
    return (this.#isEnabled ? this.budgetBytes : 0) + extraBytes;
  }

  #holdings(): Holding[] {
    return [...this.#entries].flatMap(([id, { history, isOpen }]) =>
      holdingsOf(history, isOpen, () => this.#entries.delete(id)),
    );
  }

  #suffices(layout: Layout, demand: Demand, graphId: number): boolean {
    return demand(layout).every((part) => isHeld(layout, part) || (part.isOptional && this.#isRefused(graphId, part)));
  }

  #isRefused(graphId: number, part: Part): boolean {
    return this.#retryTimes.has(`${graphId} ${partKey(part)}`);
  }

  #inTurn<T>(graphId: number, work: () => Promise<T>): Promise<T> {
    const done = (this.#turns.get(graphId) ?? Promise.resolve()).then(work);
    const turn = done.catch(() => undefined);
    this.#turns.set(graphId, turn);
    void turn.then(() => this.#turns.get(graphId) === turn && this.#turns.delete(graphId));
    return done;
  }

  #startLoad(graphId: number, demand: Demand): void {
    const layout = this.peek(graphId) ?? new Layout(new Numbering());
    const isHopeless = demand(layout).some(
      (part) => !part.isOptional && !isHeld(layout, part) && this.#isRefused(graphId, part),
    );
    if (isHopeless) return;
    this.#inBackground(demand, graphId, async (access) => {
      const history = await this.#currentHistory(access);
      if (this.#isEnabled) await this.#extend(history, demand, access, this.#budget(this.lentBytes()), true);
    });
  }

  /** Reads a graph anew beside the copy that goes on answering, to be rid of its changes. */
  #startRenewal(graphId: number, worn: Entry): void {
    if (this.#retryTimes.has(`${graphId}`)) return;
    this.#inBackground(worn.history, graphId, async (access) => {
      if (this.#entries.get(graphId) !== worn || !(await worn.history.stateFor(access))) return;
      const history = await this.#newHistory(access);
      const parts = partsOf(worn.history.newest.layout);
      this.#retryTimes.set(`${graphId}`, Date.now() + LEAST_RETRY_MS);
      await this.#extend(history, () => parts, access, Infinity);
      if (this.#entries.get(graphId) === worn) this.#entries.set(graphId, { ...worn, history });
    });
  }

  #inBackground(purpose: Demand | History, graphId: number, work: (access: GraphAccess) => Promise<void>): void {
    if (this.#waiting.has(purpose) || this.#waiting.size >= MAX_WAITING_DEMANDS) return;
    const { signal } = this.#closing;
    const inTransaction = (): Promise<void> =>
      transact(this.adapter, { access: "read" }, signal, async (transaction) => {
        const graph = transaction.catalog.graphs.find(({ id }) => id === graphId);
        if (graph) await work({ transaction, graph, signal });
      });
    const load = Promise.all(this.#waiting.values())
      .then(() => this.#inTurn(graphId, inTransaction))
      .then(() => this.trim())
      .catch((error: unknown) => {
        if (!signal.aborted && !hasCode(error, "CONFLICT")) this.onFailure(error);
      })
      .finally(() => this.#waiting.delete(purpose));
    this.#waiting.set(purpose, load);
  }

  async #newHistory({ transaction, graph, signal }: GraphAccess): Promise<History> {
    const { changeLog } = this.adapter;
    return new History(changeLog, await changeLog.position(transaction, graph.id, signal));
  }

  async #historyFor(access: GraphAccess): Promise<History> {
    const held = this.#entries.get(access.graph.id)?.history;
    if (held?.isLost === false) return held;
    const fresh = await this.#newHistory(access);
    const rival = this.#entries.get(access.graph.id)?.history;
    if (rival?.isLost === false) return rival;
    this.#entries.set(access.graph.id, { history: fresh, isOpen: access.graph.open });
    return fresh;
  }

  /** One that has been brought up to the transaction, or else a new one. */
  async #currentHistory(access: GraphAccess): Promise<History> {
    await (await this.#historyFor(access)).stateFor(access);
    return this.#historyFor(access);
  }

  /** Reads the parts that the transaction's version lacks. They are kept if that is the history's newest. */
  async #extend(
    history: History | undefined,
    demand: Demand,
    access: GraphAccess,
    budgetBytes: number,
    isBackground = false,
  ): Promise<State> {
    const state = (await history?.stateFor(access)) ?? { version: FIRST_VERSION, layout: new Layout(new Numbering()) };
    const isKept = state.layout === history?.newest.layout && state.version === history.newest.version;
    if (isBackground && !isKept) throw new HopgateError("CONFLICT", "A later transaction has overtaken the load.");
    const backlog: Backlog = [];
    const stopCollecting = isKept ? history.collect(backlog) : undefined;
    const target: LoadTarget = {
      room: () => {
        markUsed(loader.layout, demand(loader.layout));
        const inUse = this.#holdings().filter(({ usedAt }) => Date.now() - usedAt < IN_USE_MS);
        const own = isKept
          ? []
          : holdingsOf(
              { newest: { ...state, layout: loader.layout }, adjacencies: new Adjacencies(), evict: async () => {} },
              false,
              () => {},
            );
        return roomBeside([...inUse, ...own], budgetBytes);
      },
      take: async (part) => {
        this.loads++;
        if (isKept) await history.install(part, state.version, backlog);
      },
    };
    const loader: Loader = new Loader(
      state.layout,
      state.version,
      access.transaction.graph(access.graph),
      target,
      access.signal,
    );
    try {
      await this.#loadAll(loader, demand, isBackground ? access.graph.id : undefined);
      return { version: state.version, layout: loader.layout };
    } finally {
      stopCollecting?.();
    }
  }

  /** With a graph's id, it remembers the parts that fail, and goes on without those that are optional. */
  async #loadAll(loader: Loader, demand: Demand, graphId: number | undefined): Promise<void> {
    const isNext = (part: Part): boolean =>
      !isHeld(loader.layout, part) && !(graphId !== undefined && part.isOptional && this.#isRefused(graphId, part));
    for (let part = demand(loader.layout).find(isNext); part; part = demand(loader.layout).find(isNext)) {
      if (graphId !== undefined && this.#isRefused(graphId, part)) return;
      const startedAt = Date.now();
      try {
        await loader.load(part);
      } catch (error) {
        if (graphId === undefined) throw error;
        const pause = Math.max(LEAST_RETRY_MS, RETRY_FACTOR * (Date.now() - startedAt));
        this.#retryTimes.set(`${graphId} ${partKey(part)}`, Date.now() + pause);
        if (!(error instanceof NoRoom)) throw error;
      }
    }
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
        const { history } = entry;
        const graph = transaction.catalog.graphs.find(({ id }) => id === graphId);
        if (graph) await history.stateFor({ transaction, graph, signal });
        history.forgetOld();
        if (this.#entries.get(graphId) !== entry) continue;
        const { elements, wear } = history.size;
        if (!graph || history.isLost) this.#entries.delete(graphId);
        else if (wear > Math.max(TOLERATED_WEAR, elements * MOST_WORN_SHARE)) this.#startRenewal(graphId, entry);
      }
    });
    await this.trim();
  }
}
