import { type Database, open, type RunningGateway, serve } from "hopgate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { connectToGateway } from "../../src/interfaces/cli/connection/to-gateway.js";
import { post, resultsOf, TRANSPORTS } from "./client.js";

let database: Database;
let gateway: RunningGateway;
beforeAll(async () => {
  database = await open("memory:");
  gateway = await serve(database, { port: 0 });
  await database.execute({
    text: `CREATE GRAPH one ANY; CREATE GRAPH two ANY; CREATE GRAPH typed; USE two; INSERT (:Seed)-[:To]->(:Seed);
      CREATE USER ann PASSWORD 'ann has a password'; GRANT ['READ', 'ALGO'] ON two TO ann`,
  });
});
afterAll(async () => {
  await gateway.close();
  await database.close();
});

const ENDLESS_JOB = "CALL algo.lpa.write({loop_num: 9000000000000}, {stats: {}})";
const ann = { kind: "user", name: "ann" } as const;

function send(field: string, text: string, more = "", graph = "one") {
  const operation = field === "execute" ? "mutation" : "query";
  const query = `${operation} ($text: String!) {
    result: ${field}(text: $text, graph: "${graph}" ${more}) { graph warnings tables { name rows } } }`;
  return post(gateway.url, { query, variables: { text } });
}
const cancel = async (id: string, headers = {}) =>
  (await post(gateway.url, { query: `mutation { cancel(requestId: "${id}") }` }, headers)).data.cancel;
const jobStatuses = async () =>
  (await post(gateway.url, { query: '{ graph(name: "two") { jobs { status } } }' })).data.graph.jobs.map(
    ({ status }) => status,
  );

test("the error of a script says which of its statements committed", async () => {
  const lines = [
    "INSERT (:A);",
    "RETURN 1;",
    "START TRANSACTION; INSERT (:B); ROLLBACK;",
    "TRY INSERT (:C {n: 1 / 0});",
    "START TRANSACTION; INSERT (:D); INSERT (:D); COMMIT;",
    "START TRANSACTION; INSERT (:E); RETURN 1 / 0; COMMIT;",
    "INSERT (:F)",
  ];
  const { errors } = await send("execute", lines.join("\n"));
  const at = (line: number) => ({ line, column: 1 });
  expect(errors[0].extensions).toMatchObject({
    code: "ARITHMETIC_ERROR",
    script: {
      committed: [
        { from: at(1), to: at(2) },
        { from: at(5), to: at(6) },
      ],
      counts: { nodesInserted: 3 },
      stoppedAt: at(6),
      appliedMethods: 0,
    },
  });
  expect((await send("execute", "RETURN 1; RETURN 1 / 0")).errors[0].extensions.script).toBeUndefined();

  const chained = await send("execute", 'create().node_schema("aa").node_schema("bb").node_schema("aa")', "", "typed");
  expect(chained.errors[0].extensions.script).toMatchObject({ committed: [], appliedMethods: 2 });
});

test.each([
  ["RETURN 1", "one"],
  ["USE two", "two"],
  ["USE two; MATCH (n) RETURN n", "two"],
  ["USE two MATCH (n) RETURN n", "two"],
  ["USE two MATCH (n) RETURN n; RETURN 1", "one"],
  ["START TRANSACTION READ ONLY; USE two MATCH (n) RETURN n; COMMIT", "two"],
])("%s ends on the graph %s", async (text, graph) => {
  expect((await send("query", text)).data.result.graph).toBe(graph);
  if (text === "USE two") return;
  const query = `subscription { stream(text: "${text}", graph: "one") { graph } }`;
  expect(await resultsOf(TRANSPORTS[0].connect(gateway.url).iterate({ query }))).toEqual([
    { data: { stream: { graph } } },
  ]);
});

test("a mode covers every query of a script, and EXPLAIN runs none", async () => {
  const script =
    "FOR i IN [0] RETURN 1 / i; USE two; CREATE GRAPH never; START TRANSACTION; MATCH (n) DETACH DELETE n; COMMIT";
  const { result } = (await send("query", script, "mode: EXPLAIN")).data;
  expect(result.tables.map(({ name }) => name)).toEqual(["_explain", "_explain"]);
  expect(result).toMatchObject({ graph: "two", warnings: [expect.stringContaining("line 1, column 37 has no plan")] });
  expect((await database.query({ graph: "two", text: "MATCH (n) RETURN count(n)" })).tables[0].rows).toEqual([[2]]);

  const profiled = (await send("query", "RETURN 1; EXPLAIN RETURN 2", "mode: PROFILE")).data.result.tables;
  expect(profiled.map(({ name }) => name)).toEqual(["profile_info", null, "profile_info"]);
  expect((await send("query", "RETURN 1; INSERT ()", "mode: PROFILE")).errors[0].extensions.code).toBe("READ_ONLY");
  expect((await send("query", "SHOW GRAPH", "mode: EXPLAIN")).errors[0].message).toBe(
    "Only a query has a plan to explain.",
  );
});

test("cancel stops the caller's own request with its job, whose answer says what was kept", async () => {
  const answer = send("execute", `INSERT (:Kept); ${ENDLESS_JOB}; INSERT (:Never)`, 'requestId: "mine"', "two");
  await expect.poll(jobStatuses).toEqual(["RUNNING"]);
  const login = 'mutation { login(username: "ann", password: "ann has a password") { token } }';
  const { token } = (await post(gateway.url, { query: login })).data.login;
  expect(await cancel("mine", { authorization: `Bearer ${token}` })).toBe(false);
  expect([await cancel("other"), await cancel("mine")]).toEqual([false, true]);
  expect((await answer).errors[0].extensions).toMatchObject({
    code: "CANCELLED",
    script: { counts: { nodesInserted: 1 }, stoppedJob: { type: "ALGORITHM" } },
  });
  expect(await jobStatuses()).toEqual(["STOPPED"]);
  expect(await cancel("mine")).toBe(false);
});

test("an interruption of the command line stops the job that it waits for", async () => {
  const controller = new AbortController();
  const answer = connectToGateway({ url: gateway.url }).execute({
    graph: "two",
    text: ENDLESS_JOB,
    signal: controller.signal,
  });
  await expect.poll(jobStatuses).toContain("RUNNING");
  controller.abort(new Error("Interrupted"));
  await expect(answer).rejects.toThrow("Interrupted");
  await expect.poll(jobStatuses).toEqual(["STOPPED", "STOPPED"]);
});

test("a user stops their own job without STOP_JOB, and no other", async () => {
  const start = async (principal?: typeof ann) =>
    (await database.execute({ graph: "two", text: ENDLESS_JOB, detach: true, principal })).job?.id;
  const stop = (id: unknown, principal?: typeof ann) =>
    database.execute({ graph: "two", text: `STOP JOB ${id}`, principal });
  const [own, roots] = [await start(ann), await start()];
  for (const id of [roots, 999]) await expect(stop(id, ann)).rejects.toThrow("privilege STOP_JOB");
  await stop(own, ann);
  expect((await jobStatuses()).slice(-2)).toEqual(["STOPPED", "RUNNING"]);
  await stop(roots);
});

test.each([
  ["MACTH (n) RETURN n", "MATCH"],
  ["mach (n) return n", "MATCH"],
  ["INSRET (:A)", "INSERT"],
  ["fidn().nodes() as n return n", "find"],
])("%s suggests %s", async (text, word) => {
  await expect(database.execute({ text })).rejects.toThrow(`Did you mean "${word}`);
});
