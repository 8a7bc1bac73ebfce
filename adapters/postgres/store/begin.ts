import { type BeginOptions, type Catalog, HopgateError } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { sqlStateOf, UNDEFINED_TABLE } from "../client/errors.js";
import type { Pool } from "../client/pool.js";
import { SET_LOCALLY } from "../client/settings.js";
import { type Row, type Statement, textAt } from "../client/wire.js";
import type { Channel } from "../graph/graph-session.js";
import { type Layout, lockTableName } from "../layout/layout.js";
import { catalogVersion } from "./catalog-cache.js";
import { type Epoch, SERVER_RUN } from "./epochs.js";
import { refuseNewerFormat } from "./migrate.js";
import type { Store } from "./store.js";

/** The signal should end a statement first, since its reason is the better message. */
const BACKSTOP_DELAY_MS = 1000;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** An exclusive transaction has its graph to itself, so it needs no checks, which could only fail it in vain. */
const BEGIN: Record<BeginOptions["access"], string> = {
  read: "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
  write: "BEGIN ISOLATION LEVEL SERIALIZABLE READ WRITE",
  exclusive: "BEGIN ISOLATION LEVEL REPEATABLE READ READ WRITE",
};

/** Logins and jobs have a share of the connections that neither a graph nor upkeep can take. */
const DOCUMENTS = Symbol("documents");
/** How often a transaction may find itself in yet another epoch before it has begun. */
const MAX_NEW_EPOCHS = 5;

export interface Begun {
  readonly channel: Channel;
  readonly epoch: Epoch;
  readonly catalog: Catalog;
}

/** Takes one round trip, unless the catalog has changed. */
export async function begin(store: Store, options: BeginOptions, signal: AbortSignal): Promise<Begun> {
  if (options.access === "read") return start(store, options, [], signal);

  // The lock comes before the snapshot, so it is picked from a catalog that may be stale, and checked afterwards.
  let known = store.epochs.recent?.catalogs.recent;
  for (;;) {
    const lock = lockTableFor(store.layout, options, known);
    try {
      const begun = await (lock ? startLocked(store, options, lock, signal) : start(store, options, [], signal));
      if (lockTableFor(store.layout, options, begun.catalog) === lock) return begun;
      known = begun.catalog;
      await begun.channel.connection.rollback();
    } catch (error) {
      if (known === undefined || sqlStateOf(error) !== UNDEFINED_TABLE) throw error;
      known = undefined;
    }
  }
}

/** Begins a read on a replica, and fails unless that has reached this epoch and has this version of the catalog. */
export async function beginOnReplica(
  { layout }: Store,
  pool: Pool,
  options: BeginOptions,
  { epoch, version }: { readonly epoch: Epoch; readonly version: number },
  signal: AbortSignal,
): Promise<Begun> {
  const { text, parameters = [] } = firstQuery(layout, options.timeoutMs);
  const query = {
    text: `${text} WHERE EXISTS (SELECT FROM ${layout.qualify("epochs")} WHERE id = $2)`,
    parameters: [...parameters, epoch.id],
  };
  const connection = await pool.reserve(signal, options.graph);
  try {
    const [row] = await connection.pipeline([{ text: BEGIN.read }, query], signal);
    if (row && Number(textAt(row, 1)) === version) return await begunAt(row, epoch, connection, signal);
    throw new HopgateError("CONFLICT", "The replica does not have the primary's catalog.");
  } catch (error) {
    await connection.rollback();
    throw error;
  }
}

/** A graph that does not exist yet has no writers to keep out, and its name is guarded by a unique index. */
function lockTableFor(layout: Layout, { graph: name }: BeginOptions, catalog: Catalog | undefined): string | undefined {
  if (name === undefined) return layout.qualify("objects");
  const graph = catalog?.graphs.find((candidate) => candidate.name === name);
  return graph && layout.qualify(lockTableName(graph.id));
}

/** `SET` takes no snapshot, which a query would. */
const WAIT_FREELY: readonly Statement[] = ["statement_timeout", "lock_timeout"].map((name) => ({
  text: `SET LOCAL ${name} = 0`,
}));

function startLocked(store: Store, options: BeginOptions, table: string, signal: AbortSignal): Promise<Begun> {
  const isShared = options.access === "write";
  const lock = `LOCK ${table} IN ${isShared ? "ROW EXCLUSIVE" : "EXCLUSIVE"} MODE`;
  return store.locks.take(table, isShared, signal, (mayWait) =>
    start(store, options, mayWait ? [...WAIT_FREELY, { text: lock }] : [{ text: `${lock} NOWAIT` }], signal),
  );
}

async function start(
  store: Store,
  options: BeginOptions,
  locking: readonly Statement[],
  signal: AbortSignal,
): Promise<Begun> {
  const { epochs, layout } = store;
  const mayWrite = options.access !== "read";
  const statements = [{ text: BEGIN[options.access] }, ...locking, firstQuery(layout, options.timeoutMs)];
  const connection = await reserve(store, options, signal);
  try {
    for (let attempt = 0; attempt < MAX_NEW_EPOCHS; attempt++) {
      const { known } = epochs;
      const [row] = await connection.pipeline(statements, signal);
      refuseNewerFormat(Number(textAt(row, 0)));
      const epoch = known.get(textAt(row, 2));
      if (epoch && (epoch.isRecorded || !mayWrite)) {
        epochs.recent = epoch;
        return await begunAt(row, epoch, connection, signal);
      }
      await connection.undo();
      await epochs.enter(connection, mayWrite, signal);
    }
    throw new HopgateError(
      "STORAGE_UNAVAILABLE",
      "The storage URL leads to several servers in turn. Name the primary.",
    );
  } catch (error) {
    await connection.rollback();
    throw error;
  }
}

function reserve(store: Store, { access, lane, graph }: BeginOptions, signal: AbortSignal): Promise<Connection> {
  if (access !== "read") return store.writers.reserve(signal, graph ?? DOCUMENTS);
  return lane === "stream" ? store.stream.reserveForStream(signal) : store[lane ?? "readers"].reserve(signal, graph);
}

/** `row` is the answer to the first query. */
async function begunAt(
  row: Row | undefined,
  epoch: Epoch,
  connection: Connection,
  signal: AbortSignal,
): Promise<Begun> {
  const catalog = await epoch.catalogs.at(Number(textAt(row, 1)), connection, signal);
  const channel = { connection, snapshot: textAt(row, 3), fragment: connection.fragment.bind(connection) };
  return { channel, epoch, catalog };
}

/** Selects the store's format, the catalog's version, the server's run, and any more columns. */
export function versionQuery(layout: Layout, ...columns: string[]): string {
  return `SELECT ${["format", catalogVersion(layout), SERVER_RUN, ...columns].join(", ")} FROM ${layout.qualify("store")}`;
}

function firstQuery(layout: Layout, timeoutMs: number | undefined): Statement {
  const limit = timeoutMs ? Math.min(Math.ceil(timeoutMs) + BACKSTOP_DELAY_MS, MAX_TIMEOUT_MS) : 0;
  const text = versionQuery(
    layout,
    "pg_current_snapshot()",
    "set_config('statement_timeout', $1, true)",
    ...SET_LOCALLY,
  );
  return { text, parameters: [String(limit)] };
}
