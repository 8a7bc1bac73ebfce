import { setTimeout as sleep } from "node:timers/promises";
import { HopgateError } from "hopgate/adapter";
import postgres, { type Options, type Sql } from "postgres";
import { Connection, type PoolState, pendingQuery } from "./connection.js";
import { translateConnectError, translateError } from "./errors.js";
import { forgetArrivals, whole } from "./intake.js";
import { connectToPooler } from "./pooler-socket.js";
import { type Settings, sessionSettings } from "./settings.js";
import { Shares, type Tenant } from "./shares.js";
import { badUrl, parametersOf, urlForDriver } from "./url.js";
import type { Cell, Row } from "./wire.js";

/** Where a server is and how to log in, for when a URL is awkward. `host` may be the directory of a Unix socket. */
export type ConnectionOptions = Pick<
  Options,
  "host" | "port" | "path" | "database" | "user" | "username" | "password" | "ssl" | "max" | "prepare"
>;

const DEFAULT_SIZE = 16;
/** The longest pause between two attempts to connect. */
const MAX_BACKOFF_MS = 200;
/** Streams that have asked Postgres for nothing for this long are taken to be unread. */
const UNREAD_MS = 2000;
const JSON_TYPE = 114;
const JSONB_TYPE = 3802;

/** What a first connection tells of the way to a server. */
export interface Route {
  readonly isThroughPooler: boolean;
  readonly hasTransactionTimeout: boolean;
}

/** A pooler gives itself away by announcing another process id than the server's. */
export async function findRoute(target: string | ConnectionOptions): Promise<Route> {
  const sql = openDriver(target, {}, 1);
  try {
    const rows = await sql.unsafe(
      "SELECT pg_backend_pid() AS pid, current_setting('transaction_timeout', true) AS limit",
    );
    const isDeclared = typeof target === "string" && parametersOf(target).get("pgbouncer") === "true";
    const [row] = rows;
    return { isThroughPooler: isDeclared || row?.pid !== rows.state.pid, hasTransactionTimeout: row?.limit !== null };
  } catch (error) {
    throw translateConnectError(error);
  } finally {
    await sql.end({ timeout: 1 });
  }
}

/** The server, for messages. It holds no password. */
export function addressOf(target: string | ConnectionOptions): string {
  const { path, host, port } = openDriver(target, {}, 1).options;
  return path || `${host[0]}:${port[0]}`;
}

export interface PoolOptions {
  /** Takes the place of the target's `max`. */
  readonly size?: number;
  /** For statements outside a transaction, where the connections can keep settings. */
  readonly settings?: Settings;
}

/** Connections that open when they are needed, so the pool recovers by itself after Postgres restarts. */
export class Pool {
  readonly state: PoolState;
  /** Its connections have the settings even outside a transaction, which they cannot behind a pooler. */
  readonly keepsSettings: boolean;
  private readonly sql: Sql;
  private readonly shares: Shares;
  private readonly reserved = new Set<Connection>();
  private failedAt: number | undefined;

  constructor(target: string | ConnectionOptions, route: Route, { size, settings }: PoolOptions = {}) {
    const isDirect = !route.isThroughPooler;
    // A pooler may lose prepared statements between transactions.
    const insists = typeof target === "string" ? parametersOf(target).get("prepare") === "true" : target.prepare;
    this.state = { mayPrepare: isDirect || insists === true, smallResults: new Set(), quickFragments: new Set() };
    this.keepsSettings = isDirect;
    const session = isDirect ? { ...sessionSettings(route.hasTransactionTimeout), ...settings } : {};
    this.sql = openDriver(target, session, size);
    this.shares = new Shares(this.sql.options.max);
    if (!isDirect && !this.sql.options.ssl) Object.assign(this.sql.options, { socket: connectToPooler });
  }

  /** No tenant gets all the connections. Those who name none are one tenant. */
  async reserve(signal?: AbortSignal, tenant?: Tenant): Promise<Connection> {
    if (this.failedAt !== undefined) await waitOutBackoff(this.failedAt, signal);
    if (!this.shares.tryToTake(tenant)) await this.shares.waitFor(tenant, signal);
    return this.connect(signal, tenant);
  }

  /** A stream keeps its connection for as long as its client likes, so one that would wait for such clients is refused. */
  async reserveForStream(signal: AbortSignal): Promise<Connection> {
    const tenant = Symbol("stream");
    if (this.failedAt !== undefined) await waitOutBackoff(this.failedAt, signal);
    if (this.shares.tryToTake(tenant)) return this.connect(signal, tenant);
    const refusal = new AbortController();
    const check = (): void => {
      const { size } = this.reserved;
      if (size === 0 || [...this.reserved].some((connection) => connection.idleMs < UNREAD_MS)) return;
      const cause = `All ${size} connections for streams are held by clients that are not reading.`;
      refusal.abort(new HopgateError("BUSY", `${cause} Try again, or raise max in the storage URL.`));
    };
    const checking = setInterval(check, UNREAD_MS / 8);
    await this.shares.waitFor(tenant, AbortSignal.any([signal, refusal.signal])).finally(() => clearInterval(checking));
    return this.connect(signal, tenant);
  }

  private async connect(signal: AbortSignal | undefined, tenant: Tenant): Promise<Connection> {
    try {
      const connection: Connection = new Connection(await this.sql.reserve().signal(signal), this.state, () => {
        if (this.reserved.delete(connection)) this.shares.giveBack(tenant);
      });
      this.reserved.add(connection);
      this.failedAt = undefined;
      return connection;
    } catch (error) {
      this.shares.giveBack(tenant);
      signal?.throwIfAborted();
      this.failedAt = performance.now();
      throw translateConnectError(error);
    }
  }

  /** Runs one quick statement. It holds no connection, so under load several share one, and one write to its socket. */
  async query(text: string, parameters: readonly Cell[], signal: AbortSignal): Promise<readonly Row[]> {
    try {
      return await pendingQuery(this.sql, { text, parameters }, this.state).signal(signal).then(whole);
    } catch (error) {
      forgetArrivals();
      throw translateError(error, signal);
    }
  }

  /** Runs statements outside a transaction. */
  async use<T>(
    signal: AbortSignal | undefined,
    work: (connection: Connection) => Promise<T>,
    tenant?: Tenant,
  ): Promise<T> {
    const connection = await this.reserve(signal, tenant);
    try {
      return await work(connection);
    } finally {
      connection.release();
    }
  }

  /** Runs statements in a `READ COMMITTED` transaction, and commits it. */
  transact<T>(signal: AbortSignal | undefined, work: (connection: Connection) => Promise<T>): Promise<T> {
    return this.use(signal, (connection) => connection.transact(signal, () => work(connection)));
  }

  /**
   * Listens on a connection of its own until the pool closes, and listens again if that connection breaks.
   * A pooler would pass the `LISTEN` on to other clients and the notifications to none, so there it does nothing.
   */
  async listen(channel: string, listener: (payload: string) => void): Promise<void> {
    if (this.keepsSettings) await this.sql.listen(channel, listener);
  }

  /** Gives running statements a moment to finish. */
  close(): Promise<void> {
    return this.sql.end({ timeout: 1 });
  }
}

/** During its pause the driver repeats its last failure without trying, though the server may be back. */
async function waitOutBackoff(failedAt: number, signal: AbortSignal | undefined): Promise<void> {
  const remaining = (): number => failedAt + MAX_BACKOFF_MS - performance.now();
  // A timer may fire a little early.
  while (remaining() > 0) await sleep(remaining() + 1, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

function openDriver(target: string | ConnectionOptions, settings: Settings, size: number | undefined): Sql {
  const url = typeof target === "string" ? urlForDriver(target) : "";
  const options = driverOptions(parametersOf(url), settings);
  const sized = size === undefined ? {} : { max: size };
  try {
    return typeof target === "string"
      ? postgres(url, { ...options, ...sized })
      : postgres({ ...options, ...target, ...sized });
  } catch (error) {
    throw badUrl(`${error instanceof Error ? error.message : error}.`);
  }
}

function driverOptions(fromUrl: URLSearchParams, settings: Settings): Options {
  const asText = (text: string): string => text;
  return {
    max: Number(fromUrl.get("max") ?? DEFAULT_SIZE),
    connect_timeout: Number(fromUrl.get("connect_timeout") ?? 10),
    idle_timeout: Number(fromUrl.get("idle_timeout") ?? 300),
    backoff: (attempt) => Math.min(50 * attempt, MAX_BACKOFF_MS) / 1000,
    fetch_types: false,
    onnotice: () => undefined,
    connection: { application_name: "hopgate", ...settings },
    // The driver would otherwise encode JSON text a second time.
    types: { json: { to: JSON_TYPE, from: [JSON_TYPE, JSONB_TYPE], serialize: asText, parse: asText } },
  };
}
