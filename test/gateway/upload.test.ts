import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { type Database, exportGraph, open, type RunningGateway, serve } from "hopgate";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { UPLOAD_OPTIONS } from "../../src/database/transfer/upload-head.js";
import { importCommand } from "../../src/interfaces/cli/import.js";
import { withTargetOptions } from "../../src/interfaces/cli/target.js";
import { post } from "./client.js";

let database: Database;
let gateway: RunningGateway;
beforeAll(async () => {
  database = await open("memory:", { maxUploadBytes: 2 ** 20 });
  gateway = await serve(database, { port: 0 });
});
afterAll(async () => {
  await gateway.close();
  await database.close();
});

const FILES = { "people, all.csv": "id,name\na,Ann\nb,Bo\n", "knows.csv": "source,target\na,b\n" };

async function upload(graph: string, contents: Record<string, string>, head = {}, headers = {}) {
  const files = Object.entries(contents).map(([name, text]) => ({
    name,
    size: Buffer.byteLength(text),
    label: name.startsWith("people") ? "Person" : undefined,
  }));
  const response = await fetch(new URL(`/import/${graph}/files`, gateway.url), {
    method: "POST",
    headers: { "content-type": "application/octet-stream", ...headers },
    body: [JSON.stringify({ files, ...head }), "\n", ...Object.values(contents)].join(""),
  });
  return response.json();
}
const rows = async (graph: string, text: string) => (await database.query({ graph, text })).tables[0].rows;

test("files are previewed, and then loaded", async () => {
  expect((await upload("club", FILES, { options: { dryRun: true } })).summary).toMatchObject({ nodes: 2, edges: 1 });
  await expect(rows("club", "MATCH (n) RETURN n")).rejects.toThrow("Unknown graph");
  await upload("club", FILES);
  expect(await rows("club", "MATCH (a:Person)-[:knows]->(b) RETURN a.name, b.name")).toEqual([["Ann", "Bo"]]);
});

test("a bad row is named by its own file, or sent back", async () => {
  const files = { ...FILES, "knows.csv": "source,target\na,b\nb,a\na,nobody\n" };
  expect((await upload("loose", files)).errors[0].message).toMatch(/^knows\.csv.*nobody/);
  const { summary, badRows } = await upload("loose", files, { setAside: true });
  expect(summary).toMatchObject({ edges: 2, badRows: 1 });
  expect(JSON.parse(badRows)._error).toMatch(/^knows\.csv/);
});

test("the files of a folder are read as its own", async () => {
  await upload("parts", {
    "out/Town/part-00000.csv": "id\na\n",
    "out/Road/part-00000.csv": "source,target\na,a\n",
    "out/README": "Hello",
  });
  expect(await rows("parts", "MATCH (:Town)-[e:Road]->() RETURN count(e)")).toEqual([[1]]);
});

test("every flag of the command that reads files is an option of an upload", () => {
  const elsewhere = ["graph", "nodes", "edges", "badRows", "from", "tables", "constraints", "jsonRecords"];
  const targets = withTargetOptions(new Command()).options.map((option) => option.attributeName());
  const flags = importCommand().options.map((option) => option.attributeName().replace(/^type$/, "types"));
  expect(new Set(flags)).toEqual(new Set([...Object.keys(UPLOAD_OPTIONS), ...elsewhere, ...targets]));
});

test("the files of an export come back as one", async () => {
  await database.execute({
    text: "CREATE GRAPH kept { NODE Item ({size INT32}) }; USE kept; INSERT (:Item {size: 3})",
  });
  const home = mkdtempSync(join(tmpdir(), "hopgate-test-"));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const out = join(home, "export");
  await exportGraph(database, { graph: "kept", out, format: "csv" });
  await upload(
    "copy",
    Object.fromEntries(readdirSync(out).map((name) => [name, readFileSync(join(out, name), "utf8")])),
  );
  expect(await rows("copy", "MATCH (n:Item) RETURN n.size")).toEqual([[3]]);
});

test.each([
  [{ options: { from: "memory:" } }, 'no option "from"'],
  [{ options: { badRows: "out.jsonl" } }, 'no option "badRows"'],
  [{ options: { delimiter: 3 } }, "delimiter cannot be 3"],
  [{ options: { mode: "sideways" } }, "mode must be one of"],
  [{ files: [{ name: "../up.csv", size: 1 }] }, "not the name of a file"],
  [{ files: [{ name: "a.csv", size: 1, label: "a/b" }] }, "without = or /"],
  [
    {
      files: [
        { name: "a.csv", size: 1 },
        { name: "A.csv", size: 1 },
      ],
    },
    "Two of the files",
  ],
  [{ files: [{ name: "a.csv", size: 5000 }] }, "cut short"],
  [{ files: [{ name: "a.csv", size: 2 ** 21 }] }, "1 MiB (--max-upload)"],
  [{ files: [{ name: "/a.csv", size: 1 }] }, "not the name of a file"],
  [{ files: ["a/b", "a"].map((name) => ({ name, size: 1 })) }, "both a file and a folder"],
  [{ files: 3 }, "not an upload"],
])("%j is refused", async (head, message) => {
  expect((await upload("refused", FILES, head)).errors[0].message).toContain(message);
});

test("an upload needs the privilege to insert", async () => {
  await database.execute({ text: "CREATE USER reader PASSWORD 'reads all day'; GRANT ['READ'] ON default TO reader" });
  const { data } = await post(gateway.url, {
    query: 'mutation { login(username: "reader", password: "reads all day") { token } }',
  });
  const { errors } = await upload("default", FILES, {}, { authorization: `Bearer ${data.login.token}` });
  expect(errors[0].extensions.code).toBe("FORBIDDEN");
});
