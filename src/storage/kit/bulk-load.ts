import assert from "node:assert/strict";
import { required } from "../../model/errors/error.js";
import type { BulkEdge, BulkFault, BulkNode } from "../adapter/capabilities.js";
import type { Check } from "./check.js";
import { collect, fieldsOf, type GraphSession, signal } from "./fixture.js";
import { newNode, ROAD, recordOf, TOWN } from "./sample.js";

const AWKWARD_ID = 'tab\t"quote" \\N\nline';

function town(row: number, id: string): BulkNode {
  return { row, ...newNode(id, { name: id }) };
}

function road(row: number, from: string, to: string): BulkEdge {
  return { row, from, to, labels: [], properties: recordOf({ length: BigInt(row) }) };
}

async function load(
  { transaction, graph }: GraphSession,
  towns: readonly BulkNode[],
  roads: readonly BulkEdge[],
): Promise<BulkFault[]> {
  const loader = required(await transaction.bulkLoad?.(graph.id, signal), "loader");
  const faults = [
    ...(await loader.addNodes(TOWN, towns.slice(0, 1))),
    ...(await loader.addNodes(TOWN, towns.slice(1))),
    ...(await loader.addEdges(ROAD, roads)),
  ];
  await loader.finish();
  return faults;
}

export const BULK_LOAD_CHECKS: readonly Check[] = [
  {
    name: "loads nodes, and edges that end at new and old nodes",
    needs: "bulkLoad",
    async run(fixture) {
      const { mere } = await fixture.populate();
      const towns = [town(1, "oak"), town(2, AWKWARD_ID)];
      const roads = [road(3, AWKWARD_ID, "mere"), road(4, "oak", "ash")];
      assert.deepEqual(await fixture.run("exclusive", (session) => load(session, towns, roads)), []);
      const session = await fixture.begin("write");
      const [loaded] = await session.store.fetchByIds([AWKWARD_ID], "all", signal);
      assert.deepEqual(fieldsOf(loaded), { name: AWKWARD_ID });
      const request = { nodes: [mere], direction: "in", schemaIds: [ROAD.id], selection: "all" } as const;
      assert.deepEqual(
        (await collect(session.store.expand(request, signal))).map((edge) => [edge.from, fieldsOf(edge)]),
        [[loaded?.uuid, { length: 3n }]],
      );
      await session.add(TOWN, newNode("yew"));
      assert.equal(new Set((await session.all(TOWN)).map(({ uuid }) => uuid)).size, 5);
    },
  },
  {
    name: "leaves out the rows at fault, and a rollback leaves nothing",
    needs: "bulkLoad",
    async run(fixture) {
      await fixture.populate();
      const session = await fixture.begin("exclusive");
      const before = (await session.all(ROAD)).length;
      const towns = [town(1, "oak"), town(2, "yew"), town(3, "oak"), town(4, "mere"), town(5, "yew"), town(6, "fir")];
      const roads = [road(7, "x", "oak"), road(8, "fir", "ash"), road(9, "oak", "y")];
      assert.deepEqual(await load(session, towns, roads), [
        { row: 3, problem: "duplicateId", id: "oak" },
        { row: 4, problem: "duplicateId", id: "mere" },
        { row: 5, problem: "duplicateId", id: "yew" },
        { row: 7, problem: "missingFrom", id: "x" },
        { row: 9, problem: "missingTo", id: "y" },
      ]);
      assert.deepEqual(await session.townIds(), ["ash", "elm", "fir", "oak", "yew"]);
      assert.equal((await session.all(ROAD)).length, before + 1);
      await session.transaction.rollback();
      assert.deepEqual(await fixture.run("read", (session) => session.townIds()), ["ash", "elm"]);
    },
  },
  {
    name: "takes nodes after edges",
    needs: "bulkLoad",
    async run(fixture) {
      await fixture.populate();
      const { transaction, graph } = await fixture.begin("exclusive");
      const loader = required(await transaction.bulkLoad?.(graph.id, signal), "loader");
      assert.equal((await loader.addEdges(ROAD, [road(1, "ash", "elm"), road(2, "ash", "oak")])).length, 1);
      assert.deepEqual(await loader.addNodes(TOWN, [town(3, "oak")]), []);
      assert.deepEqual(await loader.addEdges(ROAD, [road(2, "ash", "oak")]), []);
      await loader.finish();
    },
  },
];
