import { fileURLToPath } from "node:url";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { HopgateError, required } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { withDrizzle } from "../client/drizzle.js";
import { textAt } from "../client/wire.js";
import { newKey } from "./data-key.js";
import type { Tables } from "./tables.js";

const OLDEST_SERVER = 15;

const MIGRATIONS = readMigrationFiles({ migrationsFolder: fileURLToPath(new URL("../migrations", import.meta.url)) });

/** The storage format that this release writes. */
export const FORMAT = MIGRATIONS.length;

export function refuseNewerFormat(format: number): void {
  if (format <= FORMAT) return;
  throw new HopgateError(
    "STORAGE_UNAVAILABLE",
    `This store has format ${format}, and this release of Hopgate reads formats up to ${FORMAT}. Upgrade Hopgate.`,
  );
}

/** Brings a store up to date, all at once or not at all. One that is up to date is only read, as on a replica. */
export async function migrate(
  connection: Connection,
  namespace: string,
  tables: Tables,
  secret: string | undefined,
  signal?: AbortSignal,
): Promise<void> {
  await checkServer(connection, signal);
  if ((await storedFormat(connection, namespace, tables, signal)) === FORMAT) return;

  await connection.transact(signal, async () => {
    await connection.execute("SELECT pg_advisory_xact_lock(hashtextextended($1, 0))", [`hopgate ${namespace}`], signal);
    const format = await storedFormat(connection, namespace, tables, signal);
    if (format === FORMAT) return;
    await enterNamespace(connection, namespace);
    for (const statement of MIGRATIONS.slice(format).flatMap(({ sql }) => sql)) {
      await connection.execute(statement, [], signal);
    }
    await withDrizzle(connection, signal, (db) =>
      db
        .insert(tables.store)
        .values({ id: 1, format: FORMAT, revision: 0, ...newKey(secret) })
        .onConflictDoUpdate({ target: tables.store.id, set: { format: FORMAT } }),
    );
  });
}

async function checkServer(connection: Connection, signal?: AbortSignal): Promise<void> {
  const [row] = await connection.execute(
    "SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')",
    [],
    signal,
  );
  const [major, encoding] = [textAt(row, 0), textAt(row, 1)];
  if (Number(major) < OLDEST_SERVER) {
    throw new HopgateError("STORAGE_UNAVAILABLE", `The server is Postgres ${major}. Use ${OLDEST_SERVER} or later.`);
  }
  if (encoding !== "UTF8") {
    throw new HopgateError("STORAGE_UNAVAILABLE", `The database's encoding is ${encoding}. Use one with UTF8.`);
  }
}

/** It is 0 where there is no store yet. Every release keeps `store.format`, so that older ones can refuse it. */
async function storedFormat(
  connection: Connection,
  namespace: string,
  { store }: Tables,
  signal?: AbortSignal,
): Promise<number> {
  const found = await connection.execute(
    "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'store'",
    [namespace],
    signal,
  );
  if (found.length === 0) return 0;
  const [row] = await withDrizzle(connection, signal, (db) => db.select({ format: store.format }).from(store));
  const { format } = required(row, "store row");
  refuseNewerFormat(format);
  return format;
}

/** `CREATE SCHEMA IF NOT EXISTS` would need a privilege that a role which was handed its schema may lack. */
async function enterNamespace(connection: Connection, namespace: string): Promise<void> {
  const found = await connection.execute("SELECT FROM pg_namespace WHERE nspname = $1", [namespace]);
  if (found.length === 0) await connection.execute(`CREATE SCHEMA "${namespace}"`, []);
  await connection.execute(`SET LOCAL search_path = "${namespace}"`, []);
}
