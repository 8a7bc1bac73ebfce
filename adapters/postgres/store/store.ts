import { isNull } from "drizzle-orm";
import type { Cipher } from "hopgate/adapter";
import { required } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { withDrizzle } from "../client/drizzle.js";
import type { Pool } from "../client/pool.js";
import { Statistics } from "../graph/statistics.js";
import { Layout } from "../layout/layout.js";
import { Notifier } from "../log/notifier.js";
import { sealKey, unlockKey } from "./data-key.js";
import { Epochs } from "./epochs.js";
import { LockQueue } from "./lock-queue.js";
import { migrate } from "./migrate.js";
import { Sweeper } from "./sweeper.js";
import { type Tables, tablesIn } from "./tables.js";

/** Writers may wait for a lock and streams for their clients, so neither takes the connections that readers need. */
export interface Pools {
  readonly readers: Pool;
  readonly writers: Pool;
  readonly stream: Pool;
  readonly health: Pool;
}

/** What lasts as long as the adapter is open. */
export interface Store extends Pools {
  readonly layout: Layout;
  readonly tables: Tables;
  readonly epochs: Epochs;
  readonly locks: LockQueue;
  readonly statistics: Statistics;
  readonly sweeper: Sweeper;
  readonly notifier: Notifier;
}

export async function openStore(pools: Pools, namespace: string, secret: string | undefined): Promise<Store> {
  const { writers } = pools;
  const tables = tablesIn(namespace);
  const keeper = new KeyKeeper(tables, secret);
  const open = async (connection: Connection, signal?: AbortSignal): Promise<Cipher> => {
    await migrate(connection, namespace, tables, secret, signal);
    return keeper.load(connection, signal);
  };
  const layout = new Layout(namespace, await writers.use(undefined, open));
  const epochs = new Epochs(layout, tables, async (connection, signal) => {
    layout.cipher = await open(connection, signal);
  });
  await writers.use(undefined, (connection) => epochs.enter(connection, false));
  return {
    ...pools,
    layout,
    tables,
    epochs,
    locks: new LockQueue(),
    statistics: new Statistics(writers),
    sweeper: new Sweeper(writers, layout, tables),
    notifier: new Notifier(writers, namespace),
  };
}

class KeyKeeper {
  /** Unlocking a key is slow on purpose. */
  private last: { readonly dataKey: string; readonly cipher: Cipher } | undefined;

  constructor(
    private readonly tables: Tables,
    private readonly secret: string | undefined,
  ) {}

  /** The first secret that a store is opened with seals its key. */
  load(connection: Connection, signal: AbortSignal | undefined): Promise<Cipher> {
    const {
      secret,
      tables: { store },
    } = this;
    return withDrizzle(connection, signal, async (db) => {
      const [row] = await db.select({ dataKey: store.dataKey, keySalt: store.keySalt }).from(store);
      const key = required(row, "store row");
      if (secret !== undefined && key.keySalt === null) {
        await db.update(store).set(sealKey(key, secret)).where(isNull(store.keySalt));
      }
      if (this.last?.dataKey !== key.dataKey) this.last = { dataKey: key.dataKey, cipher: unlockKey(key, secret) };
      return this.last.cipher;
    });
  }
}
