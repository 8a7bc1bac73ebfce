import assert from "node:assert/strict";
import { findGraph } from "../../model/catalog/lookup.js";
import { toDecimal } from "../../model/values/numeric.js";
import { toText } from "../../model/values/text.js";
import { DecimalValue } from "../../model/values/value.js";
import { transact } from "../adapter/transact.js";
import type { Check } from "./check.js";
import { fieldsOf, signal } from "./fixture.js";
import { defineSchema, FERRY, LAKE, newNode, TOWN } from "./sample.js";

export const CATALOG_CHECKS: readonly Check[] = [
  {
    name: "keeps a graph's definition as it was saved, and gives each catalog its own version",
    async run(fixture) {
      const before = await fixture.begin("read");
      const saved = { ...before.graph, description: "it's é 😀", objects: [{ kind: "k", name: "n", body: ["1.5"] }] };
      await fixture.run("exclusive", ({ transaction }) => transaction.saveGraph(saved, signal));
      const after = await fixture.begin("read");
      assert.deepEqual(after.graph, saved);
      assert.notEqual(after.transaction.catalog.version, before.transaction.catalog.version);
      assert.equal(before.graph.description, "");
    },
  },
  {
    name: "keeps the elements of a renamed graph and a renamed schema",
    async run(fixture) {
      await fixture.populate();
      await fixture.run("exclusive", async (session) => {
        await session.redefine({ ...TOWN, name: "City" });
        await session.transaction.saveGraph({ ...session.graph, name: "renamed" }, signal);
      });
      assert.deepEqual(await fixture.run("read", (session) => session.townIds(), "renamed"), ["ash", "elm"]);
    },
  },
  {
    name: "drops a graph with its elements, and never gives its id again",
    async run(fixture) {
      await fixture.populate();
      const graph = await fixture.run("read", async (session) => session.graph);
      await fixture.run("exclusive", async ({ transaction }) => {
        await transaction.dropGraph(graph.id, signal);
        assert.equal(findGraph(transaction.catalog, graph.name), undefined);
      });
      assert.notEqual((await fixture.createGraph()).id, graph.id);
      assert.deepEqual(await fixture.run("read", (session) => session.townIds()), []);
    },
  },
  {
    name: "keeps graphs apart",
    async run(fixture) {
      await fixture.populate();
      await fixture.createGraph("other");
      await fixture.run("write", (session) => session.add(TOWN, newNode("ash", { size: 1n })), "other");
      const towns = await fixture.run("read", (session) => session.all(TOWN), "other");
      assert.deepEqual(towns.map(fieldsOf), [{ size: 1n }]);
    },
  },
  {
    name: "moves values with a renamed property, and not to a new property of an old name",
    async run(fixture) {
      await fixture.populate();
      const properties = [
        ...TOWN.properties.filter(({ name }) => name === "size").map((size) => ({ ...size, name: "name" })),
        { id: 900, name: "size", description: "", type: { kind: "int32" } as const },
      ];
      await fixture.run("exclusive", (session) => session.redefine({ ...TOWN, properties }));
      const towns = await fixture.run("read", (session) => session.all(TOWN));
      assert.deepEqual(towns.map(fieldsOf), [{ name: 10n }, {}]);
    },
  },
  {
    name: "keeps the values of a widened property, and takes those that only the new type holds",
    async run(fixture) {
      await fixture.populate();
      const type = { kind: "decimal", precision: 30, scale: 0 } as const;
      const properties = TOWN.properties.map((each) => (each.name === "size" ? { ...each, type } : each));
      const large = new DecimalValue(toDecimal(10n ** 25n), 0);
      await fixture.run("exclusive", (session) => session.redefine({ ...TOWN, properties }));
      await fixture.run("write", (session) => session.add({ ...TOWN, properties }, newNode("oak", { size: large })));
      const towns = await fixture.run("read", (session) => session.all(TOWN));
      assert.deepEqual(
        towns.map(({ properties }) => toText(properties.get("size") ?? null)),
        ["10", "null", toText(large)],
      );
    },
  },
  {
    name: "writes to a schema in the transaction that adds it",
    async run(fixture) {
      const hill = defineSchema("node", 5, "Hill", { height: { kind: "int64" } });
      await fixture.run("exclusive", async (session) => {
        await session.transaction.saveGraph({ ...session.graph, schemas: [...session.graph.schemas, hill] }, signal);
        await session.add(hill, newNode("tor", { height: 5n }));
      });
      assert.deepEqual((await fixture.run("read", (session) => session.all(hill))).map(fieldsOf), [{ height: 5n }]);
    },
  },
  {
    name: "drops a schema with its elements, which frees their ids",
    async run(fixture) {
      const { mere, ferry } = await fixture.populate();
      await fixture.run("exclusive", async ({ transaction, graph, store }) => {
        await store.delete(FERRY, [ferry], signal);
        const schemas = graph.schemas.filter(({ name }) => name !== LAKE.name);
        await transaction.saveGraph({ ...graph, schemas }, signal);
      });
      const session = await fixture.begin("write");
      assert.deepEqual(await session.store.fetch("node", [mere], "all", signal), []);
      assert.deepEqual(await session.store.fetchByIds(["mere"], "all", signal), []);
      await session.add(TOWN, newNode("mere"));
      assert.deepEqual(await session.townIds(), ["ash", "elm", "mere"]);
    },
  },
  {
    name: "sets, replaces and removes objects",
    async run({ adapter }) {
      await transact(adapter, { access: "exclusive" }, signal, async (transaction) => {
        await transaction.saveObject("user", "ann", { age: 1 }, signal);
        await transaction.saveObject("role", "ann", "gone", signal);
        await transaction.saveObject("user", "ann", "10.5", signal);
        await transaction.saveObject("role", "ann", undefined, signal);
      });
      const { objects } = await transact(adapter, { access: "read" }, signal, async ({ catalog }) => catalog);
      assert.deepEqual(objects, [{ kind: "user", name: "ann", body: "10.5" }]);
    },
  },
  {
    name: "reads documents by literal prefix in order of key, and leaves the catalog's version alone",
    async run(fixture) {
      const { version } = (await fixture.begin("read")).transaction.catalog;
      await transact(fixture.adapter, { access: "write" }, signal, async (transaction) => {
        for (const key of ["a_b", "a_Z", "axb", "a_c", "a_"]) await transaction.saveDocument("jobs", key, 0, signal);
        await transaction.saveDocument("files", "a_d", 1, signal);
        await transaction.saveDocument("jobs", "a_b", "10.5", signal);
        await transaction.saveDocument("jobs", "a_", null, signal);
        await transaction.saveDocument("jobs", "a_c", undefined, signal);
      });
      const { transaction } = await fixture.begin("read");
      assert.deepEqual(await transaction.readDocuments("jobs", "a_", signal), [
        { key: "a_", body: null },
        { key: "a_Z", body: 0 },
        { key: "a_b", body: "10.5" },
      ]);
      assert.equal(transaction.catalog.version, version);
    },
  },
];
