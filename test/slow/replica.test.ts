import { open } from "hopgate";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { GatewayProcess } from "../servers/gateway-process.js";
import { PostgresServer, queryAt } from "../servers/postgres-server.js";

vi.setConfig({ testTimeout: 180_000 });
const PATIENTLY = { timeout: 60_000 };

let primary: PostgresServer;
let replica: PostgresServer;
/** It puts up with any lag, so that the tests can see what the replica answers. */
let gateway: GatewayProcess;
let root: { token: string; graph: string };

async function logIn(username: string, password: string) {
  const { data } = await gateway.graphql(
    `mutation { login(username: "${username}", password: "${password}") { token } }`,
  );
  return { token: data.login.token, graph: "main" };
}

beforeAll(async () => {
  primary = await PostgresServer.create();
  replica = await primary.startReplica();
  const flags = ["--read-storage", replica.url(), "--max-replica-lag", "3600", "--public-metrics"];
  gateway = await GatewayProcess.start(primary.url(), flags, { HOPGATE_ROOT_PASSWORD: "root's secret" });
  root = await logIn("root", "root's secret");
  const text = `
    CREATE GRAPH main { NODE item ({n INT64}), EDGE next ()-[]->() }; USE main;
    INSERT (:item {_id: 'a', n: 0})-[:next]->(:item {_id: 'b'})-[:next]->(:item {_id: 'c'});
    CREATE USER ann WITH PASSWORD 'a long secret'; GRANT ["READ"] ON main TO ann`;
  await gateway.rows(text, { token: root.token });
});

afterEach(() => queryAt(replica.url(), "SELECT pg_wal_replay_resume()"));

afterAll(async () => {
  await gateway?.kill();
  await Promise.all([replica?.remove(), primary?.remove()]);
});

const READ = "MATCH (i:item {_id: 'a'}) RETURN i.n";
const write = (n: number) => gateway.rows(`MATCH (i:item {_id: 'a'}) SET i.n = ${n}; ${READ}`, root);
const replicaReads = () => gateway.metric("hopgate_replica_reads_total");

/** Stops the replica's replay once the gateway reads `n` from it. */
async function freezeAt(n: number) {
  await write(n);
  const readFromReplica = async () => {
    const before = await replicaReads();
    const { rows } = await gateway.query(READ, root);
    return (await replicaReads()) > before && rows;
  };
  await expect.poll(readFromReplica, PATIENTLY).toEqual([[n]]);
  await queryAt(replica.url(), "SELECT pg_wal_replay_pause()");
  const state = () => queryAt(replica.url(), "SELECT pg_get_wal_replay_pause_state() AS state");
  await expect.poll(state, PATIENTLY).toEqual([{ state: "paused" }]);
}

test("queries read from the replica, and a request that writes sees its own write", async () => {
  await freezeAt(1);
  expect(await write(2)).toEqual([[2]]);
  expect((await gateway.query(READ, root)).rows).toEqual([[1]]);
  const typed = await gateway.graphql('{ itemById(_id: "a") { n } }', {}, root, "/main");
  expect(typed).toEqual({ data: { itemById: { n: 1 } } });
});

test("a replica that is too far behind is not read", async () => {
  await freezeAt(3);
  const strict = await open(primary.url(), { readStorage: replica.url(), maxReplicaLagMs: 0 });
  onTestFinished(() => strict.close());
  await write(4);
  expect((await strict.query({ graph: "main", text: READ })).tables[0]?.rows).toEqual([[4]]);
});

test("with no lag allowed, a commit that did not wait for the disk is read all the same", async () => {
  const url = `${primary.url()}?synchronous_commit=off`;
  const strict = await open(url, { readStorage: replica.url(), maxReplicaLagMs: 0 });
  onTestFinished(() => strict.close());
  const read = async (text: string) => (await strict.query({ graph: "main", text })).tables[0]?.rows;
  for (let n = 100; n < 140; n++) {
    await strict.execute({ graph: "main", text: `MATCH (i:item {_id: 'a'}) SET i.n = ${n}` });
    // A text that has failed on the replica is kept from it for a while, so each is new.
    expect(await read(`${READ} AS n${n}`)).toEqual([[n]]);
  }
  const counted = vi.spyOn(strict.services.monitor.metrics, "countReplicaRead");
  await expect.poll(() => read(READ).then(() => counted.mock.calls.length), PATIENTLY).toBeGreaterThan(0);
});

test("the snapshot, algorithms, jobs and the change log go by the primary", async () => {
  await freezeAt(5);
  const { data } = await gateway.graphql("{ _changeCursor }", {}, root, "/main");
  await gateway.rows("MATCH (c {_id: 'c'}) INSERT (c)-[:next]->(:item {_id: 'd'})", root);
  expect((await gateway.graphql("{ _changeCursor }", {}, root, "/main")).data._changeCursor).not.toBe(
    data._changeCursor,
  );

  const reach = async () =>
    (await gateway.query("khop().src({_id == 'a'}).depth(1:9) as n return count(n)", root)).rows;
  await expect.poll(reach, PATIENTLY).toEqual([[3]]);
  expect(await gateway.metric("hopgate_adjacency_cache_bytes")).toBeGreaterThan(0);
  expect((await gateway.query("CALL algo.degree.stream({}) YIELD r RETURN count(r)", root)).rows).toEqual([[4]]);
  await gateway.rows("CALL algo.degree.write({}, {db: {property: 'links'}})", root);
  expect(JSON.stringify((await gateway.query("SHOW JOB", root)).rows)).toContain("FINISHED");
});

test("a new token, a revoke and a logout hold at once, however far behind the replica is", async () => {
  await freezeAt(6);
  const ann = await logIn("ann", "a long secret");
  expect((await gateway.query(READ, ann)).rows).toEqual([[6]]);
  await gateway.rows(`REVOKE ["READ"] ON main FROM ann`, root);
  expect((await gateway.query(READ, ann)).code).toBe("FORBIDDEN");
  await gateway.graphql("mutation { logout }", {}, ann);
  expect((await gateway.query(READ, ann)).code).toBe("UNAUTHENTICATED");
});

test("while the replica is down the primary answers, and afterwards the replica does again", async () => {
  await freezeAt(7);
  await replica.kill();
  await write(8);
  expect((await gateway.query(READ, root)).rows).toEqual([[8]]);
  await replica.start();
  await freezeAt(9);
});

test("a gateway whose storage is a standby reads, and refuses to write", async () => {
  await freezeAt(10);
  const standby = await open(replica.url());
  onTestFinished(() => standby.close());
  expect((await standby.query({ graph: "main", text: READ })).tables[0]?.rows).toEqual([[10]]);
  await expect(standby.execute({ graph: "main", text: "INSERT (:item)" })).rejects.toMatchObject({ code: "READ_ONLY" });
});

test("a server that is not a replica is refused", async () => {
  await expect(open(primary.url(), { readStorage: primary.url() })).rejects.toThrow(/not a streaming replica/);
  await expect(open("memory:", { readStorage: replica.url() })).rejects.toMatchObject({ code: "INVALID_VALUE" });
});
