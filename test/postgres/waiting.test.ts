import { describe, expect, it, onTestFinished } from "vitest";
import { Authenticator } from "../../src/database/access/login/authenticator.js";
import { signal } from "../../src/storage/kit/fixture.js";
import { newSite } from "./site.js";

const times = <T>(count: number, make: (number: number) => T) => Array.from({ length: count }, (_, at) => make(at));

/** The graphs `first` and `second`, whose items are in the tables g2_n1 and g3_n1. */
async function twoGraphs(parameters = "") {
  const site = newSite();
  const opened = await site.openDatabase(`application_name=${site.namespace}&${parameters}`);
  for (const graph of ["first", "second"]) {
    await opened.run(`CREATE GRAPH ${graph} { NODE Item ({n INT64}) }; USE ${graph}; INSERT (:Item {_id: 'a', n: 0})`);
  }
  const countOf = async (condition: string) =>
    (await site.raw(`SELECT FROM pg_stat_activity WHERE application_name = '${site.namespace}' AND ${condition}`))
      .length;
  const waiting = () => countOf("wait_event_type = 'Lock'");
  return { ...site, ...opened, countOf, waiting };
}

describe("while one graph is held up", () => {
  it("its writers wait with one connection between them, and other writes and logins go on", async () => {
    const { hold, run, waiting, database } = await twoGraphs();
    await run("CREATE USER ann WITH PASSWORD 'a long secret'");
    const release = await hold("LOCK g2_lock IN EXCLUSIVE MODE");
    const writes = times(40, (n) =>
      run(n % 10 ? "INSERT (:Item)" : `ALTER NODE Item ADD PROPERTY { p${n} INT }`, "first"),
    );
    await expect.poll(waiting).toBeGreaterThan(0);

    await run("INSERT (:Item)", "second");
    await new Authenticator(database.adapter, database.accessWatch, {}, database.monitor.logger).logIn(
      "ann",
      "a long secret",
      "127.0.0.1",
      signal,
    );
    expect(await waiting()).toBe(1);
    await release();
    await Promise.all(writes);
    expect(await run("MATCH (n) RETURN count(n)", "first")).toEqual([[37]]);
  });

  it.each([
    ["writers wait for a row", "SELECT FROM g2_n1 FOR UPDATE", "MATCH (i:Item {_id: 'a'}) SET i.n = i.n + 1"],
    ["readers wait for a table", "LOCK g2_n1", "MATCH (i:Item) RETURN i.n"],
  ])("and its %s, they leave connections to the others", async (_what, lock, statement) => {
    const { hold, run, waiting } = await twoGraphs();
    const release = await hold(lock);
    const stuck = times(20, () => run(statement, "first"));
    await expect.poll(waiting).toBeGreaterThan(10);
    expect(await run("INSERT (:Item); MATCH (i:Item) RETURN count(i)", "second")).toEqual([[2]]);
    await release();
    await Promise.all(stuck);
  });
});

it.each([
  ["a new property waits for a dump", "ACCESS SHARE", "ALTER NODE Item ADD PROPERTY { note STRING }"],
  ["a new property waits for an index build", "SHARE UPDATE EXCLUSIVE", "ALTER NODE Item ADD PROPERTY { note STRING }"],
  ["a constraint waits for an index build", "SHARE UPDATE EXCLUSIVE", "ALTER NODE Item ADD CONSTRAINT UNIQUE ON n"],
])("the graph takes writes while %s", async (_what, mode, definition) => {
  const { hold, run, countOf, raw } = await twoGraphs();
  const revision = () => raw("SELECT revision::int FROM graphs WHERE name = 'first'");
  const release = await hold(`LOCK g2_n1 IN ${mode} MODE`);
  const defined = run(definition, "first");
  await expect.poll(() => countOf("query ~ 'pg_locks|g2_n1 (IN|ADD)|INDEX'")).toBeGreaterThan(0);
  for (let n = 1; n < 4; n++) await run(`INSERT (:Item {n: ${n}})`, "first");
  expect(await revision()).toEqual([{ revision: 1 }]);
  await release();
  await defined;
  expect(await revision()).toEqual([{ revision: 2 }]);
});

it("refuses a stream that could only wait for unread ones, and serves it once one has ended", async () => {
  const { database } = await twoGraphs("max=3");
  const start = async () => {
    const stream = database.stream({ text: "MATCH (i:Item) RETURN i.n", graph: "first" });
    onTestFinished(async () => void (await stream.return(undefined)));
    expect((await stream.next()).value.rows).toEqual([[0]]);
    return stream;
  };
  const [unread] = await Promise.all(times(3, start));
  await expect(start()).rejects.toMatchObject({ code: "BUSY", message: expect.stringContaining("not reading") });
  await unread.return(undefined);
  await start();
});

it("outlasts the time limits that the database sets for itself", async () => {
  const limits = ["statement_timeout", "lock_timeout", "idle_in_transaction_session_timeout"];
  const options = encodeURIComponent(limits.map((name) => `-c ${name}=500`).join(" "));
  const { hold, run, database, countOf } = await twoGraphs(`options=${options}`);
  await run("FOR i IN range(1, 2100) INSERT (:Item {n: i})", "second");
  const stream = database.stream({ text: "MATCH (i:Item) RETURN i.n", graph: "second", batchSize: 2048 });
  let rows = (await stream.next()).value.rows.length;
  const release = await hold("LOCK g2_lock IN EXCLUSIVE MODE; LOCK g3_n1 IN ROW EXCLUSIVE MODE");
  const waits = [run("INSERT (:Item)", "first"), run("CREATE INDEX by_n ON NODE Item (n)", "second")];

  await expect.poll(() => countOf("wait_event_type = 'Lock' AND query_start < now() - interval '0.7 s'")).toBe(2);
  for await (const table of stream) rows += table.rows.length;
  expect(rows).toBe(2101);
  await release();
  await Promise.all(waits);
  expect(JSON.stringify(await run("SHOW NODE INDEX", "second"))).toContain("DONE");
});
