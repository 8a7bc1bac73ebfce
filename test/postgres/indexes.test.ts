import { createHash } from "node:crypto";
import { expect, it, vi } from "vitest";
import { termOperand } from "../../adapters/postgres/layout/fulltext.js";
import type { IndexDefinition } from "../../src/model/catalog/catalog.js";
import { tokenize } from "../../src/model/fulltext/tokenize.js";
import { type Fixture, signal } from "../../src/storage/kit/fixture.js";
import { defineGraph, defineSchema, newNode, ROAD, recordOf, TOWN } from "../../src/storage/kit/sample.js";
import { newSite, sampleSite } from "./site.js";

const NAME = { schemaId: TOWN.id, propertyId: 100 };

function define(fixture: Fixture, type: IndexDefinition["type"], fields: IndexDefinition["fields"]) {
  const index: IndexDefinition = { id: 900, name: "sought", kind: "node", type, fields, status: "creating" };
  return fixture.run("exclusive", async ({ transaction, graph }) => {
    const indexed = { ...graph, indexes: [index] };
    await transaction.saveGraph(indexed, signal);
    return () => fixture.adapter.buildIndex(indexed, index, signal);
  });
}

it("takes values of any length under a composite index, and tells apart those that share a prefix", async () => {
  const note = defineSchema("node", 1, "Note", { a: { kind: "text" }, b: { kind: "text" }, c: { kind: "blob" } });
  const fixture = await newSite().open();
  await fixture.createGraph("sample", [note]);
  const fields = note.properties.map(({ id }) => ({ schemaId: 1, propertyId: id, prefixBytes: 4000 }));
  await (await define(fixture, "property", fields))();

  // Neither compresses, and each character takes four bytes.
  const c = new Uint8Array(createHash("shake256", { outputLength: 9000 }).digest());
  const long = String.fromCodePoint(...Array.from(new Uint16Array(c.buffer), (unit) => 0x10000 + unit));
  const found = await fixture.run("write", async (session) => {
    for (const end of ["x", "y"]) await session.add(note, newNode(end, { a: long + end, b: long, c }));
    return session.store.fetchByValues(note, ["a", "b", "c"], [[`${long}y`, long, c]], signal);
  });
  expect(found).toMatchObject([{ id: "y" }]);
});

it("finds equal values through a constraint's index, once inserts have refreshed the statistics", async () => {
  const { fixture, raw, graph } = await sampleSite();
  const targets = [{ schemaId: TOWN.id, propertyIds: [NAME.propertyId] }];
  const constraints = [{ id: 900, name: "one", kind: "node", type: "unique", targets }] as const;
  await fixture.run("exclusive", ({ transaction }) => transaction.saveGraph({ ...graph, constraints }, signal));
  const towns = Array.from({ length: 5000 }, (_, number) => newNode(`${number}`, { name: `Town ${number}` }));
  await fixture.run("write", (session) => session.store.insert(TOWN, towns, signal));
  await vi.waitFor(async () => {
    const [{ reltuples }] = await raw(`SELECT reltuples FROM pg_class WHERE oid = 'g${graph.id}_n1'::regclass`);
    expect(reltuples).toBe(5000);
  }, 10_000);

  const { store } = await fixture.begin("read");
  expect(await store.estimate(TOWN, signal)).toBe(5000);
  const query = vi.spyOn(store.scope.connection, "query");
  expect(await store.fetchByValues(TOWN, ["name"], [["Town 7"]], signal)).toMatchObject([{ id: "7" }]);
  const [text, parameters] = query.mock.calls[0];
  expect(String(await store.scope.connection.execute(`EXPLAIN ${text}`, parameters))).toContain("_n1_c900");
});

it("keeps tokens up through the build and every kind of write", async () => {
  const { fixture, raw, graph } = await sampleSite();
  const search = async (token: string, isPrefix = false) => {
    const rows = await raw(`SELECT id FROM g${graph.id}_t900 LEFT JOIN g${graph.id}_n1 USING (uuid)
                            WHERE tokens @@ $$${termOperand(token, isPrefix)}$$::tsquery ORDER BY id`);
    return rows.map(({ id }) => id);
  };
  const { ash, elm } = await fixture.populate();
  const build = await define(fixture, "fulltext", [NAME]);
  await fixture.run("write", ({ store }) =>
    store.update(TOWN, [{ uuid: elm, ...newNode("elm", { name: "Elm Ford" }) }], signal),
  );
  await build();
  expect([await search("ash"), await search("ford")]).toEqual([["ash"], ["elm"]]);

  const long = "ж".repeat(3000);
  await fixture.run("exclusive", async (session) => {
    await session.add(TOWN, newNode("inserted", { name: `Fordham ${long}` }));
    await session.store.delete(TOWN, [ash], signal);
    const loader = await session.transaction.bulkLoad(graph.id, signal);
    await loader.addNodes(TOWN, [{ row: 1, ...newNode("loaded", { name: "FORD" }) }]);
    await loader.finish();
  });
  expect(await search("ash")).toEqual([]);
  expect(await search("ford", true)).toEqual(["elm", "inserted", "loaded"]);
  expect(await search(tokenize(long)[0])).toEqual(["inserted"]);

  await fixture.run("exclusive", (session) => session.transaction.truncate(session.graph, TOWN, signal));
  expect(await search("ford", true)).toEqual([]);
});

it("lets writers through while an index is built", async () => {
  const { fixture, raw, graph } = await sampleSite();
  const build = await define(fixture, "property", [NAME]);
  const holder = await fixture.begin("write");
  await holder.add(TOWN, newNode("before", { name: "Before" }));
  const built = build();
  const validity = async () => [
    ...(await raw(`SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass('g${graph.id}_n1_i900')`)),
  ];
  await vi.waitFor(async () => expect(await validity()).toEqual([{ indisvalid: false }]), 10_000);
  await fixture.run("write", (session) => session.add(TOWN, newNode("during", { name: "During" })));
  await holder.transaction.commit();
  await built;
  expect(await validity()).toEqual([{ indisvalid: true }]);
});

it("gives a table that is made and loaded in one transaction the same indexes as any other", async () => {
  const { fixture, raw, graph, namespace } = await sampleSite();
  const { transaction } = await fixture.begin("exclusive", "loaded");
  const loaded = defineGraph(await transaction.newGraphId(signal), "loaded", [TOWN, ROAD]);
  await transaction.saveGraph(loaded, signal);
  const loader = await transaction.bulkLoad(loaded.id, signal);
  const id = "tab\there\\N\r\n";
  await loader.addNodes(TOWN, [{ row: 1, ...newNode(id, { name: "\\." }) }]);
  await loader.addEdges(ROAD, [{ row: 2, from: id, to: id, labels: [], properties: recordOf({}) }]);
  await loader.finish();
  await transaction.commit();

  const indexesOf = async (graphId: number) => {
    const rows = await raw(`SELECT indexdef FROM pg_indexes
                            WHERE schemaname = '${namespace}' AND tablename = 'g${graphId}_e3' ORDER BY indexname`);
    return rows.map(({ indexdef }) => indexdef.replaceAll(`g${graphId}_e3`, "road"));
  };
  expect(await indexesOf(loaded.id)).toHaveLength(3);
  expect(await indexesOf(loaded.id)).toEqual(await indexesOf(graph.id));
  expect(await fixture.run("read", (session) => session.all(TOWN), "loaded")).toMatchObject([
    newNode(id, { name: "\\." }),
  ]);
});
