import { HopgateError, type StorageAdapter } from "hopgate/adapter";
import { PostgresAdapter } from "./adapter.js";
import { addressOf, type ConnectionOptions, findRoute, Pool } from "./client/pool.js";
import { checkNamespace } from "./layout/layout.js";
import { createPushdown } from "./pushdown/index.js";
import { Replica } from "./store/replica.js";
import { openStore, type Store } from "./store/store.js";

export type { ConnectionOptions };

/** A transaction sets its own limits. A read outside one that passes these runs again inside one. */
const OUTSIDE_TRANSACTIONS = { statement_timeout: "2s", lock_timeout: "250ms" };
const DEFAULT_MAX_REPLICA_LAG_MS = 5000;

export interface PostgresOptions {
  /** Whether to compile plans into SQL. It is on by default. */
  readonly pushdown?: boolean;
  /** The one Postgres schema that holds the store: `hopgate` by default. */
  readonly namespace?: string;
  /** The secret that seals the key of encrypted properties: `HOPGATE_ENCRYPTION_KEY` by default. */
  readonly encryptionKey?: string;
  /** A streaming replica of the same database, for reads. */
  readonly replica?: string | ConnectionOptions;
  /** How far the replica may be behind before reads go to the primary. */
  readonly maxReplicaLagMs?: number;
}

/** Opens the store in a database of Postgres 15 or later, creating or upgrading it if need be. */
export async function openPostgres(
  target: string | ConnectionOptions,
  options: PostgresOptions = {},
): Promise<StorageAdapter> {
  const { namespace = "hopgate", encryptionKey = process.env.HOPGATE_ENCRYPTION_KEY } = options;
  checkNamespace(namespace);
  const route = await opening("store", target, () => findRoute(target));
  const pools = {
    readers: new Pool(target, route, { settings: OUTSIDE_TRANSACTIONS }),
    writers: new Pool(target, route),
    stream: new Pool(target, route),
    health: new Pool(target, route, { size: 1 }),
  };
  try {
    const store = await opening("store", target, () => openStore(pools, namespace, encryptionKey || undefined));
    const replica = await openReplica(store, options);
    await store.sweeper.sweep();
    return new PostgresAdapter(store, options.pushdown === false ? undefined : createPushdown(store.layout), replica);
  } catch (error) {
    await Promise.all(Object.values(pools).map((pool) => pool.close()));
    throw error;
  }
}

async function openReplica(store: Store, options: PostgresOptions): Promise<Replica | undefined> {
  const { replica: target, maxReplicaLagMs = DEFAULT_MAX_REPLICA_LAG_MS } = options;
  if (target === undefined) return undefined;
  if (!(maxReplicaLagMs >= 0))
    throw new HopgateError("INVALID_VALUE", `maxReplicaLagMs must be 0 or more, not ${maxReplicaLagMs}.`);
  return opening("replica", target, async () => {
    const replica = new Replica(store, new Pool(target, await findRoute(target)), maxReplicaLagMs);
    try {
      await replica.check();
      return replica;
    } catch (error) {
      await replica.pool.close();
      throw error;
    }
  });
}

/** Says in a failure which server it is of. */
async function opening<T>(what: string, target: string | ConnectionOptions, work: () => Promise<T>): Promise<T> {
  const address = addressOf(target);
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof HopgateError)) throw error;
    const message = `Cannot open the ${what} at ${address}. ${error.message}`;
    throw new HopgateError(error.code, message, undefined, { cause: error.cause });
  }
}
