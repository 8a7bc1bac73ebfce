import postgres from "postgres";
import { onTestFinished } from "vitest";
import { type ConnectionOptions, openPostgres, type PostgresOptions } from "../../adapters/postgres/index.js";
import { Database, type DatabaseOptions } from "../../src/database/engine/database.js";
import { Fixture } from "../../src/storage/kit/fixture.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";

export function urlWith(parameters: string) {
  return `${postgresUrl()}${postgresUrl().includes("?") ? "&" : "?"}${parameters}`;
}

/** A fresh namespace: `open` puts one more gateway on it, and `raw` looks at it behind their backs. */
export function newSite() {
  const namespace = freshNamespace();
  const sql = postgres(postgresUrl(), { max: 1, onnotice: () => {} });
  onTestFinished(() => sql.end());
  return {
    namespace,
    raw: (text: string) =>
      sql.begin(async (transaction) => {
        await transaction.unsafe(`SET LOCAL search_path = ${namespace}`);
        return [...(await transaction.unsafe(text))];
      }),
    async open(options: PostgresOptions = {}, target: string | ConnectionOptions = postgresUrl()) {
      const fixture = new Fixture(await openPostgres(target, { namespace, ...options }));
      onTestFinished(() => fixture.close());
      return fixture;
    },
    /** A database with these parameters in its URL. `run` gives the rows of statements on a graph. */
    async openDatabase(parameters = "", options: DatabaseOptions = {}) {
      const adapter = await openPostgres(urlWith(parameters), { namespace });
      const database = await Database.open(adapter, { cacheBytes: 0, ...options });
      onTestFinished(() => database.close());
      const run = async (text: string, graph?: string) => (await database.execute({ text, graph })).tables[0]?.rows;
      return { adapter, database, run };
    },
    /** Runs statements in a transaction that stays open, and returns how to end it. */
    async hold(text: string) {
      const holder = postgres(postgresUrl(), { max: 1 });
      const release = () => holder.end({ timeout: 0 });
      onTestFinished(release);
      await holder.unsafe(`BEGIN ISOLATION LEVEL REPEATABLE READ; SET LOCAL search_path = ${namespace}; ${text}`);
      return release;
    },
  };
}

/** A site with one gateway and the sample graph. */
export async function sampleSite() {
  const site = newSite();
  const fixture = await site.open();
  return { ...site, fixture, graph: await fixture.createGraph() };
}
