import type { ChangeLog } from "../adapter/change-log.js";
import { runInTurns, type Stages } from "../arrays/stages.js";
import { Adjacencies } from "./adjacencies.js";
import { applyDelta, UnknownElement } from "./apply-delta.js";
import { type Delta, type GraphAccess, readDelta, seesCursor } from "./delta.js";
import { Layout } from "./layout.js";
import type { LoadedPart } from "./loader.js";
import { Numbering } from "./table.js";
import { FIRST_VERSION, type Version } from "./version.js";

/** Past this share of the graph's size, reading it again is quicker than following the changes. */
const MOST_CHANGED_SHARE = 1 / 8;
const ALWAYS_FOLLOWED = 20_000;
/** A statement that began just before a write still finds its version for this long. */
const SUPERSEDED_MS = 2000;
const MAX_STATES = 512;
/** A version that is half made must be finished, whatever becomes of the statement that began it. */
const NEVER_ABORTED = new AbortController().signal;

/** A version, and what is held of it. */
export interface State {
  readonly version: Version;
  readonly layout: Layout;
}

interface MainState {
  readonly version: Version;
  layout: Layout;
  /** The version holds exactly the changes up to here. */
  readonly cursor: string;
  readonly madeAt: number;
}

/** The changes that the main line has taken since a load began. */
export type Backlog = { readonly version: Version; readonly delta: Delta }[];

/** The recent versions of one graph, each tied to a place in the change log. It is the log's only follower for arrays. */
export class History {
  /** The log cannot bring it up to date any more. */
  isLost = false;
  readonly adjacencies = new Adjacencies();
  /** Newest first. */
  #states: [MainState, ...MainState[]];
  #lastOrder = FIRST_VERSION.order;
  readonly #backlogs = new Set<Backlog>();
  /** Changes are read and applied once, however many statements are waiting for them. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly changeLog: ChangeLog,
    cursor: string,
  ) {
    this.#states = [{ version: FIRST_VERSION, layout: new Layout(new Numbering()), cursor, madeAt: Date.now() }];
  }

  get newest(): State {
    return this.#states[0];
  }

  /** How many elements it holds, and how many of those have been added, removed or moved since they were loaded. */
  get size(): { readonly elements: number; readonly wear: number } {
    const tables = [...this.newest.layout.tables("node"), ...this.newest.layout.tables("edge")];
    const sum = (part: "count" | "wear"): number => tables.reduce((total, table) => total + table[part], 0);
    return { elements: sum("count"), wear: sum("wear") };
  }

  /** Exactly what the transaction sees, or undefined if that cannot be proved. It must not have written. */
  async stateFor(access: GraphAccess): Promise<State | undefined> {
    const state = await this.#inTurn(() => this.#advance(access));
    return this.isLost || !state ? undefined : { version: state.version, layout: state.layout };
  }

  /** Keeps the changes from now on, for parts that are being read at the newest version. Returns how to stop. */
  collect(backlog: Backlog): () => void {
    this.#backlogs.add(backlog);
    return () => this.#backlogs.delete(backlog);
  }

  /** Adds a part that was read at `since`, and brings it up to date. */
  install(part: LoadedPart, since: Version, backlog: Backlog): Promise<void> {
    return this.#inTurn(async () => {
      const [newest] = this.#states;
      let layout: Layout | undefined = part.addTo(newest.layout);
      for (const { version, delta } of backlog)
        layout = layout && (await this.#applied(applyDelta(layout, delta, version, part)));
      if (!layout) return;
      const loaded = this.#states.filter(({ version }) => version === since && version !== newest.version);
      for (const state of loaded) state.layout = part.addTo(state.layout);
      this.#replaceLayout(layout);
    });
  }

  /** Takes parts out of the newest version. Statements that are running keep theirs. */
  evict(without: (layout: Layout) => Layout): Promise<void> {
    return this.#inTurn(async () => {
      this.#replaceLayout(without(this.newest.layout));
      this.#dropOrphans();
    });
  }

  /** Lets go of the versions that no statement will ask for any more. */
  forgetOld(): void {
    const [newest, ...older] = this.#states;
    const isWanted = (_: MainState, position: number): boolean =>
      position < MAX_STATES && Date.now() - (this.#states[position] as MainState).madeAt < SUPERSEDED_MS;
    this.#states = [newest, ...older.filter(isWanted)];
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  #replaceLayout(layout: Layout): void {
    const { version } = this.newest;
    for (const state of this.#states) if (state.version === version) state.layout = layout;
  }

  async #advance(access: GraphAccess): Promise<State | undefined> {
    access.signal.throwIfAborted();
    for (const state of this.isLost ? [] : this.#states) {
      if (await seesCursor(this.changeLog, access, state.cursor)) return this.#follow(state, access);
    }
    return undefined;
  }

  async #follow(from: MainState, access: GraphAccess): Promise<State | undefined> {
    const isNewest = from === this.#states[0];
    const limit = Math.max(ALWAYS_FOLLOWED, this.size.elements * MOST_CHANGED_SHARE);
    const changes = await readDelta(this.changeLog, access, from.cursor, limit);
    if (!changes) {
      this.isLost ||= isNewest;
      return undefined;
    }
    const { delta, cursor } = changes;
    let state: State = from;
    if (delta.node.size + delta.edge.size > 0) {
      const order = ++this.#lastOrder;
      const version = { order, line: isNewest ? order : from.version.order };
      const layout = await this.#applied(applyDelta(from.layout, delta, version));
      if (!layout) return undefined;
      state = { version, layout };
      if (isNewest) for (const backlog of this.#backlogs) backlog.push({ version, delta });
    }
    if (isNewest && cursor !== from.cursor)
      this.#publish({ version: state.version, layout: state.layout, cursor, madeAt: Date.now() });
    return state;
  }

  #publish(state: MainState): void {
    const isReshaped = state.layout !== this.newest.layout;
    this.#states.unshift(state);
    this.forgetOld();
    if (isReshaped) this.#dropOrphans();
  }

  async #applied(stages: Stages<Layout>): Promise<Layout | undefined> {
    try {
      return await runInTurns(stages, NEVER_ABORTED);
    } catch (error) {
      this.isLost = true;
      if (error instanceof UnknownElement || error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** Drops the adjacencies of tables that are gone. */
  #dropOrphans(): void {
    const tables = new Set(this.newest.layout.tables("edge"));
    for (const adjacency of this.adjacencies.all) {
      if (!adjacency.tables.every((table) => tables.has(table))) this.adjacencies.delete(adjacency);
    }
  }
}
