import postgres from "postgres";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { Site, WAYS } from "./site.js";

const TABLES = `
  CREATE TABLE staff (id int PRIMARY KEY, mail text UNIQUE, manager_id int REFERENCES staff);
  INSERT INTO staff VALUES (1, 'ann', NULL), (2, '', 1);
  CREATE TABLE room (site text, number int, PRIMARY KEY (site, number));
  INSERT INTO room VALUES ('a:b', 1), (repeat('x', 200), 2);
  CREATE TABLE uses (who int REFERENCES staff, site text, number int, since date,
    PRIMARY KEY (who, site, number), FOREIGN KEY (site, number) REFERENCES room);
  INSERT INTO uses VALUES (2, 'a:b', 1, '2024-01-31');
  CREATE TABLE "_odd ""log""; x" ("_id" int, "a\`b" text, "Author" text REFERENCES staff (mail));
  INSERT INTO "_odd ""log""; x" VALUES (1, 'x', 'ann'), (1, 'x', 'ann');
  CREATE TABLE pair (a int REFERENCES staff, b int REFERENCES staff);
  INSERT INTO pair VALUES (1, NULL);
  CREATE TABLE event (id int PRIMARY KEY) PARTITION BY RANGE (id);
  CREATE TABLE event_low PARTITION OF event FOR VALUES FROM (0) TO (9);
  INSERT INTO event VALUES (3);
  CREATE TABLE kinds (id bigint PRIMARY KEY, price numeric(5,2), free numeric, ratio float8, ok bool, at timestamptz,
    bytes bytea, tags text[], sizes int[], grid int[], doc jsonb, until date);
  INSERT INTO kinds VALUES (9007199254740993, 1.5, 0.125, 'NaN', true, '2024-01-31 10:00+02', '\\x00ff', '{a,NULL}', '{1,2}',
    '{{1},{2}}', '[1]', 'infinity');`;

const schema = freshNamespace();
const from = postgresUrl();
const sql = postgres(from, { max: 1, onnotice: () => undefined });
beforeAll(() => sql.unsafe(`CREATE SCHEMA ${schema}; SET search_path = ${schema}; ${TABLES}`));
afterAll(async () => {
  await sql.unsafe(`DROP SCHEMA ${schema} CASCADE`);
  await sql.end();
});

describe.each(WAYS.slice(1, 3))("importing tables $name", (way) => {
  const site = new Site(way);

  test("makes nodes of rows, and edges of foreign keys and join tables", async () => {
    const { elements } = await site.graphOf({}, { from, tables: [`${schema}.*`] });
    const log = 'odd "log"; x';
    expect(elements).toMatchObject({
      "staff:1 staff": { id: 1, mail: "ann" },
      "staff:2 staff": { id: 2, mail: "", manager_id: 1 },
      "room:a\\:b:1 room": { site: "a:b", number: 1 },
      [`${log}:(0,1) ${log}`]: { id: 1, a_b: "x", Author: "ann" },
      "pair:(0,1) pair": { a: 1 },
      "event:3 event": { id: 3 },
    });
    expect(Object.entries(elements).filter(([key]) => key.includes(">"))).toEqual([
      [`${log}:(0,1)>staff:1 Author`, {}],
      [`${log}:(0,2)>staff:1 Author`, {}],
      ["pair:(0,1)>staff:1 staff", {}],
      ["staff:2>staff:1 manager", {}],
      ["staff:2>room:a\\:b:1 uses", { since: { date: "2024-01-31" } }],
    ]);
    expect(Object.keys(elements)).toHaveLength(14);
  });

  test("keeps values, as text where no type holds them", async () => {
    const { elements } = await site.graphOf({}, { from, tables: [`${schema}.kinds`] });
    expect(elements).toEqual({
      "kinds:9007199254740993 kinds": {
        id: { integer: "9007199254740993" },
        price: { decimal: "1.50" },
        free: { decimal: "0.125" },
        ratio: { float: "NaN" },
        ok: true,
        at: { zonedDatetime: "2024-01-31T08:00:00+00:00" },
        bytes: { blob: "AP8=" },
        tags: ["a", null],
        sizes: [1, 2],
        grid: "{{1},{2}}",
        doc: "[1]",
        until: "infinity",
      },
    });
    expect(site.notes).toEqual([expect.stringContaining("kinds.grid"), expect.stringContaining("kinds.until")]);
  });
});

describe("the source", () => {
  const site = new Site();

  test("is read in one read-only snapshot", async () => {
    const { openPostgresSource } = await import("../../src/database/transfer/postgres/source.js");
    const { SourceSession } = await import("../../src/database/transfer/postgres/session.js");
    const { signal } = new AbortController();
    const source = await openPostgresSource(from, { tables: [`${schema}.event`], signal, notify: () => undefined });
    await sql.unsafe("INSERT INTO event VALUES (4)");
    const ids = [];
    for await (const { rows } of source.batches("node")) ids.push(...rows.flatMap(({ keys }) => keys));
    await source.close?.();
    expect(ids).toEqual(["event:3"]);
    const session = await SourceSession.open(from, signal);
    await expect(session.rows(`DELETE FROM ${schema}.event`)).rejects.toThrow("read-only transaction");
    await session.close();
  });

  test("names a table that it lacks, and never its password", async () => {
    await expect(site.graphOf({}, { from, tables: [`${schema}.staf`] })).rejects.toThrow(
      `Did you mean "${schema}.staff"?`,
    );
    const elsewhere = Object.assign(new URL(from), { pathname: "/no_such_database", password: "sesame" }).href;
    const message = await site.graphOf({}, { from: elsewhere }).catch((error) => error.message);
    expect(message).toContain("Cannot read the database of --from");
    expect(message).not.toContain("sesame");
  });
});
