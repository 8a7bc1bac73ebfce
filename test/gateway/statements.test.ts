import { readFileSync } from "node:fs";
import { printSchema } from "graphql";
import { type Database, open, type RunningGateway, serve } from "hopgate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jobFileUrl } from "../../src/interfaces/graphql/routes/job-file.js";
import { buildSchema } from "../../src/interfaces/graphql/schema/schema.js";
import { post, resultsOf, TRANSPORTS } from "./client.js";

let database: Database;
let gateway: RunningGateway;
beforeAll(async () => {
  database = await open("memory:");
  gateway = await serve(database, { port: 0 });
});
afterAll(async () => {
  await gateway.close();
  await database.close();
});

const ECHO = 'query ($p: JSON) { query(text: "RETURN $n", params: $p) { tables { rows } } }';

test("schema.graphql is what `npm run schema` prints", () => {
  expect(readFileSync("schema.graphql", "utf8")).toBe(`${printSchema(buildSchema())}\n`);
});

test("execute writes and query reads, under any alias", async () => {
  const text = "CREATE GRAPH towns ANY; USE towns; INSERT (:Town {name: 'Ash'})";
  const written = await post(gateway.url, { query: `mutation { execute(text: "${text}") { warnings job { id } } }` });
  expect(written.data).toEqual({ execute: { warnings: [], job: null } });
  const { data } = await post(gateway.url, {
    query: `{
      a: query(graph: "towns", text: "MATCH (t) RETURN t.name AS name, null AS gap") { tables { columns rows again: rows } }
      b: query(language: UQL, text: "return [1, 2]") { t: tables { rows } }
    }`,
  });
  expect(data).toEqual({
    a: { tables: [{ columns: ["name", "gap"], rows: [["Ash", null]], again: [["Ash", null]] }] },
    b: { t: [{ rows: [[[1, 2]]] }] },
  });
});

test.each([
  ['{ query(text: "RETURN 1 +\\n  )") { warnings } }', { code: "SYNTAX_ERROR", line: 2, column: 3 }],
  ['{ query(text: "INSERT (:A)") { warnings } }', { code: "READ_ONLY", line: 1, column: 1 }],
  ['{ query(text: "RETURN 1", params: [1]) { warnings } }', { code: "INVALID_VALUE" }],
  ['mutation { login(username: "a", password: "b") { token } }', { code: "UNAUTHENTICATED" }],
  ["{ query", { code: "GRAPHQL_PARSE_FAILED" }],
  ["{ missing }", { code: "GRAPHQL_VALIDATION_FAILED" }],
  ["query ($t: String!) { query(text: $t) { warnings } }", { code: "BAD_REQUEST" }],
])("%s gives a coded error", async (query, extensions) => {
  expect((await post(gateway.url, { query })).errors[0].extensions).toEqual(extensions);
});

test("a result counts what was committed", async () => {
  await database.execute({ text: "CREATE GRAPH counted ANY" });
  const fields = "nodesInserted nodesUpdated nodesDeleted edgesInserted edgesUpdated edgesDeleted";
  const countsOf = async (text) => {
    const query = `mutation { execute(graph: "counted", text: "${text}") { counts { ${fields} } } }`;
    const { counts } = (await post(gateway.url, { query })).data.execute;
    return counts && Object.values(counts);
  };
  expect(await countsOf("INSERT (a:A {_id: 'a'})-[:e]->(:A), (a)-[:e]->(:B)")).toEqual([3, 0, 0, 2, 0, 0]);
  expect(await countsOf("MATCH (a)-[e]->() SET a.x = 1, e.x = 1 SET a.y = 2")).toEqual([0, 1, 0, 0, 2, 0]);
  expect(await countsOf("INSERT (:C); TRY INSERT (:C), ({_id: 'a'}); INSERT (:C)")).toEqual([2, 0, 0, 0, 0, 0]);
  const undone = "START TRANSACTION; INSERT (:C); SAVEPOINT s; INSERT (:C); ROLLBACK TO SAVEPOINT s; COMMIT";
  expect(await countsOf(`${undone}; START TRANSACTION; INSERT (:C); ROLLBACK`)).toEqual([1, 0, 0, 0, 0, 0]);
  expect(await countsOf("MATCH (a:A) DETACH DELETE a")).toEqual([0, 0, 2, 0, 0, 2]);
  expect(await countsOf("MATCH (a:A) DETACH DELETE a")).toEqual([0, 0, 0, 0, 0, 0]);
  expect(await countsOf("MATCH (n) RETURN n")).toBeNull();
});

test("64-bit integers keep their digits in variables, literals and query strings", async () => {
  const variables = '{"p": {"n": [9007199254740993, -9223372036854775807, 1e20, 5, "x:9007199254740993,"]}}';
  const rows = [[["9007199254740993", "-9223372036854775807", 1e20, 5, "x:9007199254740993,"]]];
  const posted = await post(gateway.url, `{"query": ${JSON.stringify(ECHO)}, "variables": ${variables}}`);
  expect(posted.data.query.tables).toEqual([{ rows }]);
  const got = await fetch(`${gateway.url}?${new URLSearchParams({ query: ECHO, variables })}`);
  expect(await got.json()).toEqual({ data: posted.data });
  const query = '{ query(text: "RETURN $n - 1", params: {n: 9007199254740995}) { tables { rows } } }';
  expect((await post(gateway.url, { query })).data.query.tables).toEqual([{ rows: [["9007199254740994"]] }]);
});

describe.each(TRANSPORTS)("over $name", ({ connect }) => {
  test("a stream comes in batches", async () => {
    const query = 'subscription { stream(text: "FOR n IN [1, 2, 3] RETURN n", batchSize: 2) { columns rows } }';
    expect(await resultsOf(connect(gateway.url).iterate({ query }))).toEqual([
      { data: { stream: { columns: ["n"], rows: [[1], [2]] } } },
      { data: { stream: { columns: ["n"], rows: [[3]] } } },
    ]);
  });

  test("a stream sends each warning once, even with no rows to go with it", async () => {
    const warningsOf = async (text) => {
      const query = `subscription { stream(text: "${text}", batchSize: 1) { warnings } }`;
      return (await resultsOf(connect(gateway.url).iterate({ query }))).map(({ data }) => data.stream.warnings);
    };
    const warning = expect.stringContaining("zero");
    expect(await warningsOf("TRY RETURN 1 / 0; FOR n IN [1, 2] RETURN n")).toEqual([[warning], []]);
    expect(await warningsOf("TRY RETURN 1 / 0")).toEqual([[warning]]);
  });

  test.each([
    ['subscription { stream(text: "INSERT (:A)") { rows } }', "READ_ONLY"],
    ["subscription { missing }", "GRAPHQL_VALIDATION_FAILED"],
    ["subscription {", "GRAPHQL_PARSE_FAILED"],
  ])("%s is refused", async (query, code) => {
    const results = await resultsOf(connect(gateway.url).iterate({ query }));
    expect(results).toMatchObject([{ errors: [{ extensions: { code } }] }]);
  });
});

test("serves health, GraphiQL and nothing else", async () => {
  expect((await fetch(new URL("/health", gateway.url))).status).toBe(200);
  const page = await fetch(new URL("/", gateway.url), { headers: { accept: "text/html" } });
  expect(await page.text()).toContain("<title>Hopgate</title>");
  expect((await fetch(new URL("/other", gateway.url))).status).toBe(404);
  expect((await fetch(gateway.url, { method: "PUT" })).status).toBe(405);
});

test("a job's file is a download", async () => {
  const { signal } = new AbortController();
  const { jobs } = database.services;
  const name = `rank "α" (1).html`;
  const work = async (control) => {
    await control.writeFile(name, ["a,1\n", "b,2\n"]);
    return null;
  };
  const { id } = await jobs.start({ graphId: 1, type: "test", query: "" }, work, signal);
  await jobs.wait(id, signal);
  const response = await fetch(new URL(jobFileUrl(id, name), gateway.url));
  expect(await response.text()).toBe("a,1\nb,2\n");
  expect(response.headers.get("content-disposition")).toBe(
    "attachment; filename*=UTF-8''rank%20%22%CE%B1%22%20%281%29.html",
  );
  expect((await fetch(new URL(jobFileUrl(id, "other"), gateway.url))).status).toBe(404);
});
