import { type Database, open, serve } from "hopgate";
import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { transact } from "../../src/storage/adapter/transact.js";
import { signal } from "../../src/storage/kit/fixture.js";
import { post, resultsOf, TRANSPORTS } from "../gateway/client.js";
import { eventually, findProgram, PostgresServer, queryAt, run } from "../servers/postgres-server.js";
import { scratchFile } from "../support/scratch.js";

vi.setConfig({ testTimeout: 240_000 });
const PATIENTLY = { timeout: 60_000 };
const EXPIRED = { code: "CURSOR_EXPIRED" };
const GRAPH_ID = 2;

let server: PostgresServer;
beforeAll(async () => {
  server = await PostgresServer.create();
});
afterAll(() => server?.remove());

async function gatewayOn(url: string, options = {}) {
  const database: Database = await open(url, options);
  onTestFinished(() => database.close());
  const { adapter } = database.services;
  const reading = <T>(work: (transaction) => Promise<T>) => transact(adapter, { access: "read" }, signal, work);
  const execute = async (text: string, name?: string) => {
    const principal = name ? ({ kind: "user", name } as const) : undefined;
    return (await database.execute({ text, graph: "main", principal })).tables[0]?.rows;
  };
  return {
    database,
    execute,
    insert: (...ids: string[]) => execute(ids.map((id) => `INSERT (:item {_id: '${id}'})`).join("; ")),
    definition: () => reading(async ({ catalog }) => catalog.graphs[1]),
    position: () => reading((transaction) => adapter.changeLog.position(transaction, GRAPH_ID, signal)),
    covers: (cursor: string) =>
      reading((transaction) => adapter.changeLog.covers(transaction, GRAPH_ID, cursor, signal)),
    async read(cursor: string, limit = 1000) {
      const page = await reading((transaction) => adapter.changeLog.read(transaction, GRAPH_ID, cursor, limit, signal));
      return { ids: page.entries.map(({ change }) => change.after?.id), cursor: page.cursor };
    },
  };
}

async function newStore(on = server) {
  const url = on.url(await on.newDatabase());
  const gateway = await gatewayOn(url);
  await gateway.execute(`CREATE GRAPH main { NODE item ({n INT64}), EDGE next ()-[]->() };
    INSERT (:item {_id: 'a'})-[:next]->(:item {_id: 'b'}), (:item {_id: 'c'}), (:item {_id: 'd'});
    CREATE USER ann WITH PASSWORD 'a long secret'; GRANT ["READ"] ON main TO ann`);
  return { url, ...gateway };
}

async function dump(url: string) {
  const file = scratchFile("store.dump", "");
  await run(findProgram("pg_dump") ?? "", ["--format=custom", "--schema=hopgate", `--file=${file}`, url]);
  return (into: string) =>
    run(findProgram("pg_restore") ?? "", ["--clean", "--if-exists", "--single-transaction", `--dbname=${into}`, file]);
}

const hasPrograms = findProgram("pg_basebackup") && findProgram("pg_dump");

describe.skipIf(!hasPrograms).each([
  { name: "a base backup", keepsEarlierCursors: true, save: () => server.takeBaseBackup() },
  { name: "a copied directory", keepsEarlierCursors: true, save: () => server.copyDirectory() },
  {
    name: "a dump",
    keepsEarlierCursors: false,
    save: (url: string) => dump(url).then((restore) => () => restore(url)),
  },
])("after going back to $name, a gateway that kept running", ({ save, keepsEarlierCursors }) => {
  test("forgets the lost rights, edges and cursors", async () => {
    const { url, execute, insert, position, covers, read, definition, database } = await newStore();
    const reached = () => execute("khop().src({_id == 'a'}).depth(1:9) as n return collect(n._id)");
    const annReads = () => execute("MATCH (i:item {_id: 'a'}) RETURN i.n", "ann");
    const early = await position();
    await insert("kept");
    const goBack = await save(url);

    await eventually(() => execute('GRANT ["INSERT"] ON main TO ann'));
    await execute("MATCH (b {_id: 'b'}), (c {_id: 'c'}) INSERT (b)-[:next]->(c)");
    await insert(...Array.from({ length: 30 }, (_, n) => `lost${n}`));
    await expect.poll(() => reached().then(() => database.services.cache.bytes), PATIENTLY).toBeGreaterThan(0);
    expect((await reached())[0][0].sort()).toEqual(["b", "c"]);
    for (let round = 0; round < 5; round++) await annReads();
    const [late, midway, lostDefinition] = [await position(), (await read(early, 2)).cursor, await definition()];
    await goBack();

    // Another gateway takes the store as far as it had been, before this one looks again.
    const other = await gatewayOn(url);
    await other.execute(
      `REVOKE ["READ"] ON main FROM ann; MATCH (b {_id: 'b'}), (d {_id: 'd'}) INSERT (b)-[:next]->(d)`,
    );
    await other.insert(...Array.from({ length: 60 }, (_, n) => `new${n}`));

    await expect(annReads()).rejects.toMatchObject({ code: "FORBIDDEN" });
    await expect(execute("INSERT (:item)", "ann")).rejects.toMatchObject({ code: "FORBIDDEN" });
    expect((await reached())[0][0].sort()).toEqual(["b", "d"]);
    expect(await definition()).not.toBe(lostDefinition);
    for (const cursor of [late, midway]) {
      await expect(read(cursor)).rejects.toMatchObject(EXPIRED);
      await expect(covers(cursor)).rejects.toMatchObject(EXPIRED);
    }
    if (keepsEarlierCursors) expect((await read(early)).ids).toHaveLength(62);
    else await expect(read(early)).rejects.toMatchObject(EXPIRED);

    const gateway = await serve(database, { port: 0 });
    onTestFinished(() => gateway.close());
    const query = `subscription { itemChanges(after: "${late}") { type } }`;
    const results = await resultsOf(TRANSPORTS[0].connect(`${gateway.url}/main`).iterate({ query }));
    expect(results).toMatchObject([{ errors: [{ extensions: EXPIRED }] }]);
    expect(
      await read((await post(`${gateway.url}/main`, { query: "{ _changeCursor }" })).data._changeCursor),
    ).toMatchObject({ ids: [] });
  });
});

test.skipIf(!hasPrograms)(
  "a cursor expires even if all that is lost is one commit that many others overtook",
  async () => {
    const { database, insert, position, read } = await newStore();
    const { adapter } = database.services;
    const slow = await adapter.begin({ access: "write", graph: "main" }, signal);
    await adapter.changeLog.append(slow, GRAPH_ID, [{ type: "bulk", reason: "load" }], signal);
    await insert("one", "two", "three");
    const before = await position();
    const goBack = await server.takeBaseBackup();
    await slow.commit();
    const after = await position();
    await goBack();
    await eventually(() => insert("four"));
    await expect(read(after)).rejects.toMatchObject(EXPIRED);
    expect((await read(before)).ids).toEqual(["four"]);
  },
);

test("a failover that lost nothing keeps cursors good, pruned log and reused transaction ids included", async () => {
  const primary = await PostgresServer.create();
  const replica = await primary.startReplica();
  onTestFinished(() => Promise.all([primary.remove(), replica.remove()]).then(() => undefined));
  const { url, insert, position, read, database } = await newStore(primary);
  await database.services.adapter.changeLog.prune(0, signal);
  const start = await position();
  await insert("one", "two");
  await database.services.adapter.changeLog.prune(3_600_000, signal);
  await insert("three");
  const midway = (await read(start, 1)).cursor;
  const onReplica = () =>
    queryAt(url.replace(String(primary.port), String(replica.port)), "SELECT FROM hopgate.g2_n1 WHERE id = 'three'");
  await expect.poll(onReplica, PATIENTLY).toHaveLength(1);
  await replica.stop();
  // The replica never hears of these ids, and gives them out again.
  await queryAt(url, "DO $$ BEGIN FOR i IN 1..50 LOOP PERFORM pg_current_xact_id(); COMMIT; END LOOP; END $$");
  const end = await position();
  await primary.kill();
  await replica.start();
  await primary.failOverTo(replica);

  await eventually(() => insert("four"));
  const expectAllGood = async () => {
    expect((await read(start)).ids).toEqual(["one", "two", "three", "four"]);
    expect((await read(midway)).ids).toEqual(["two", "three", "four"]);
    expect((await read(end)).ids).toEqual(["four"]);
  };
  await expectAllGood();
  const resumed = (await read(midway, 1)).cursor;
  await primary.kill();
  await primary.start();
  await eventually(position);
  await expectAllGood();
  expect((await read(resumed)).ids).toEqual(["three", "four"]);
});

test("a crash that the server's first process outlives begins a new epoch too", async () => {
  const { url, position } = await newStore();
  const epochOf = async () => (await position()).split(".")[0];
  const before = await epochOf();
  const victim = postgres(url, { max: 1 });
  const [{ pid }] = await victim`SELECT pg_backend_pid() AS pid`;
  process.kill(pid, "SIGKILL");
  await victim.end({ timeout: 0 });
  await expect.poll(epochOf, PATIENTLY).not.toBe(before);
});

test.skipIf(!hasPrograms)("two restores of a dump do not take each other's cursors", async () => {
  const restore = await dump((await newStore()).url);
  const copies = [];
  for (let count = 0; count < 2; count++) {
    const fresh = await PostgresServer.create();
    onTestFinished(() => fresh.remove());
    await restore(fresh.url());
    copies.push(await gatewayOn(fresh.url()));
  }
  await copies[0].insert("one", "two");
  await expect(copies[1].read(await copies[0].position())).rejects.toMatchObject(EXPIRED);
});

test.skipIf(!hasPrograms)("a replica that still has the lost history is not read", async () => {
  const primary = await PostgresServer.create();
  const replica = await primary.startReplica();
  onTestFinished(() => Promise.all([primary.remove(), replica.remove()]).then(() => undefined));
  const { execute, database } = await gatewayOn(primary.url(), {
    readStorage: replica.url(),
    maxReplicaLagMs: 3_600_000,
  });
  await execute("CREATE GRAPH main { NODE item ({n INT64}) }; INSERT (:item {n: 1})");
  const goBack = await primary.takeBaseBackup();
  await execute("MATCH (i:item) SET i.n = 2");
  let texts = 0;
  const read = async () =>
    (await database.query({ graph: "main", text: `MATCH (i:item) RETURN i.n AS n${texts++}` })).tables[0]?.rows;
  const counted = vi.spyOn(database.services.monitor.metrics, "countReplicaRead");
  const readFromReplica = async () => {
    counted.mockClear();
    const rows = await read();
    return counted.mock.calls.length > 0 && rows;
  };
  await expect.poll(readFromReplica, PATIENTLY).toEqual([[2]]);
  await goBack();
  await eventually(() => execute("RETURN 1"));
  for (let round = 0; round < 3; round++) expect(await read()).toEqual([[1]]);
});
