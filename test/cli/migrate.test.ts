import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serve } from "hopgate";
import { describe, expect, onTestFinished, test } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Database } from "../../src/database/engine/database.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { scratchDirectory } from "../support/scratch.js";
import { STORES } from "../support/stores.js";
import { hopgate } from "./run.js";

const GRAPH = "CREATE GRAPH work { NODE Task ({n INT32}) };\nUSE work;\nINSERT (:Task {n: 1});\n";
const filesOf = (texts: Record<string, string>) => Object.entries(texts).map(([name, text]) => ({ name, text }));

async function opened(adapter) {
  const database = await Database.open(await adapter);
  onTestFinished(() => database.close());
  return {
    database,
    migrate: async (texts: Record<string, string>, more = {}) =>
      (await database.migrate({ files: filesOf(texts), ...more })).applied,
    numbers: async () =>
      (await database.query({ graph: "work", text: "MATCH (t:Task) RETURN t.n ORDER BY t.n" })).tables[0]?.rows.flat(),
  };
}

describe.each(STORES.slice(0, 2))("on $name", (store) => {
  test("runs each file once, in order of name, and refuses one that has changed", async () => {
    const { migrate, numbers } = await opened(store.open());
    const files = { "2.uql": 'create().graph("aa").graph("bb")', "1.gql": GRAPH, "3.gql": "// Nothing yet\n" };
    expect(await migrate(files, { dryRun: true })).toEqual(["1.gql", "2.uql", "3.gql"]);
    expect(await migrate(files)).toEqual(["1.gql", "2.uql", "3.gql"]);
    expect(await migrate({ ...files, "1.gql": GRAPH.replaceAll("\n", "\r\n") })).toEqual([]);
    const next = { "4.gql": "USE work; INSERT (:Task {n: 4})" };
    await expect(migrate({ ...files, ...next, "1.gql": `${GRAPH} FINISH` })).rejects.toThrow(/^1.gql: It has changed/);
    await expect(migrate({ ...files, ...next, "5.gql": "INSRT (n)" })).rejects.toThrow(/^5.gql, line 1, column 1/);
    expect(await numbers()).toEqual([1]);
  });

  test("a file that can be one transaction leaves nothing when it fails", async () => {
    const { migrate, numbers } = await opened(store.open());
    const second = (n: string) =>
      `USE work; ALTER NODE Task ADD PROPERTY {m INT32 DEFAULT 1}; INSERT (:Task {n: 2}); INSERT (:Task {n: ${n}})`;
    await expect(migrate({ "1.gql": GRAPH, "2.gql": second("'x'") })).rejects.toThrow(/^2.gql.*has applied 1.gql/);
    expect(await numbers()).toEqual([1]);
    expect(await migrate({ "1.gql": GRAPH, "2.gql": second("3") })).toEqual(["2.gql"]);
    expect(await numbers()).toEqual([1, 2, 3]);
  });

  test("any other goes on from the statement that failed", async () => {
    const { migrate, numbers } = await opened(store.open());
    const start = `SESSION SET VALUE $n = 2; ${GRAPH}CREATE INDEX by_n ON NODE Task (n); `;
    await expect(migrate({ "1.gql": `${start}INSERT (:Tusk {n: $n})` })).rejects.toThrow("goes on from here");
    await expect(migrate({ "1.gql": start.replace("n: 1", "n: 7") })).rejects.toThrow("first 5 statements");
    expect(await migrate({ "1.gql": `${start}INSERT (:Task {n: $n})` })).toEqual(["1.gql"]);
    expect(await numbers()).toEqual([1, 2]);
  });

  test("a statement that was interrupted is not run again unasked", async () => {
    const { database, migrate, numbers } = await opened(store.open());
    const files = {
      "1.gql": `${GRAPH}FOR a IN range(1, 99999) FOR b IN range(1, 99999) RETURN count(*); INSERT (:Task {n: 2})`,
    };
    const running = migrate(files).catch((error) => error);
    await expect.poll(() => numbers().catch(() => [])).toEqual([1]);
    const isAtLongStatement = () => migrate(files, { dryRun: true }).catch((error) => error.at?.line);
    await expect.poll(isAtLongStatement).toBe(4);
    await database.execute({ text: "KILL *" }).catch(() => {});
    expect(await running).toMatchObject({ code: "CANCELLED" });
    await expect(migrate(files)).rejects.toThrow("--interrupted");
    await migrate(files, { interrupted: "skip" });
    expect(await numbers()).toEqual([1, 2]);
  });
});

test("deployments that race run each file once between them", async () => {
  const namespace = freshNamespace();
  const sites = [];
  for (let count = 0; count < 3; count++) sites.push(await opened(openPostgres(postgresUrl(), { namespace })));
  const files = { "1.gql": GRAPH, "2.gql": "USE work; INSERT (:Task {n: 2})" };
  const applied = await Promise.all(sites.map(({ migrate }) => migrate(files)));
  expect([applied.flat(), await sites[0]?.numbers()]).toEqual([
    ["1.gql", "2.gql"],
    [1, 2],
  ]);
});

test("the command sends a directory through a gateway", async () => {
  const { database, numbers } = await opened(STORES[0]?.open());
  const gateway = await serve(database, { port: 0 });
  onTestFinished(() => gateway.close());
  const directory = scratchDirectory();
  writeFileSync(join(directory, "001 é.gql"), `\uFEFF${GRAPH}`);
  writeFileSync(join(directory, "README.md"), "Not a migration");
  const run = hopgate("migrate", directory, "--url", gateway.url);
  expect([await run.status, run.output, await numbers()]).toEqual([0, "Applied 001 é.gql\n", [1]]);
});
