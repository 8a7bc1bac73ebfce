import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { newGraph, withDeclaredSchemas } from "../../src/model/definitions/graphs.js";
import { withChangeLog } from "../../src/storage/adapter/memory-change-log.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { createWriter } from "../../src/storage/writes/create-writer.js";
import { STORES } from "../support/stores.js";

const signal = new AbortController().signal;

const HARBOURS = {
  schemas: [
    {
      element: "node",
      name: "port",
      properties: [
        { name: "berth", type: { kind: "int32" }, constraints: ["unique"] },
        { name: "note", type: { kind: "string" } },
      ],
    },
    { element: "node", name: "buoy", properties: [] },
    { element: "edge", name: "ferry", properties: [{ name: "fare", type: { kind: "double" } }] },
  ],
  edgeKey: [{ name: "line" }],
} as const;

const draft = (label, properties) => ({ labels: [label], properties: new Map(Object.entries(properties)) });
const port = (_id, properties = {}) => draft("port", { _id, ...properties });
const ferry = (_from, _to, line, properties = {}) => draft("ferry", { _from, _to, line, ...properties });
const setBerth = ({ uuid }, value) => ({ uuid, edits: [{ kind: "setProperty", name: "berth", value }] });
const plain = (record) => Object.fromEntries([...record.properties].filter(([, value]) => value !== null));

describe.each(STORES.slice(0, 2))("the writer on $name", (store) => {
  let adapter: ReturnType<typeof withChangeLog>;
  beforeAll(async () => {
    adapter = withChangeLog(await store.open());
  });
  afterAll(() => adapter.close());

  let graphs = 0;
  async function harbours() {
    const name = `harbours${graphs++}`;
    const graph = await transact(adapter, { access: "exclusive", graph: name }, signal, async (transaction) => {
      const definition = withDeclaredSchemas(newGraph(await transaction.newGraphId(signal), name), HARBOURS);
      await transaction.saveGraph(definition, signal);
      return definition;
    });
    const write = (work) =>
      transact(adapter, { access: "write", graph: name }, signal, async (transaction) => {
        const writer = createWriter(transaction, graph, adapter.changeLog, signal);
        const result = await work(writer);
        await writer.finish();
        return result;
      });
    const insert = (kind, drafts, mode = "insert") => write((writer) => writer.insert(kind, drafts, mode));
    const [oslo, kiel] = await insert("node", [port("oslo", { berth: 1n, note: "ice" }), port("kiel", { berth: 2n })]);
    return { graph, write, insert, oslo, kiel };
  }

  test("returns records in the order of the drafts, across schemas, with distinct generated ids", async () => {
    const { insert } = await harbours();
    const nodes = await insert("node", [draft("buoy", {}), port("riga"), draft("buoy", {})]);
    expect(nodes[1].id).toBe("riga");
    expect(new Set(nodes.map(({ id }) => id)).size).toBe(3);
    expect(new Set(nodes.map(({ uuid }) => uuid)).size).toBe(3);
  });

  test("applies drafts with the same _id to one node, in order", async () => {
    const { insert, oslo } = await harbours();
    const drafts = [port("riga", { berth: 7n }), port("oslo", { note: null }), port("riga", { note: "fog" })];
    const [first, updated, again] = await insert("node", drafts, "upsert");
    expect(again.uuid).toBe(first.uuid);
    expect(plain(again)).toEqual({ berth: 7n, note: "fog" });
    expect([updated.uuid, plain(updated)]).toEqual([oslo.uuid, { berth: 1n }]);

    const [overwritten] = await insert("node", [port("riga", { note: "sun" })], "overwrite");
    expect([overwritten.uuid, plain(overwritten)]).toEqual([first.uuid, { note: "sun" }]);
  });

  test("lets two nodes swap a unique value in one statement", async () => {
    const { write, oslo, kiel } = await harbours();
    await expect(write((writer) => writer.update("node", [setBerth(oslo, 2n)]))).rejects.toThrow("port.berth = 2");
    const swapped = await write(async (writer) => [
      ...(await writer.update("node", [setBerth(oslo, 2n)])),
      ...(await writer.update("node", [setBerth(kiel, 1n)])),
    ]);
    expect(swapped.map((node) => plain(node).berth)).toEqual([2n, 1n]);
  });

  test("finds an edge by its key, and keeps its ends and schema", async () => {
    const { insert } = await harbours();
    const [edge] = await insert("edge", [ferry("oslo", "kiel", "F1", { fare: 40n })]);
    const [same] = await insert("edge", [ferry("oslo", "kiel", "F1")], "upsert");
    expect([same.uuid, plain(same)]).toEqual([edge.uuid, { line: "F1", fare: 40 }]);
    await expect(insert("edge", [ferry("kiel", "oslo", "F1")], "upsert")).rejects.toThrow("ends cannot change");
    const elsewhere = draft("default", { _from: "oslo", _to: "kiel", line: "F1" });
    await expect(insert("edge", [elsewhere], "overwrite")).rejects.toThrow("has the schema ferry");
    await expect(insert("edge", [elsewhere])).rejects.toThrow("two edges have");
  });

  test("refuses by name what would break the graph", async () => {
    const { insert, kiel } = await harbours();
    const refusals = [
      ["node", [draft("buoy", { _id: "oslo" })], '"oslo" belongs to another node'],
      ["node", [port("riga"), port("riga")], '"riga" belongs to another node'],
      ["node", [port("é".repeat(65))], "1 to 128 bytes"],
      ["node", [port("riga", { _uuid: 4n })], "_uuid cannot be set"],
      ["node", [port("riga", { bert: 4n })], 'Did you mean "berth"?'],
      ["node", [port("riga", { berth: "deep" })], 'property "berth"'],
      ["edge", [ferry("oslo", "riga", "F1")], '_to names no node: none has the _id "riga"'],
      ["edge", [ferry("oslo", null, "F1")], "needs _to or _to_uuid"],
      ["edge", [ferry("oslo", "kiel", null)], "ferry.line is null"],
      ["edge", [ferry("oslo", "kiel", "F1", { _from_uuid: String(kiel.uuid) })], "two different nodes"],
    ];
    for (const [kind, drafts, message] of refusals) await expect(insert(kind, drafts)).rejects.toThrow(message);
  });

  test("deletes a connected node only with its edges", async () => {
    const { write, insert, oslo } = await harbours();
    const edges = await insert("edge", [ferry("oslo", "oslo", "F1"), ferry("kiel", "oslo", "F2")]);
    const [loop, crossing] = edges.map(({ uuid }) => uuid);
    await expect(write((writer) => writer.delete([oslo.uuid], [loop], false))).rejects.toThrow(
      '"oslo" still has edges',
    );
    const deleted = await write((writer) => writer.delete([oslo.uuid, oslo.uuid], [loop, crossing], false));
    expect([deleted.nodes.length, deleted.edges.length]).toEqual([1, 2]);
  });

  test("attaches no edge to a node that the same statement deleted", async () => {
    const { write, oslo, kiel } = await harbours();
    const edge = { ...draft("ferry", { line: "F1" }), ends: { from: oslo.uuid, to: kiel.uuid } };
    const attempt = write(async (writer) => {
      await writer.delete([kiel.uuid], [], false);
      await writer.insert("edge", [edge], "insert");
    });
    await expect(attempt).rejects.toThrow("_to names no node");
  });

  test("logs a detached edge, with the _ids of its ends, before its node", async () => {
    const { graph, write, insert, oslo } = await harbours();
    await insert("edge", [ferry("kiel", "oslo", "F1")]);
    const read = (work) => transact(adapter, { access: "read" }, signal, work);
    const cursor = await read((transaction) => adapter.changeLog.position(transaction, graph.id, signal));
    await write((writer) => writer.delete([oslo.uuid], [], true));
    const page = await read((transaction) => adapter.changeLog.read(transaction, graph.id, cursor, 10, signal));
    expect(page.entries.map(({ change }) => change)).toMatchObject([
      { kind: "edge", ends: { from: "kiel", to: "oslo" } },
      { kind: "node", before: { id: "oslo" } },
    ]);
  });
});
