import { describe, expect, test } from "vitest";
import { transact } from "../../src/storage/adapter/transact.js";
import { scratchFile } from "../support/scratch.js";
import { Site, signal, WAYS } from "./site.js";

const TOWNS =
  "~id,~label,name,size:int,depth:double,unused:bool\nash,Town,Ash,120,,\nelm,Town,Elm,,,\nmere,Lake,Mere,,4.5,\n";
const ROADS = "~id,~from,~to,~label,km:long\n1,ash,elm,Road,9007199254740993\n2,elm,mere,Path,\n";

describe.each(WAYS)("importing $name", (way) => {
  const site = new Site(way);
  const load = (graph: string, nodes: string[], edges: string[] = []) =>
    site.import({
      graph,
      nodes: nodes.map((text, index) => scratchFile(`nodes${index}.csv`, text)),
      edges: edges.map((text, index) => scratchFile(`edges${index}.csv`, text)),
    });
  const rows = site.rows.bind(site);
  const definition = site.definition.bind(site);

  test("creates the graph, and gives each schema the columns that it uses", async () => {
    expect(await load("fresh", [TOWNS], [ROADS])).toMatchObject({ nodes: 3, edges: 2 });
    expect(await rows("fresh", "MATCH (a)-[r:Road]->(b) RETURN a.size, r.km, b.name")).toEqual([
      [120, "9007199254740993", "Elm"],
    ]);
    const schemas = (await definition("fresh"))?.schemas.filter(({ name }) => name !== "default");
    expect(schemas?.map(({ name, properties }) => [name, ...properties.map((property) => property.name)])).toEqual([
      ["Town", "name", "size", "unused"],
      ["Lake", "name", "depth", "unused"],
      ["Road", "km"],
      ["Path"],
    ]);
  });

  test("adds to a graph, keeps its types, and logs one marker", async () => {
    await load("grown", [TOWNS]);
    const { adapter } = site.database.services;
    const id = (await definition("grown"))?.id ?? -1;
    const cursor = await transact(adapter, { access: "read" }, signal, (t) =>
      adapter.changeLog.position(t, id, signal),
    );
    await load("grown", ["~id,~label,size,tags:string[]\noak,Town,7,a;b\n"], ["~from,~to\noak,ash\n"]);
    expect(await rows("grown", "MATCH (a)->(b) RETURN a.size, a.tags, b._id")).toEqual([[7, ["a", "b"], "ash"]]);
    const page = await transact(adapter, { access: "read" }, signal, (t) =>
      adapter.changeLog.read(t, id, cursor, 10, signal),
    );
    expect(page.entries.map(({ change }) => change)).toEqual([{ type: "bulk", reason: "load" }]);
  });

  test("grows a schema in a later batch", async () => {
    const many = Array.from({ length: 3000 }, (_, index) => `n${index},Town,${"x".repeat(100)},\n`).join("");
    await load("late", [`~id,~label,name,born:date\n${many}last,Town,Last,2020-02-03T04:05:06Z\n`]);
    expect(await rows("late", "MATCH (t:Town) RETURN count(t), max(t.born)")).toEqual([[3001, "2020-02-03T04:05:06"]]);
  });

  test("adds a schema to a graph that has many nodes, after a row that is set aside", async () => {
    const many = Array.from({ length: 3000 }, (_, index) => `${index},Town\n`).join("");
    await load("wider", [`~id,~label\n${many}`]);
    const [nodes, badRows] = [
      [scratchFile("lakes.csv", "~id,~label\n7,Lake\nmere,Lake\n")],
      scratchFile("bad.jsonl", ""),
    ];
    expect(await site.import({ graph: "wider", nodes, badRows })).toMatchObject({ nodes: 1, badRows: 1 });
    expect(await rows("wider", "MATCH (n:Lake) RETURN n._id")).toEqual([["mere"]]);
  });

  test("keeps every label in an open graph", async () => {
    await rows("default", "CREATE GRAPH loose ANY");
    await load("loose", ["~id,~label,size:int\nash,Town;Port,3\nelm,Town,4\n"]);
    expect(await rows("loose", "MATCH (n:Town&Port) RETURN n.size")).toEqual([[3]]);
  });

  test.each([
    [[`${TOWNS}oak,Town,Oak,many,,\n`], [], /nodes0.csv, line 5, column 4: .*"size"/],
    [[TOWNS, "name,~id\nx,yew\ny,elm\n"], [], /nodes1.csv, line 3, column 2: The _id .elm. belongs to another/],
    [["~id,name\n,x\n"], [], /line 2, column 1: An _id must have/],
    [["~id,~label\nx,Town;Port\n"], [], /line 2, column 2: .*exactly one schema/],
    [[TOWNS], [`${ROADS}3,ash,yew,Road,1\n`], /edges0.csv, line 4, column 3: The edge's _to names no node/],
    [[TOWNS], [`${ROADS}3,"ash\n`], /edges0.csv, line 4, column 2: A quote is opened/],
  ])("names the place of fault %#, and leaves nothing", async (nodes, edges, message) => {
    await expect(load("faulty", nodes, edges)).rejects.toThrow(message);
    expect(await definition("faulty")).toBeUndefined();
  });

  test("reports an early fault in a long file", async () => {
    const rest = `n,${"1".repeat(200)}\n`.repeat(20_000);
    await expect(load("long", [`~id,size:int\nfirst,x\n${rest}`])).rejects.toThrow("line 2, column 2");
  });

  test("holds rows to the graph's constraints", async () => {
    await rows("default", "CREATE GRAPH strict { NODE Town ({name STRING NOT NULL UNIQUE}) }");
    await load("strict", ["~id,~label,name\nash,Town,Ash\n"]);
    const header = "~id,~label,name\nelm,Town,Elm\noak,Town,Oak\n";
    await expect(load("strict", [`${header}x,Town,Ash\n`])).rejects.toThrow(/line 4, column 3: .*two nodes have/);
    await expect(load("strict", [`${header}x,Town,\n`])).rejects.toThrow(/line 4, column 3: .*is null/);
    expect(await rows("strict", "MATCH (n) RETURN n._id")).toEqual([["ash"]]);
  });

  test.runIf(way.remote).each(['{"kind":"node"}\n"end"\n', "{\n", ""])("refuses the body %j", async (body) => {
    const headers = { "content-type": "application/x-ndjson" };
    const response = await fetch(new URL("/import/cut", site.gateway.url), { method: "POST", headers, body });
    expect(response.status).toBe(400);
    expect(await definition("cut")).toBeUndefined();
  });
});
