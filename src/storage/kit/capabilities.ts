import assert from "node:assert/strict";
import type { IndexDefinition } from "../../model/catalog/catalog.js";
import { propertyNamed } from "../../model/catalog/lookup.js";
import type { Check } from "./check.js";
import { fieldsOf, signal, uuidsOf } from "./fixture.js";
import { FERRY, LAKE, newEdge, newNode, ROAD, TOWN } from "./sample.js";

const NAME_INDEX: IndexDefinition = {
  id: 900,
  name: "town_name",
  kind: "node",
  type: "property",
  fields: [{ schemaId: TOWN.id, propertyId: propertyNamed(TOWN, "name").id, prefixBytes: 2 }],
  status: "creating",
};

export const CAPABILITY_CHECKS: readonly Check[] = [
  {
    name: "goes back to a savepoint, more than once, with the catalog",
    needs: "savepoint",
    async run(fixture) {
      const session = await fixture.begin("exclusive");
      await session.add(TOWN, newNode("ash", { size: 1n }));
      const { graph } = session;
      const undo = await session.transaction.savepoint?.(signal);
      for (const id of ["elm", "oak"]) {
        await session.add(TOWN, newNode(id));
        await session.redefine({ ...TOWN, properties: [] });
        await undo?.();
        assert.deepEqual(session.graph, graph);
      }
      await session.transaction.commit();
      assert.deepEqual((await fixture.run("read", (reader) => reader.all(TOWN))).map(fieldsOf), [{ size: 1n }]);
    },
  },
  {
    name: "truncates one schema, frees its ids, and does not use its uuids again",
    needs: "truncate",
    async run(fixture) {
      const { ash, mere, ferry } = await fixture.populate();
      const session = await fixture.begin("exclusive");
      await session.transaction.truncate?.(session.graph, FERRY, signal);
      await session.transaction.truncate?.(session.graph, LAKE, signal);
      assert.deepEqual(await session.store.fetchByIds(["mere"], [], signal), []);
      const newLake = await session.add(LAKE, newNode("mere"));
      const newFerry = await session.add(FERRY, newEdge(ash, newLake));
      assert.ok(newLake !== mere && newFerry !== ferry);
      assert.deepEqual(uuidsOf(await session.all(FERRY)), [newFerry]);
      assert.equal((await session.all(ROAD)).length, 3);
    },
  },
  {
    name: "counts exactly, with the transaction's own writes",
    needs: "count",
    async run(fixture) {
      const { ringRoad } = await fixture.populate();
      const { store } = await fixture.begin("write");
      await store.delete(ROAD, [ringRoad], signal);
      assert.equal(await store.count?.(ROAD, signal), 2);
      assert.equal(await store.count?.(LAKE, signal), 1);
    },
  },
  {
    name: "estimates a size that is not negative, even for a new schema",
    needs: "estimate",
    async run(fixture) {
      const estimate = await (await fixture.begin("read")).store.estimate?.(TOWN, signal);
      assert.ok(estimate !== undefined && estimate >= 0);
    },
  },
  {
    name: "fetches whole elements by the values of their properties",
    needs: "fetchByValues",
    async run(fixture) {
      const { ash } = await fixture.populate();
      const { store } = await fixture.begin("read");
      const keys = [
        [10n, "Ash"],
        [4n, "Oak"],
      ];
      const found = await store.fetchByValues?.(TOWN, ["size", "name"], keys, signal);
      assert.deepEqual(fieldsOf(found?.find(({ uuid }) => uuid === ash)), { name: "Ash", size: 10n });
    },
  },
  {
    name: "keeps values whole under an index on their prefix",
    needs: "buildIndex",
    async run(fixture) {
      await fixture.populate();
      const indexed = await fixture.run("exclusive", async (session) => {
        await session.transaction.saveGraph({ ...session.graph, indexes: [NAME_INDEX] }, signal);
        return session.graph;
      });
      await fixture.adapter.buildIndex?.(indexed, NAME_INDEX, signal);
      const name = Array.from({ length: 5000 }, (_, position) => String.fromCodePoint(0x4e00 + position)).join("");
      await fixture.run("write", (session) => session.add(TOWN, newNode("oak", { name })));
      const towns = await fixture.run("read", (session) => session.all(TOWN));
      assert.deepEqual(
        towns.map((town) => fieldsOf(town).name),
        ["Ash", "Elm", name],
      );
    },
  },
  {
    name: "inserts nodes whose _ids are all free, and otherwise none of them",
    needs: "insertIfIdsFree",
    async run(fixture) {
      await fixture.populate();
      const session = await fixture.begin("write");
      const insert = (...ids: string[]): Promise<readonly number[] | undefined> | undefined =>
        session.store.insertIfIdsFree?.(
          TOWN,
          ids.map((id) => newNode(id)),
          signal,
        );
      for (const taken of ["ash", "mere", "oak"]) assert.equal(await insert("oak", taken), undefined);
      assert.deepEqual(await session.townIds(), ["ash", "elm"]);
      const uuids = await insert("yew", "oak");
      const added = (await session.all(TOWN)).slice(2).map(({ id, uuid }) => [id, uuid]);
      assert.deepEqual(added, [
        ["yew", uuids?.[0]],
        ["oak", uuids?.[1]],
      ]);
    },
  },
  {
    name: "loses nothing by compacting",
    needs: "compact",
    async run(fixture) {
      await fixture.populate();
      await fixture.adapter.compact?.(await fixture.run("read", async ({ graph }) => graph), signal);
      assert.deepEqual(await fixture.run("read", (session) => session.townIds()), ["ash", "elm"]);
    },
  },
];
