import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { open, serve } from "hopgate";
import { expect, test } from "vitest";
import { snapshotWriter } from "../../src/database/transfer/export-graph.js";
import { runImport } from "../../src/database/transfer/import-files.js";
import { receiveSnapshot, sendLoad } from "../../src/database/transfer/remote.js";
import { post } from "../gateway/client.js";
import { scratchDirectory } from "../support/scratch.js";
import { Site, saved, signal } from "./site.js";

const site = new Site();
let users = 0;

/** A graph with one person, and a user who has these privileges on it and may not see the pay. */
async function firm(privileges: string[], type = "{ NODE people ({name STRING, pay INT32}) }") {
  const [graph, name] = [site.freshName(), `user${++users}`];
  await site.rows("default", `CREATE GRAPH ${graph} ${type}; CREATE USER ${name}`);
  await site.rows(graph, "INSERT (:people {_id: 'a', name: 'Ann', pay: 4321})");
  await site.rows(graph, `GRANT ${JSON.stringify(privileges)} ON ${graph} TO ${name}`);
  await site.rows(graph, `GRANT ["DENY"] ON NODE people (pay) TO ${name}`);
  return { graph, principal: { kind: "user", name } as const };
}

test.each([
  [["READ"], "insert", "people", "id,name\nb,Bo\n", "INSERT"],
  [["INSERT"], "upsert", "people", "id,name\na,Bo\n", "UPSERT"],
  [["INSERT"], "insert", "towns", "id\nb\n", "CREATE_SCHEMA"],
  [["INSERT"], "insert", "people", "id,age\nb,1\n", "CREATE_PROPERTY"],
  [["INSERT"], "insert", "people", "id,Pay\nb,1\n", '"pay"'],
  [["UPSERT"], "overwrite", "people", "id,name\na,Bo\n", '"pay"'],
] as const)("with %j, an %s of %s %j is refused", async (privileges, mode, label, text, lacking) => {
  const caller = await firm([...privileges]);
  const before = await site.contents(caller.graph);
  const badRows = join(scratchDirectory(), "bad.jsonl");
  await expect(
    site.import({ ...caller, mode, badRows, files: saved({ [`${label}.csv`]: text }) }),
  ).rejects.toMatchObject({
    code: "FORBIDDEN",
    message: expect.stringContaining(lacking),
  });
  expect(await site.contents(caller.graph)).toEqual(before);
});

test("an upsert leaves a denied property as it is, and a new graph needs its own privilege", async () => {
  const caller = await firm(["UPSERT"]);
  const files = saved({ "people.csv": "id,name\na,Bo\n" });
  await site.import({ ...caller, mode: "upsert", files });
  expect((await site.contents(caller.graph)).elements).toEqual({ "a people": { name: "Bo", pay: 4321 } });
  await site.rows("default", `GRANT ["INSERT"] ON * TO ${caller.principal.name}`);
  await expect(site.import({ ...caller, graph: "another", files })).rejects.toThrow("CREATE_GRAPH");
});

test.each([undefined, "ANY"])("an export of a graph of the type %s shows no denied property", async (type) => {
  const [caller, directory] = [await firm(["READ"], type), scratchDirectory()];
  await site.export({ ...caller, out: directory, format: "csv" });
  for (const name of ["g.jsonl", "g.graphml"]) await site.export({ ...caller, out: join(directory, name) });
  const text = readdirSync(directory)
    .map((name) => readFileSync(join(directory, name), "utf8"))
    .join();
  expect(text.match(/Ann/g)).toHaveLength(3);
  expect(text).not.toMatch(/pay|4321/);
  await expect(site.export({ ...(await firm(["INSERT"])), out: join(directory, "no.jsonl") })).rejects.toThrow("READ");
});

test("a gateway goes by the token", async () => {
  const database = await open("memory:");
  const gateway = await serve(database, { port: 0 });
  try {
    await database.execute({ text: "CREATE USER ann PASSWORD 'a long password'; GRANT ['READ'] ON * TO ann" });
    await database.execute({ text: "ALTER USER root SET PASSWORD 'another password'" });
    const login = await post(gateway.url, {
      query: 'mutation { login(username: "ann", password: "a long password") { token } }',
    });
    const remote = { url: gateway.url, graph: "default", signal };
    const { token } = login.data.login;
    const write = snapshotWriter({ graph: "default", out: join(scratchDirectory(), "g.jsonl") });
    await expect(receiveSnapshot(remote, write)).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
    expect(await receiveSnapshot({ ...remote, token }, write)).toEqual({ nodes: 0, edges: 0 });
    const importing = runImport({ ...remote, files: saved({ "a.csv": "id\n1\n" }) }, (load) =>
      sendLoad({ ...remote, token }, load),
    );
    await expect(importing).rejects.toMatchObject({ code: "FORBIDDEN" });
  } finally {
    await gateway.close();
    await database.close();
  }
});
