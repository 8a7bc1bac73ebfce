import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { resultsOf, TRANSPORTS } from "../gateway/client.js";
import { GatewayProcess, hopgate } from "../servers/gateway-process.js";
import { findProgram, PostgresServer, queryAt, run } from "../servers/postgres-server.js";
import { scratchFile } from "../support/scratch.js";

vi.setConfig({ testTimeout: 240_000 });
const PATIENTLY = { timeout: 60_000 };

let server: PostgresServer;
let storage: string;
let gateway: GatewayProcess;

beforeAll(async () => {
  server = await PostgresServer.create();
  storage = server.url(await server.newDatabase());
  gateway = await GatewayProcess.start(storage);
  await gateway.rows(`
    CREATE GRAPH big { NODE Item ({n INT64}), EDGE Next ()-[]->() }; USE big;
    FOR i IN range(1, 2500) INSERT (:Item {n: i})-[:Next]->(:Item {n: -i})`);
});

afterAll(async () => {
  await gateway?.kill();
  await server?.remove();
});

const VICTIMS = [
  {
    name: "the gateway",
    // Every row was sent, so the command cannot know that nothing was committed.
    importExitCode: 6,
    async crash() {
      await gateway.kill();
      gateway = await GatewayProcess.start(storage);
    },
  },
  {
    name: "Postgres",
    importExitCode: 3,
    async crash() {
      await server.kill();
      expect(await gateway.health()).toBe(503);
      await server.start();
      await expect.poll(() => gateway.health(), PATIENTLY).toBe(200);
    },
  },
];

const COUNT_WAITING = "SELECT count(*)::int AS count FROM pg_locks WHERE NOT granted";

/** Every write ends by adding to the change log, so one that waits for it has done all else, and not committed. */
async function lockChangeLog() {
  const sql = postgres(storage, { max: 1 });
  await sql.unsafe("BEGIN; LOCK hopgate.changes IN SHARE MODE");
  const release = () => sql.end({ timeout: 0 });
  onTestFinished(release);
  const waiting = (count: number) => expect.poll(() => queryAt(storage, COUNT_WAITING), PATIENTLY).toEqual([{ count }]);
  return { release, waiting };
}

describe.each(VICTIMS)("kill -9 of $name", ({ name, crash, importExitCode }) => {
  const graph = name.replace("the ", "");

  test("during writes keeps each that was acknowledged, and half of none", async () => {
    await gateway.rows(
      `CREATE GRAPH ${graph} { NODE Head ({tag STRING}), NODE Tail ({tag STRING}), EDGE Link ()-[]->() }`,
    );
    const [target, acknowledged, failures] = [gateway, [] as string[], new Set<string>()];
    const writers = Array.from({ length: 8 }, async (_, writer) => {
      for (let count = 0; ; count++) {
        const k = `${writer}.${count}`;
        const { code } = await target.execute("INSERT (:Head {tag: $k})-[:Link]->(:Tail {tag: $k})", {
          graph,
          params: { k },
        });
        if (code !== "OK") return failures.add(code);
        acknowledged.push(k);
      }
    });
    await expect.poll(() => acknowledged.length, PATIENTLY).toBeGreaterThan(60);
    await crash();
    await Promise.all(writers);
    expect(["NO_ANSWER", "STORAGE_UNAVAILABLE", "COMMIT_UNKNOWN"]).toEqual(expect.arrayContaining([...failures]));

    const whole = (
      await gateway.rows("MATCH (l:Head)-[:Link]->(r:Tail) WHERE l.tag = r.tag RETURN l.tag", { graph })
    ).flat();
    expect(whole).toEqual(expect.arrayContaining(acknowledged));
    expect(new Set(whole).size).toBe(whole.length);
    expect(await gateway.rows("MATCH (n) RETURN count(n)", { graph })).toEqual([[2 * whole.length]]);
  });

  test("during an import and a writeback leaves nothing of either, and both can be done again", async () => {
    const nodes = scratchFile(
      "nodes.csv",
      `~id,~label\n${Array.from({ length: 3000 }, (_, i) => `i${i},Loaded\n`).join("")}`,
    );
    const load = () => hopgate(["import", "--graph", graph, "--url", gateway.url, "--nodes", nodes]).status;
    const writeBack = () =>
      gateway.execute(`CALL algo.degree.write({}, {db: {property: "by_${graph}"}})`, { graph: "big" });
    const countLoaded = () => gateway.execute("MATCH (n:Loaded) RETURN count(n)", { graph });
    const countWritten = () => gateway.execute(`MATCH (n:Item) RETURN count(n.by_${graph})`, { graph: "big" });

    const lock = await lockChangeLog();
    const [loading, writing] = [load(), writeBack()];
    await lock.waiting(2);
    await crash();
    await lock.release();
    expect(await loading).toBe(importExitCode);
    expect((await writing).code).toMatch(/NO_ANSWER|JOB_FAILED|STORAGE_UNAVAILABLE/);
    for (const graphName of [graph, "big"]) {
      const schemas = await gateway.rows("SHOW NODE SCHEMA", { graph: graphName });
      expect(JSON.stringify(schemas)).not.toMatch(new RegExp(`Loaded|by_${graph}`));
    }
    expect((await countWritten()).rows).toEqual([[0]]);

    expect([await load(), (await writeBack()).code]).toEqual([0, "OK"]);
    expect([(await countLoaded()).rows, (await countWritten()).rows]).toEqual([[[3000]], [[5000]]]);
  });
});

const ENDLESS = `subscription { stream(graph: "big", text: "MATCH (a:Item), (b:Item) RETURN a.n, b.n") { rows } }`;

/** On the snapshot they would have no need of Postgres, and would run to their end. */
async function startStreams() {
  await gateway.rows("cache.graph.turnOff()", { graph: "big" });
  const streams = TRANSPORTS.map(({ connect }) => connect(gateway.url).iterate({ query: ENDLESS }));
  for (const stream of streams) expect((await stream.next()).value).toHaveProperty("data.stream.rows");
  return streams.map(async (stream) => (await resultsOf(stream)).at(-1));
}

test("a restart of Postgres ends streams with an error, and the gateway recovers by itself", async () => {
  const endings = await startStreams();
  await server.stop();
  for (const ending of endings)
    expect(await ending).toMatchObject({ errors: [{ extensions: { code: "STORAGE_UNAVAILABLE" } }] });
  expect([await gateway.health(), (await gateway.query("RETURN 1")).code]).toEqual([503, "STORAGE_UNAVAILABLE"]);
  await server.start();
  await expect.poll(() => gateway.health(), PATIENTLY).toBe(200);
  expect(await gateway.rows("MATCH (n) RETURN count(n)", { graph: "big" })).toEqual([[5000]]);
  expect(gateway.command.stderr).toMatch(/"storage unavailable".*"storage available again"/s);
});

test("a client that leaves cancels its statement in Postgres", async () => {
  const lock = await lockChangeLog();
  const client = new AbortController();
  const answer = gateway.execute("INSERT (:Item {_id: 'left'})", { graph: "big", signal: client.signal });
  await lock.waiting(1);
  client.abort();
  await answer;
  await lock.waiting(0);
});

test.skipIf(!findProgram("pg_dump"))("a dump restores into another database", async () => {
  await gateway.rows("CREATE USER ann WITH PASSWORD 'a long secret'");
  const [dump, copy] = [scratchFile("store.dump", ""), server.url(await server.newDatabase())];
  await run(findProgram("pg_dump") ?? "", ["--format=custom", "--schema=hopgate", `--file=${dump}`, storage]);
  await run(findProgram("pg_restore") ?? "", ["--no-owner", "--single-transaction", `--dbname=${copy}`, dump]);

  const restored = await GatewayProcess.start(copy);
  onTestFinished(() => restored.kill());
  for (const text of ["MATCH (a)-[e]->(b) RETURN a, e, b ORDER BY a.n", "SHOW USER", "SHOW NODE SCHEMA"]) {
    expect(await restored.rows(text, { graph: "big" })).toEqual(await gateway.rows(text, { graph: "big" }));
  }
  await restored.rows("INSERT (:Item {n: 0})", { graph: "big" });
  expect(await restored.rows("MATCH (n) RETURN count(DISTINCT n._uuid)", { graph: "big" })).toEqual([[5001]]);
});

test("SIGTERM lets a write finish, ends subscriptions, and exits with 0", async () => {
  const lock = await lockChangeLog();
  const writing = gateway.execute("INSERT (:Item {_id: 'last'})", { graph: "big" });
  await lock.waiting(1);
  const endings = await startStreams();
  gateway.child.kill("SIGTERM");
  await expect.poll(() => gateway.health().catch(() => 503), PATIENTLY).toBe(503);
  await lock.release();
  expect((await writing).code).toBe("OK");
  for (const ending of endings) expect(await ending).toHaveProperty("errors");
  expect(await gateway.command.status).toBe(0);
  const connections = "SELECT FROM pg_stat_activity WHERE application_name = 'hopgate'";
  await expect.poll(() => queryAt(storage, connections), PATIENTLY).toEqual([]);
});
