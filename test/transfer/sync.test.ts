import postgres from "postgres";
import { afterAll, describe, expect, test } from "vitest";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { Site, saved, WAYS } from "./site.js";

const SHOP = `
  CREATE TABLE customer (id int PRIMARY KEY, mail text NOT NULL UNIQUE, note text, prefs jsonb, marks jsonb);
  INSERT INTO customer VALUES (1, 'ann', 'old', '{"size": [1, 2.5]}', '[1]'), (2, 'bo', NULL, NULL, NULL), (3, 'cy', NULL, NULL, NULL);
  CREATE TABLE orders (id int PRIMARY KEY, customer_id int REFERENCES customer, code text);
  CREATE UNIQUE INDEX ON orders (code) INCLUDE (id);
  INSERT INTO orders VALUES (1, 1), (2, 3);
  CREATE TABLE invoice (id int PRIMARY KEY, customer_id int REFERENCES customer);
  INSERT INTO invoice VALUES (1, 2);
  CREATE TABLE visit (customer_id int REFERENCES customer, order_id int REFERENCES orders, day int NOT NULL);
  INSERT INTO visit VALUES (1, 1, 1), (1, 1, 2), (1, 1, 3);`;
const CHANGES = `
  UPDATE orders SET customer_id = 2 WHERE id = 1;
  DELETE FROM orders WHERE id = 2;
  DELETE FROM customer WHERE id = 3;
  UPDATE customer SET note = NULL, mail = 'cy' WHERE id = 1;`;

const from = postgresUrl();
const sql = postgres(from, { max: 1, onnotice: () => undefined });
const schemas: string[] = [];
afterAll(async () => {
  await sql.unsafe(`DROP SCHEMA ${schemas.join(", ")} CASCADE`);
  await sql.end();
});

async function shop() {
  const schema = freshNamespace();
  schemas.push(schema);
  await sql.unsafe(`CREATE SCHEMA ${schema}; SET search_path = ${schema}; ${SHOP}`);
  return { from, tables: [`${schema}.*`] };
}

describe.each(WAYS.slice(1, 3))("importing again $name", (way) => {
  const site = new Site(way);

  test.each([{ constraints: true }, { open: true }])(
    "a sync gives the graph of a fresh import, with %j",
    async (options) => {
      const source = { ...(await shop()), ...options };
      const request = { ...source, graph: site.freshName() };
      await site.import(request);
      await sql.unsafe(`${CHANGES} DELETE FROM visit WHERE day = 1; DROP TABLE invoice`);
      const before = await site.contents(request.graph);
      const expected = { deleted: { nodes: 3, edges: 4 } };
      expect(await site.import({ ...request, mode: "sync", dryRun: true })).toMatchObject(expected);
      expect(await site.contents(request.graph)).toEqual(before);
      expect(await site.import({ ...request, mode: "sync" })).toMatchObject(expected);
      const [synced, fresh] = [await site.contents(request.graph), await site.graphOf({}, source)];
      expect([synced.count, synced.elements]).toEqual([fresh.count, fresh.elements]);
      expect(await site.rows(request.graph, "MATCH ()-[v:visit]->() RETURN v.day AS d ORDER BY d")).toEqual([[2], [3]]);
    },
  );

  test("a sync of some tables leaves the rest of the graph", async () => {
    const [source, graph] = [await shop(), site.freshName()];
    await site.import({ ...source, graph });
    await site.import({ graph, files: saved({ "notes.csv": "id\nmine\n" }) });
    await sql.unsafe(CHANGES);
    const tables = ["customer", "orders"].map((name) => `${schemas.at(-1)}.${name}`);
    await site.import({ from, tables, graph, mode: "sync" });
    expect(await site.rows(graph, "MATCH (a)-[:customer]->(b) RETURN a._id AS a, b._id ORDER BY a")).toEqual([
      ["invoice:1", "customer:2"],
      ["orders:1", "customer:2"],
    ]);
    expect(await site.rows(graph, "MATCH (n:notes) RETURN n._id")).toEqual([["mine"]]);
  });

  test("the other modes say what they leave", async () => {
    const request = { ...(await shop()), graph: site.freshName() };
    await sql.unsafe("DROP TABLE visit");
    await site.import(request);
    await sql.unsafe(CHANGES);
    await expect(site.import(request)).rejects.toThrow("--mode sync");
    for (const mode of ["upsert", "overwrite"] as const) {
      await site.import({ ...request, mode });
      expect(site.notes).toEqual([expect.stringMatching(/2 of the nodes, and 2 of the edges. --mode sync/)]);
    }
  });

  test("keys and NOT NULL become constraints, and JSON objects records", async () => {
    const graph = site.freshName();
    await site.import({ ...(await shop()), graph, constraints: true, jsonRecords: true });
    expect(site.notes).toEqual([expect.stringContaining("customer.marks is read as text")]);
    const { tables } = await site.database.execute({ graph, text: "SHOW NODE CONSTRAINT" });
    expect(tables[0]?.rows.map((row) => row.slice(1, 4).join(" "))).toEqual([
      "NODE KEY customer id",
      "UNIQUE customer mail",
      "NOT NULL customer mail",
      "NODE KEY invoice id",
      "NODE KEY orders id",
      "UNIQUE orders code",
    ]);
    await expect(site.rows(graph, "MATCH ()-[v:visit]->() SET v.day = null")).rejects.toThrow("is null");
    expect(await site.rows(graph, "MATCH (c:customer {id: 1}) RETURN c.prefs.size")).toEqual([[[1, 2.5]]]);
  });

  test("a sync of files holds their labels to them, and their constraints", async () => {
    const graph = site.freshName();
    const sync = (files: Record<string, string>, options = {}) =>
      site.import({ graph, mode: "sync", files: saved(files), ...options });
    await site.rows("default", `CREATE GRAPH ${graph} { NODE people ({name STRING UNIQUE}) }`);
    await sync({ "people.csv": "id,name\na,Ann\nb,Bo\nc,Cy\n", "knows.csv": "from,to\na,b\n" });
    await expect(sync({ "people.csv": "id,name\na,Ann\nb,Ann\n" })).rejects.toThrow("two nodes have");
    await expect(sync({ "people.csv": "id\na\n", "knows.csv": "from,to\na,b\n" })).rejects.toThrow("names no node");
    await expect(sync({ "people.csv": "id\na\n" }, { badRows: saved({ bad: "" })[0] })).rejects.toThrow(
      "no --bad-rows",
    );
    await sync({ "people.csv": "id,name\na,Bo\nb,Ann\n", "knows.csv": "from,to\n" });
    expect((await site.contents(graph)).elements).toEqual({ "a people": { name: "Bo" }, "b people": { name: "Ann" } });
  });
});
