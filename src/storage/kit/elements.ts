import assert from "node:assert/strict";
import { makeUuid, schemaIdOf } from "../../model/values/element.js";
import type { Check } from "./check.js";
import { byUuid, collect, fieldsOf, type GraphSession, signal, uuidsOf } from "./fixture.js";
import { DEFAULT_EDGE, DEFAULT_NODE, FERRY, LAKE, newEdge, newNode, ROAD, TOWN } from "./sample.js";

/** More than any adapter should put in one batch. */
const MANY = 12_000;

async function edgesAt(
  { store }: GraphSession,
  nodes: readonly number[],
  direction: "out" | "in",
  schemaIds = [ROAD.id, FERRY.id],
): Promise<number[]> {
  return uuidsOf(await collect(store.expand({ nodes, direction, schemaIds, selection: [] }, signal)));
}

export const ELEMENT_CHECKS: readonly Check[] = [
  {
    name: "numbers the elements of a schema from 1, and never uses a number again",
    async run(fixture) {
      const uuids = await fixture.run("write", ({ store }) => store.insert(TOWN, [newNode("a"), newNode("b")], signal));
      assert.deepEqual(uuids, [makeUuid(TOWN.id, 1), makeUuid(TOWN.id, 2)]);
      await fixture.run("write", ({ store }) => store.delete(TOWN, uuids, signal));
      const next = await fixture.run("write", (session) => session.add(TOWN, newNode("a")));
      assert.equal(schemaIdOf(next), TOWN.id);
      assert.ok(!uuids.includes(next));
    },
  },
  {
    name: "scans one schema, with at least the selected properties",
    async run(fixture) {
      const { ash, elm } = await fixture.populate();
      const session = await fixture.begin("read");
      const towns = byUuid(await collect(session.store.scan("node", TOWN.id, ["size", "depth"], signal)));
      assert.deepEqual(
        towns.map((town) => [town.uuid, town.id, town.labels, fieldsOf(town).size]),
        [
          [ash, "ash", [], 10n],
          [elm, "elm", [], undefined],
        ],
      );
      assert.deepEqual(
        (await session.all(ROAD)).map((road) => [road.from, road.to, fieldsOf(road)]),
        [
          [ash, elm, { length: 3n }],
          [ash, elm, { length: 8n }],
          [elm, elm, {}],
        ],
      );
    },
  },
  {
    name: "fetches across schemas, and passes over what does not exist",
    async run(fixture) {
      const { ash, mere, longRoad, ferry } = await fixture.populate();
      const { store } = await fixture.begin("read");
      const missing = [makeUuid(TOWN.id, 99), makeUuid(77, 1)];
      const nodes = byUuid(await store.fetch("node", [mere, ...missing, ash], "all", signal));
      assert.deepEqual(nodes.map(fieldsOf), [{ name: "Ash", size: 10n }, { depth: 2.5 }]);
      assert.deepEqual(uuidsOf(await store.fetch("edge", [ferry, longRoad, ash], [], signal)), [longRoad, ferry]);
      assert.deepEqual(uuidsOf(await store.fetchByIds(["mere", "Ash", "a\0", "ash"], [], signal)), [ash, mere]);
      assert.deepEqual(await store.fetch("node", [], "all", signal), []);
      assert.deepEqual(await store.fetchByIds([], "all", signal), []);
    },
  },
  {
    name: "expands in both directions, with parallel edges and loops",
    async run(fixture) {
      const { ash, elm, mere, shortRoad, longRoad, ringRoad, ferry } = await fixture.populate();
      const session = await fixture.begin("read");
      assert.deepEqual(await edgesAt(session, [ash], "out"), [shortRoad, longRoad, ferry]);
      assert.deepEqual(await edgesAt(session, [ash, elm], "out", [ROAD.id]), [shortRoad, longRoad, ringRoad]);
      assert.deepEqual(await edgesAt(session, [elm, mere], "in"), [shortRoad, longRoad, ringRoad, ferry]);
      assert.deepEqual(await edgesAt(session, [ash], "in"), []);
      assert.deepEqual(await edgesAt(session, [ash], "out", []), []);
      assert.deepEqual(await edgesAt(session, [], "out"), []);
    },
  },
  {
    name: "replaces all the properties on update",
    async run(fixture) {
      const { ash, elm, shortRoad } = await fixture.populate();
      await fixture.run("write", async ({ store }) => {
        await store.update(TOWN, [{ uuid: ash, ...newNode("ash", { size: 11n }) }], signal);
        await store.update(ROAD, [{ uuid: shortRoad, ...newEdge(ash, elm, { length: 4n }) }], signal);
      });
      const session = await fixture.begin("read");
      assert.deepEqual((await session.all(TOWN)).map(fieldsOf), [{ size: 11n }, { name: "Elm" }]);
      const request = { nodes: [elm], direction: "in", schemaIds: [ROAD.id], selection: "all" } as const;
      const roads = byUuid(await collect(session.store.expand(request, signal)));
      assert.deepEqual(roads.map(fieldsOf), [{ length: 4n }, { length: 8n }, {}]);
    },
  },
  {
    name: "leaves no way to a deleted element",
    async run(fixture) {
      const { ash, elm, mere, shortRoad, longRoad, ringRoad, ferry } = await fixture.populate();
      const session = await fixture.begin("write");
      await session.store.delete(ROAD, [shortRoad, ringRoad], signal);
      await session.store.delete(FERRY, [ferry], signal);
      await session.store.delete(LAKE, [mere], signal);
      assert.deepEqual(await edgesAt(session, [ash, elm], "out"), [longRoad]);
      assert.deepEqual(await edgesAt(session, [elm, mere], "in"), [longRoad]);
      assert.deepEqual(await session.store.fetchByIds(["mere"], [], signal), []);
      assert.deepEqual(await session.all(LAKE), []);
    },
  },
  {
    name: "keeps the labels and properties of an open graph",
    async run(fixture) {
      await fixture.createGraph("open", []);
      const session = await fixture.begin("write", "open");
      const uuid = await session.add(DEFAULT_NODE, newNode("a", { old: 1n }, ["Old"]));
      await session.add(DEFAULT_EDGE, { ...newEdge(uuid, uuid, { since: 2n }), labels: ["Knows"] });
      await session.store.update(DEFAULT_NODE, [{ uuid, ...newNode("a", { "it's": "x" }, ["Z", 'a,"b']) }], signal);
      const elements = [...(await session.all(DEFAULT_NODE)), ...(await session.all(DEFAULT_EDGE))];
      assert.deepEqual(elements.map(fieldsOf), [{ "it's": "x" }, { since: 2n }]);
      assert.deepEqual(
        elements.map(({ labels }) => labels),
        [["Z", 'a,"b'], ["Knows"]],
      );
    },
  },
  {
    name: "serves other calls while a long scan is open, and after it is abandoned",
    async run(fixture) {
      const session = await fixture.begin("write");
      const towns = Array.from({ length: MANY }, (_, position) => newNode(`t${position}`));
      const uuids = await session.store.insert(TOWN, towns, signal);
      let scanned = 0;
      for await (const batch of session.store.scan("node", TOWN.id, [], signal)) {
        const fetched = await session.store.fetch("node", uuidsOf(batch), [], signal);
        scanned += fetched.length;
      }
      assert.equal(scanned, MANY);
      for await (const _ of session.store.scan("node", TOWN.id, [], signal)) break;
      const last = await session.store.fetchByIds([`t${MANY - 1}`], [], signal);
      assert.deepEqual(uuidsOf(last), uuids.slice(-1));
      await session.transaction.commit();
    },
  },
];
