import { open } from "hopgate";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startPooler } from "../servers/pooler.js";
import { findProgram, PostgresServer, queryAt } from "../servers/postgres-server.js";

let server: PostgresServer;
beforeAll(async () => {
  server = await PostgresServer.create();
  await queryAt(server.url(), "ALTER SYSTEM SET max_locks_per_transaction = 10");
  await server.stop();
  await server.start();
});
afterAll(() => server?.remove());

async function opened(url: string) {
  const database = await open(url, { cacheBytes: 0 });
  onTestFinished(() => database.close());
  return database;
}

test("running out of locks names the setting, and changes nothing", async () => {
  const database = await opened(server.url(await server.newDatabase()));
  const schemas = Array.from({ length: 3000 }, (_, number) => `EDGE Link${number} ()-[]->()`);
  await expect(database.execute({ text: `CREATE GRAPH many { ${schemas} }` })).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringContaining("raise max_locks_per_transaction"),
  });
  await database.execute({ text: `CREATE GRAPH many { ${schemas.slice(0, 10)} }` });
}, 240_000);

test.skipIf(!findProgram("pgbouncer"))(
  "behind a pooler, the database's time limits end no stream, and an index build says why it ended",
  async () => {
    const name = await server.newDatabase();
    for (const limit of ["statement_timeout", "idle_in_transaction_session_timeout"]) {
      await queryAt(server.url(), `ALTER DATABASE ${name} SET ${limit} = 1000`);
    }
    const pooler = await startPooler(server);
    onTestFinished(pooler.stop);
    const database = await opened(`${pooler.url(name)}?pgbouncer=true`);
    const graph = "main";
    await database.execute({
      graph,
      text: "CREATE GRAPH main { NODE Item ({n INT64}) }; FOR i IN range(1, 2100) INSERT (:Item {n: i})",
    });
    const stream = database.stream({ graph, text: "MATCH (i:Item) RETURN i.n", batchSize: 2048 });
    let rows = (await stream.next()).value.rows.length;

    // The build waits for the stream's snapshot until the limit ends it, by when the stream has been idle as long.
    const build = database.execute({ graph, text: "CREATE INDEX by_n ON NODE Item (n)" });
    await expect(build).rejects.toThrow(/statement_timeout.*behind a pooler/);
    for await (const table of stream) rows += table.rows.length;
    expect(rows).toBe(2100);
  },
);
