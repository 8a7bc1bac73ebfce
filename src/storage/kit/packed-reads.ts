/** The capabilities that fill the snapshot and inform the planner. Each must agree with a plain scan. */
import assert from "node:assert/strict";
import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { required } from "../../model/errors/error.js";
import type { ElementRecord } from "../../model/values/element.js";
import type { Check } from "./check.js";
import { byUuid, type Fixture, fieldsOf, type GraphSession, signal } from "./fixture.js";
import { DEFAULT_EDGE, DEFAULT_NODE, FERRY, LAKE, newEdge, newNode, ROAD, TOWN } from "./sample.js";

const OPEN_GRAPH = "open";
/** Enough for an adapter to need several chunks of texts, and for a sample to be a small share. */
const MANY = 2500;
const SAMPLE_SIZE = 100;

/** Nodes and edges with no label, one and two, in which equal lists of labels do not lie side by side. */
async function openSession(fixture: Fixture): Promise<GraphSession> {
  await fixture.createGraph(OPEN_GRAPH, []);
  const fill = async (session: GraphSession): Promise<void> => {
    let previous: number | undefined;
    for (const [position, labels] of [["A"], [], ["A", "B"], ["A"], ["B"]].entries()) {
      const fields = { rank: BigInt(position) };
      const node = await session.add(DEFAULT_NODE, newNode(`n${position}`, fields, labels));
      await session.add(DEFAULT_EDGE, { ...newEdge(previous ?? node, node, fields), labels });
      previous = node;
    }
  };
  await fixture.run("write", fill, OPEN_GRAPH);
  return fixture.begin("read", OPEN_GRAPH);
}

async function addManyTowns(fixture: Fixture): Promise<void> {
  const towns = Array.from({ length: MANY }, (_, position) =>
    newNode(`t${position}`, { name: `Town ${position}`, size: BigInt(position) }),
  );
  await fixture.run("write", ({ store }) => store.insert(TOWN, towns, signal));
}

async function assertColumn(session: GraphSession, schema: SchemaDefinition, name: string): Promise<void> {
  const expected = (await session.all(schema)).flatMap((record) => {
    const { uuid, labels } = record;
    const system = new Map(Object.entries({ _uuid: BigInt(uuid), _id: "id" in record ? record.id : null }));
    const value = system.get(name) ?? record.properties.get(name) ?? null;
    return value === null ? [] : [{ uuid, labels: session.graph.open ? labels : [], value }];
  });
  assert.deepEqual({ [name]: await session.column(schema, name) }, { [name]: expected });
}

async function topologyOf({ store }: GraphSession, schema: SchemaDefinition): Promise<TopologyRow[]> {
  const rows: TopologyRow[] = [];
  for await (const { labels, edges, from, to } of store.scanTopology?.(schema.id, signal) ?? []) {
    for (const [position, uuid] of edges.entries()) rows.push({ uuid, labels, from: from[position], to: to[position] });
  }
  return byUuid(rows);
}

interface TopologyRow {
  readonly uuid: number;
  readonly labels: readonly string[] | undefined;
  readonly from?: number;
  readonly to?: number;
}

function endsOf({ uuid, from, to }: TopologyRow): unknown[] {
  return [uuid, from, to];
}

/** Returns the positions of the sampled elements among all of the schema. */
async function assertSample(session: GraphSession, schema: SchemaDefinition): Promise<number[]> {
  const whole = (record: ElementRecord | undefined): unknown => ({ ...record, properties: fieldsOf(record) });
  const all = await session.all(schema);
  const sample = required(await session.store.sample?.(schema, SAMPLE_SIZE, signal), "sample");
  const positions = sample.map((record) => all.findIndex(({ uuid }) => uuid === record.uuid));
  assert.ok(!positions.includes(-1), "The sample has an element that the schema lacks.");
  assert.equal(sample.length > 0, all.length > 0);
  assert.deepEqual(
    sample.map(whole),
    positions.map((position) => whole(all[position])),
  );
  return positions;
}

export const PACKED_READ_CHECKS: readonly Check[] = [
  {
    name: "scans the same topology as a scan of the edges",
    needs: "scanTopology",
    async run(fixture) {
      await fixture.populate();
      const session = await fixture.begin("read");
      assert.deepEqual((await topologyOf(session, ROAD)).map(endsOf), (await session.all(ROAD)).map(endsOf));
    },
  },
  {
    name: "gives the labels of an open graph's edges with every chunk of its topology, or with none",
    needs: "scanTopology",
    async run(fixture) {
      const session = await openSession(fixture);
      const [found, edges] = [await topologyOf(session, DEFAULT_EDGE), await session.all(DEFAULT_EDGE)];
      assert.deepEqual(found.map(endsOf), edges.map(endsOf));
      const hasLabels = found.some(({ labels }) => labels !== undefined);
      assert.deepEqual(
        found.map(({ labels }) => labels),
        edges.map(({ labels }) => (hasLabels ? labels : undefined)),
      );
    },
  },
  {
    name: "scans a property, _uuid or _id of one schema as a column, with the transaction's own writes",
    needs: "scanColumn",
    async run(fixture) {
      const { ferry } = await fixture.populate();
      await addManyTowns(fixture);
      const session = await fixture.begin("write");
      await session.add(TOWN, newNode("oak", { size: -4n }));
      await session.store.delete(FERRY, [ferry], signal);
      for (const name of ["_uuid", "_id", "name", "size"]) await assertColumn(session, TOWN, name);
      for (const name of ["_uuid", "length"]) await assertColumn(session, ROAD, name);
      await assertColumn(session, LAKE, "depth");
      await assertColumn(session, FERRY, "_uuid");
    },
  },
  {
    name: "gives the labels of an open graph's elements with each chunk of a column",
    needs: "scanColumn",
    async run(fixture) {
      const session = await openSession(fixture);
      for (const name of ["_uuid", "_id", "rank", "absent"]) await assertColumn(session, DEFAULT_NODE, name);
      for (const name of ["_uuid", "rank"]) await assertColumn(session, DEFAULT_EDGE, name);
    },
  },
  {
    name: "samples whole elements of one schema, and none of an empty one",
    needs: "sample",
    async run(fixture) {
      await fixture.populate();
      const typed = await fixture.begin("read");
      for (const schema of [TOWN, ROAD, DEFAULT_NODE]) await assertSample(typed, schema);
      await typed.transaction.rollback();
      const open = await openSession(fixture);
      for (const schema of [DEFAULT_NODE, DEFAULT_EDGE]) await assertSample(open, schema);
    },
  },
  {
    name: "samples about as many elements as are asked for, from all over a schema",
    needs: "sample",
    async run(fixture) {
      await addManyTowns(fixture);
      const positions = await assertSample(await fixture.begin("read"), TOWN);
      assert.ok(new Set(positions).size >= SAMPLE_SIZE / 2 && positions.length <= 2 * SAMPLE_SIZE);
      const quarters = new Set(positions.map((position) => Math.floor((4 * position) / MANY)));
      assert.deepEqual(quarters, new Set([0, 1, 2, 3]));
    },
  },
];
