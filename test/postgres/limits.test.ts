import { PostgresError } from "postgres";
import { expect, it } from "vitest";
import { translateError } from "../../adapters/postgres/client/errors.js";
import { signal } from "../../src/storage/kit/fixture.js";
import { newSite } from "./site.js";

const list = (count: number, make: (number: number) => string) =>
  Array.from({ length: count }, (_, at) => make(at)).join(", ");
const exceeded = (words: RegExp) => ({ code: "LIMIT_EXCEEDED", message: expect.stringMatching(words) });

it("names the size of a row, in an insert and in an update", async () => {
  const { run } = await newSite().openDatabase();
  await run(`CREATE GRAPH wide { NODE Row ({${list(400, (n) => `p${n} STRING`)}}) }; USE wide; INSERT (:Row)`);
  const value = "'twenty-two letters long'";
  await expect(run(`INSERT (:Row {${list(400, (n) => `p${n}: ${value}`)}})`, "wide")).rejects.toMatchObject(
    exceeded(/8 kB/),
  );
  await expect(
    run(`MATCH (r:Row) SET ${list(400, (n) => `r.p${n} = 'twenty letters long!'`)}`, "wide"),
  ).rejects.toMatchObject(exceeded(/8 kB/));
});

it("names the columns of dropped properties, which compacting frees while all else stays", async () => {
  const { run, adapter } = await newSite().openDatabase();
  const add = (prefix: string, count: number) =>
    `ALTER NODE Item ADD PROPERTY { ${list(count, (n) => `${prefix}${n} BOOL`)} }`;
  await run(`CREATE GRAPH aged { NODE Item ({name STRING, n INT64}), EDGE Next ()-[{old INT32, weight INT32}]->() }; USE aged;
    INSERT (:Item {_id: 'a', name: 'quiet harbour', n: 1})-[:Next {weight: 5}]->(:Item {_id: 'b', n: 2}), (:Item {_id: 'gone'});
    CREATE INDEX by_name ON NODE Item (name); ALTER NODE Item ADD CONSTRAINT UNIQUE ON n;
    ${add("old", 1000)}; ALTER EDGE Next DROP PROPERTY old`);
  const [[lastUuid]] = await run("MATCH (i {_id: 'gone'}) RETURN i._uuid", "aged");
  await run(`MATCH (i {_id: 'gone'}) DELETE i; ALTER NODE Item DROP PROPERTY ${list(1000, (n) => `old${n}`)}`, "aged");
  await expect(run(add("new", 700), "aged")).rejects.toMatchObject(exceeded(/1,600 columns.*COMPACT GRAPH/));

  const everything = "MATCH (a)-[e]->(b) RETURN a, e, b";
  const before = await run(everything, "aged");
  const older = await adapter.begin({ access: "read" }, signal);
  await run("COMPACT GRAPH aged");
  const graph = older.catalog.graphs.find(({ name }) => name === "aged");
  expect(await older.graph(graph).fetchByIds(["a", "b"], "all", signal)).toHaveLength(2);
  await older.rollback();

  expect(await run(everything, "aged")).toEqual(before);
  expect(JSON.stringify(await run("EXPLAIN MATCH (i:Item {name: 'x'}) RETURN i", "aged"))).toContain("index by_name");
  await expect(run("INSERT (:Item {n: 1})", "aged")).rejects.toMatchObject({ code: "CONSTRAINT_VIOLATION" });
  const [[uuid]] = await run(`${add("new", 700)}; INSERT (i:Item {new699: true}) RETURN i._uuid`, "aged");
  expect(Number(uuid)).toBeGreaterThan(Number(lastUuid));
});

it.each(["", " LIMIT 1"])("answers a query whose items and sort keys are too many for one SELECT%s", async (limit) => {
  const { run } = await newSite().openDatabase();
  await run(
    `CREATE GRAPH wide { NODE Row ({${list(900, (n) => `p${n} INT32`)}}) }; USE wide; INSERT (:Row {p0: 2}), (:Row {p0: 1})`,
  );
  const order = list(900, (n) => `r.p${n} IS NULL`);
  const rows = await run(`MATCH (r:Row) ORDER BY ${order}, r.p0${limit} RETURN ${list(900, (n) => `r.p${n}`)}`, "wide");
  expect(rows.map(([first]) => first)).toEqual(limit ? [1] : [1, 2]);
});

it.each(["max_locks_per_transaction", "max_pred_locks_per_transaction"])("names %s", (setting) => {
  const error = Object.assign(new PostgresError("out of shared memory"), {
    code: "53200",
    hint: `You might need to increase ${setting}.`,
  });
  expect(translateError(error)).toMatchObject(exceeded(new RegExp(`raise ${setting}`)));
});
