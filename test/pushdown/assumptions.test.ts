import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { Overrun } from "../../adapters/postgres/client/attempt.js";
import { Connection } from "../../adapters/postgres/client/connection.js";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Database } from "../../src/database/engine/database.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";

const ITEMS = 2500;

let database: Database;

beforeAll(async () => {
  database = await Database.open(await openPostgres(postgresUrl(), { namespace: freshNamespace() }), { cacheBytes: 0 });
  const type = "{ NODE Item ({size int64, name string, made datetime}), EDGE Next ()-[]->(), EDGE Like ()-[]->() }";
  await database.execute({ text: `CREATE GRAPH typed ${type}; CREATE GRAPH loose ANY` });
  for (const graph of ["typed", "loose"]) {
    await database.execute({
      graph,
      text: `FOR n IN range(1, ${ITEMS})
        INSERT (:Item {_id: 'i' || CAST(n AS STRING), size: n, name: 'Zoé', made: local_datetime('2020-02-29T07:45:10')});
        MATCH (a {_id: 'i1'}), (b {_id: 'i2'}), (c {_id: 'i3'})
        INSERT (a)-[:Next]->(b)-[:Next]->(c), (a)-[:Next]->(c), (c)-[:Like]->(a), (c)-[:Like]->(b)`,
    });
  }
});

afterAll(() => database.close());

describe.each(["typed", "loose"])("on the %s graph", (graph) => {
  const tablesOf = async (text: string) => (await database.execute({ text, graph })).tables;
  const planOf = async (text: string) => (await tablesOf(`EXPLAIN ${text}`))[0]?.rows.flat().join("\n");

  /** The rows, and the steps that gave them in the end. */
  async function profile(text: string) {
    const [result, steps] = await tablesOf(`PROFILE ${text}`);
    return { rows: result?.rows, steps: steps?.rows.map((row) => row[1]) };
  }

  it.each([
    ["MATCH (n:Item) WHERE n.size * 1.5 > 3747 RETURN sum(n.size * n.size)", [[2499 ** 2 + 2500 ** 2]]],
    ["MATCH (n:Item) RETURN lower(n.name) AS name, hour(n.made) AS h, count(*) GROUP BY name, h", [["zoé", 7, ITEMS]]],
    ["MATCH (n:Item) WHERE n.made > '2020-02-29' RETURN max(n.made), avg(n.size)", [["2020-02-29T07:45:10", 1250.5]]],
    ["MATCH (n:Item) RETURN n._id ORDER BY n.size % 1000 DESC, n.size DESC LIMIT 2", [["i1999"], ["i999"]]],
    ["MATCH (n:Item) WHERE n.made - duration('PT8H') < date('2020-02-29') RETURN max(dayOfWeek(n.made))", [[7]]],
  ])("SQL runs all of %s", async (text, rows) => {
    expect(await profile(text)).toEqual({ rows, steps: ["PUSHDOWN"] });
  });

  it.each([
    ["MATCH (n:Item) RETURN max(n.size * 7000000000000000)", [["17500000000000000000"]]],
    ["MATCH (n:Item) RETURN min(upper(n.name))", [["ZOÉ"]]],
  ])("the engine takes over in %s", async (text, rows) => {
    expect(await profile(text)).toEqual({ rows, steps: expect.arrayContaining(["AGGREGATE"]) });
  });

  it("gives the engine's own error", async () => {
    await expect(tablesOf("MATCH (n:Item) RETURN max(n.size * 9000000000000000)")).rejects.toThrow("Integer overflow");
  });

  it("gives no row twice when a row beyond the first batch fails", async () => {
    const [table] = await tablesOf("MATCH (n:Item) WHERE n.size * 3700000000000000 > 0 RETURN n._id");
    expect(table?.rows).toHaveLength(ITEMS);
  });

  it("keeps a transaction and its writes when the engine takes over", async () => {
    const tables = await tablesOf(`START TRANSACTION; INSERT (:Item {name: 'Ärmel'});
      MATCH (n:Item) RETURN max(lower(n.name)), count(*); ROLLBACK`);
    expect(tables.flatMap(({ rows }) => rows)).toEqual([["ärmel", ITEMS + 1]]);
  });

  it("merges rows before a hop that nothing reads", async () => {
    const text = "MATCH (:Item)-[:Next]->(:Item)-[:Like]->(:Item) RETURN count(*)";
    expect(await planOf(text)).toMatch(/GROUP BY s\d/);
    expect(await profile(text)).toEqual({ rows: [[4]], steps: ["PUSHDOWN"] });
  });

  it("feeds SQL the rows of a search", async () => {
    const text = "MATCH p = ALL SHORTEST ({_id: 'i1'})-[:Next]->+(b) MATCH (b)-[:Like]->(c) RETURN sum(c.size)";
    expect(await planOf(text)).toMatch(/^ +ROWS$/m);
    const { rows, steps } = await profile(text);
    expect(rows).toEqual([[3]]);
    expect(steps).not.toContain("AGGREGATE");
  });
});

describe("on an open graph", () => {
  const rowsOf = async (text: string) =>
    (await database.execute({ text, graph: "loose" })).tables.flatMap(({ rows }) => rows);

  it("does not use an edge with both labels for both hops", async () => {
    const rows = await rowsOf(`START TRANSACTION; INSERT (a:Item)-[:Next&Like]->(a);
      MATCH (:Item)-[:Next]->(:Item)-[:Like]->(:Item) RETURN count(*); ROLLBACK`);
    expect(rows).toEqual([[4]]);
  });

  it("gives up a slow statement for another, and restores the settings", async () => {
    const { fragment } = Connection.prototype;
    const seen: unknown[] = [];
    const spy = vi.spyOn(Connection.prototype, "fragment").mockImplementation(async function* (
      this: Connection,
      statement,
      cells,
      signal,
    ) {
      const settings = () =>
        this.query("SELECT current_setting('statement_timeout'), current_setting('enable_sort')", []);
      const before = await settings();
      try {
        const isFirst = statement.attempt?.patience !== undefined;
        yield* fragment.call(
          this,
          isFirst ? { ...statement, text: "SELECT pg_sleep(3600)" } : statement,
          isFirst ? [] : cells,
          signal,
        );
        seen.push("answered");
      } catch (error) {
        seen.push(error);
        throw error;
      } finally {
        expect(await settings()).toEqual(before);
      }
    });
    onTestFinished(() => spy.mockRestore());
    expect(await rowsOf("MATCH (a:Item)-[:Like]->(b)-[:Next]->() RETURN sum(a.size - b.size)")).toEqual([[5]]);
    expect(seen).toEqual([expect.any(Overrun), "answered"]);
  });
});
