import { type BeginOptions, type Catalog, HopgateError } from "hopgate/adapter";
import { sqlStateOf, UNDEFINED_TABLE } from "../client/errors.js";
import { type Pool, SETTINGS } from "../client/pool.js";
import { type Statement, textAt } from "../client/wire.js";
import type { Channel } from "../graph/graph-session.js";
import { type Layout, lockTableName } from "../layout/layout.js";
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

export interface Begun {
  readonly channel: Channel;
  readonly catalog: Catalog;
}

/** Takes one round trip, unless the catalog has changed. */
export async function begin(store: Store, options: BeginOptions, signal: AbortSignal): Promise<Begun> {
  if (options.access === "read") return start(store, store[options.lane ?? "readers"], options, {}, signal);

  // The lock comes before the snapshot, so it is picked from a catalog that may be stale, and checked afterwards.
  let known = store.catalogs.recent;
  for (;;) {
    const lock = lockTableFor(store.layout, options, known);
    try {
      const begun = await start(store, store.writers, options, { lock }, signal);
      if (lockTableFor(store.layout, options, begun.catalog) === lock) return begun;
      known = begun.catalog;
      await begun.channel.connection.rollback();
    } catch (error) {
      if (known === undefined || sqlStateOf(error) !== UNDEFINED_TABLE) throw error;
      known = undefined;
    }
  }
}

/** Begins a read on another server, and fails unless its catalog has this version. */
export function beginAtVersion(
  store: Store,
  pool: Pool,
  options: BeginOptions,
  version: number,
  signal: AbortSignal,
): Promise<Begun> {
  return start(store, pool, options, { version }, signal);
}

/** A graph that does not exist yet has no writers to keep out, and its name is guarded by a unique index. */
function lockTableFor(layout: Layout, { graph: name }: BeginOptions, catalog: Catalog | undefined): string | undefined {
  if (name === undefined) return layout.qualify("objects");
  const graph = catalog?.graphs.find((candidate) => candidate.name === name);
  return graph && layout.qualify(lockTableName(graph.id));
}

async function start(
  store: Store,
  pool: Pool,
  options: BeginOptions,
  { lock, version }: { readonly lock?: string; readonly version?: number },
  signal: AbortSignal,
): Promise<Begun> {
  const statements: Statement[] = [{ text: BEGIN[options.access] }];
  if (lock) {
    statements.push({ text: `LOCK ${lock} IN ${options.access === "write" ? "ROW EXCLUSIVE" : "EXCLUSIVE"} MODE` });
  }
  statements.push(firstQuery(store.layout, options.timeoutMs));

  const connection = await pool.reserve(signal);
  try {
    const [row] = await connection.pipeline(statements, signal);
    refuseNewerFormat(Number(textAt(row, 0)));
    const seen = Number(textAt(row, 1));
    if (seen !== (version ?? seen)) throw new HopgateError("CONFLICT", "The catalog is not the one that was expected.");
    const catalog = await store.catalogs.at(seen, connection, signal);
    return {
      catalog,
      channel: { connection, snapshot: textAt(row, 2), fragment: connection.fragment.bind(connection) },
    };
  } catch (error) {
    await connection.rollback();
    throw error;
  }
}

/**
 * Selects the store's format, the catalog's version, and any more columns. The version is a sum to which every change
 * adds, so changes to different graphs share no row and cannot conflict.
 */
export function versionQuery(layout: Layout, ...columns: string[]): string {
  const version = `revision + (SELECT coalesce(sum(revision), 0) FROM ${layout.qualify("graphs")})`;
  return `SELECT ${["format", version, ...columns].join(", ")} FROM ${layout.qualify("store")}`;
}

/** These last only for the transaction, because a pooler would lose them or pass them on. */
const SET_LOCALLY = Object.entries(SETTINGS).map(([name, value]) => `set_config('${name}', '${value}', true)`);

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
