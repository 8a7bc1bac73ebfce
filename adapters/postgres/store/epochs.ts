/**
 * An epoch is one run of one server on one copy of the store. Within it no commit is ever lost, so what a gateway
 * remembers holds for that epoch only. Versions and transaction ids may be used again in the next.
 */
import { createHash } from "node:crypto";
import type { Connection } from "../client/connection.js";
import { sqlStateOf } from "../client/errors.js";
import { textAt } from "../client/wire.js";
import type { Layout } from "../layout/layout.js";
import { ChangeCounts } from "../log/counts.js";
import { CatalogCache, catalogVersion } from "./catalog-cache.js";
import type { Tables } from "./tables.js";

/**
 * Tells a run from every other, when selected from the table `store`. Where recovery ended changes with a promotion,
 * and with a crash that the server's first process outlives. The table's file changes with a restore beside the original.
 */
export const SERVER_RUN = `concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), pg_relation_filepath(store.tableoid),
  CASE WHEN NOT pg_is_in_recovery() THEN coalesce(pg_last_wal_replay_lsn(), '0/0') END)`;

/** A gateway may reach several servers at once while an address moves. */
const KNOWN_RUNS = 4;
const RECORDED_EPOCHS = 1000;
/** A standby, a role that may only read, and a full disk. */
const CANNOT_WRITE = ["25006", "42501", "53100"];

export interface Epoch {
  /** As cursors and the table `epochs` have it. */
  readonly id: string;
  /** The value of {@link SERVER_RUN}. */
  readonly run: string;
  /** The table `epochs` has it, as it must before anything is written in it. */
  readonly isRecorded: boolean;
  readonly catalogs: CatalogCache;
  readonly counts: ChangeCounts;
}

export class Epochs {
  /** By run. It is replaced and never changed, so one that was taken before a snapshot has only what that sees. */
  known: ReadonlyMap<string, Epoch> = new Map();
  /** That of the last transaction to begin. */
  recent: Epoch | undefined;

  /** `reopen` does what opening the store does, since it may now be another store, or one of an older format. */
  constructor(
    private readonly layout: Layout,
    private readonly tables: Tables,
    private readonly reopen: (connection: Connection, signal?: AbortSignal) => Promise<void>,
  ) {}

  /** Comes to know the epoch of a connection that is not in a transaction. A reader can do without recording it. */
  async enter(connection: Connection, mustRecord: boolean, signal?: AbortSignal): Promise<void> {
    await this.reopen(connection, signal);
    const [row] = await connection.execute(`SELECT ${SERVER_RUN} FROM ${this.layout.qualify("store")}`, [], signal);
    const run = textAt(row, 0);
    const id = createHash("sha256").update(run).digest("hex").slice(0, 12);
    const isRecorded = await this.record(connection, id, run, signal).catch((error) => {
      if (mustRecord || !CANNOT_WRITE.includes(sqlStateOf(error) ?? "")) throw error;
      return false;
    });
    const old = this.known.get(run);
    if (old && (old.isRecorded || !isRecorded)) return;
    const catalogs = old?.catalogs ?? new CatalogCache(this.tables);
    const epoch = { id, run, isRecorded, catalogs, counts: new ChangeCounts(this.layout) };
    this.known = new Map([...this.known, [run, epoch] as const].slice(-KNOWN_RUNS));
  }

  private async record(connection: Connection, id: string, run: string, signal?: AbortSignal): Promise<boolean> {
    const [epochs, store] = [this.layout.qualify("epochs"), this.layout.qualify("store")];
    const ask = async (text: string, ...parameters: string[]): Promise<boolean> =>
      (await connection.execute(text, parameters, signal)).length > 0;
    const isThere = (): Promise<boolean> => ask(`SELECT FROM ${epochs} WHERE id = $1`, id);
    if (await isThere()) return true;
    return connection.transact(signal, async () => {
      await ask(`LOCK ${epochs} IN EXCLUSIVE MODE`);
      if (await isThere()) return true;
      // A pooler may have moved on to another server.
      if (!(await ask(`SELECT FROM ${store} WHERE ${SERVER_RUN} = $1`, run))) return false;
      const origin = `(SELECT system_identifier FROM pg_control_system()) || ' ' || '${epochs}'::regclass::oid`;
      // A row that came from a dump was written by another transaction than the one that it names.
      const isContinued = await ask(`SELECT FROM ${epochs} WHERE origin = ${origin} AND xmin = xid::xid`);
      if (!isContinued) await this.forgetOtherCluster(ask);
      await ask(
        `DELETE FROM ${epochs} WHERE xid <= (SELECT xid FROM ${epochs} ORDER BY xid DESC OFFSET ${RECORDED_EPOCHS} LIMIT 1)`,
      );
      const version = catalogVersion(this.layout);
      await ask(
        `INSERT INTO ${epochs} (id, origin, catalog_version) SELECT $1, ${origin}, ${version} FROM ${store}`,
        id,
      );
      return true;
    });
  }

  /** Restored transaction ids mean nothing here, and rows whose ids are yet to come would one day be read as new. */
  private async forgetOtherCluster(run: (text: string) => Promise<unknown>): Promise<void> {
    for (const table of ["epochs", "tallies", "pruned"]) await run(`DELETE FROM ${this.layout.qualify(table)}`);
    await run(
      `DELETE FROM ${this.layout.qualify("changes")} WHERE NOT pg_visible_in_snapshot(xid, pg_current_snapshot())`,
    );
  }
}
