import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { projectionNamed } from "../../src/database/projections/stored-projection.js";
import { addProperty } from "../../src/model/definitions/properties.js";
import { SnapshotReader } from "../../src/storage/snapshot/reader.js";
import { toPlain } from "../algorithms/harness.js";
import { STORES } from "../support/stores.js";
import { Site, signal } from "./site.js";

describe.each(STORES.slice(0, 2))("on $name", ({ open }) => {
  let site: Site;
  const components = async (projection?: string, on = site) =>
    (await on.rows("wcc", projection ? { projection } : {}, "stats"))[0].community_count;

  beforeAll(async () => {
    site = await Site.open(await open());
    await site.access("exclusive", ({ transaction, graph }) => {
      const weighted = addProperty(graph, { kind: "edge", id: 0 }, { name: "toll", type: { kind: "int32" } });
      return transaction.saveGraph(
        addProperty(weighted, { kind: "node", id: 0 }, { name: "note", type: { kind: "string" } }),
        signal,
      );
    });
    await site.insert("node", [{ _id: "a", note: "first" }, { _id: "b" }, { _id: "=c,d" }]);
    await site.insert("edge", [
      { _from: "a", _to: "b", toll: 4 },
      { _from: "b", _to: "b" },
    ]);
  });
  afterAll(async () => {
    await site.close();
    await site.adapter.close();
  });

  it("writes files in which every _id stays text, and keeps the statistics", async () => {
    const { job } = await site.write("wcc", {}, { file: { filename: "all.csv", filename_num: "sizes" } });
    expect(job?.result).toEqual({ community_count: 2 });
    expect(await site.file(job?.id, "all.csv")).toBe(`_id,community_id\na,0\nb,0\n"'=c,d",2\n`);
    expect(await site.file(job?.id, "sizes")).toBe("community_id,count\n0,2\n2,1\n");
  });

  it("creates the property of a writeback, and gives nodes without a result zero", async () => {
    await site.write("degree", { ids: ["a"], edge_schema_property: "toll" }, { db: { property: "paid" } });
    expect(await site.stored("paid")).toEqual({ a: 4, b: 0, "=c,d": 0 });
    expect(await site.stored("note")).toEqual({ a: "first", b: null, "=c,d": null });
  });

  it.each([
    ["degree", { db: { property: "note" } }, /"note" of default is string, but the results are double/],
    ["degree", { stats: {} }, /degree has no stats writeback/],
    ["bipartite", { db: { property: "side" } }, /bipartite has no database writeback/],
    ["degree", { file: { filename: "../up" } }, /not a file name/],
    ["degree", { file: { filenme: "x" } }, /Did you mean "filename"/],
    ["degre", {}, /Did you mean "degree"/],
  ])("refuses %s into %j", async (algorithm, destination, message) => {
    await expect(site.write(algorithm, {}, destination)).rejects.toThrow(message);
  });

  it("changes no node when a writeback fails after it has begun", async () => {
    await site.access("exclusive", ({ transaction, graph }) => {
      const unique = { name: "rank", type: { kind: "double" }, constraints: ["unique"] } as const;
      return transaction.saveGraph(addProperty(graph, { kind: "node", id: 0 }, unique), signal);
    });
    await expect(site.write("degree", { ids: ["a"] }, { db: { property: "rank" } })).rejects.toThrow(/failed.*rank/);
    expect(await site.stored("rank")).toEqual({ a: null, b: null, "=c,d": null });
  });

  it("lists an algorithm with its writebacks and parameters", async () => {
    const { table } = await site.command({ kind: "showAlgorithms", name: "WCC" });
    const [name, , writebacks, , { parameters }] = toPlain(table?.rows[0] ?? []);
    expect([name, writebacks]).toEqual(["connected_component", ["file", "db", "stats"]]);
    expect(parameters[0]).toMatchObject({ name: "cc_type", default: 1, range: "1, 2" });
  });

  it("reads the older spelling of a call", async () => {
    const older = { params: { cc_type: 2, order: "desc", limit: 1 }, return_params: { stream: { mode: 2 } } };
    expect(await site.rows("connected_component", older, "run")).toEqual([{ community_id: 0, count: 1 }]);
  });

  it("holds only what was asked for", async () => {
    await site.project("lean", { nodes: { default: [] }, edges: { "*": [] }, direction: "in", load_id: false });
    const degrees = await site.rows("degree", { projection: "lean" });
    expect(degrees.map((row: { degree_centrality: number }) => row.degree_centrality)).toEqual([0, 2, 0]);
    await expect(site.rows("degree", { projection: "lean", edge_schema_property: "toll" })).rejects.toThrow('"toll"');
    await expect(site.rows("degree", { projection: "lean", return_id_uuid: "id" })).rejects.toThrow("load_id");
    await expect(site.project("lean")).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
    await expect(site.project("typo", { edges: { default: ["tol"] } })).rejects.toThrow('Did you mean "toll"');
  });

  it("reads back the same records as the store", async () => {
    await site.project("whole");
    await site.access("read", async ({ transaction, graph }) => {
      const { snapshot } = await site.analytics.projections.named(projectionNamed(graph, "whole"), {
        transaction,
        graph,
        signal,
      });
      const readers = [new SnapshotReader(snapshot), transaction.graph(graph)];
      const [projected, stored] = await Promise.all(
        readers.map(async (reader) => {
          const nodes = await reader.fetchByIds(["a", "nobody"], ["note"], signal);
          const edges = [];
          const request = { nodes: [1], direction: "out", schemaIds: [0], selection: "all" } as const;
          for await (const batch of reader.expand(request, signal)) edges.push(...batch);
          return {
            nodes: nodes.map(({ id, properties }) => [id, properties.get("note")]),
            edges,
            fetched: await reader.fetch("edge", [1, 99], "all", signal),
          };
        }),
      );
      expect(projected?.edges).toHaveLength(1);
      expect(projected).toEqual(stored);
    });
  });

  it("reuses the arrays of an unchanged graph, and never keeps uncommitted writes", async () => {
    const current = () => site.access("read", (access) => site.analytics.projections.current([], access));
    const [first, second] = await Promise.all([current(), current()]);
    expect(second).toBe(first);
    const undone = site.access("exclusive", async (access) => {
      await site.insertIn(access, "node", [{ _id: "ghost" }]);
      expect(await site.rowsIn(access, "wcc", {}, "stats")).toEqual([{ community_count: 3 }]);
      throw new Error("undo");
    });
    await expect(undone).rejects.toThrow("undo");
    expect(await current()).toBe(first);
  });

  it("keeps a static projection still, follows writes otherwise, and loads again on another gateway", async () => {
    await site.project("still");
    await site.project("moving", { update: "sync" });
    await site.insert("node", [{ _id: "late" }]);
    expect([await components("still"), await components("moving"), await components()]).toEqual([2, 3, 3]);
    const restarted = new Site(site.adapter);
    expect(await components("still", restarted)).toBe(3);
    await site.command({ kind: "dropProjection", name: "still" });
    await expect(components("still", restarted)).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
    await restarted.close();
  });

  it("refuses a projection over the budget with its size, and stores nothing", async () => {
    const small = new Site(site.adapter, { memoryBudget: 100 });
    await expect(small.project("large")).rejects.toThrow(/needs about \d+ bytes, but only 100 bytes/);
    const { table } = await small.command({ kind: "showProjections", spelling: "projection" });
    expect(table?.rows.map(([name]) => name)).not.toContain("large");
    await small.close();
  });
});
