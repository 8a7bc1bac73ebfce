import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { Site } from "./site.js";

const site = new Site();
const read = async (name: string, content: string | Uint8Array, options = {}) =>
  (await site.graphOf({ [name]: content }, options)).elements;

test("NetworkX's edge list", async () => {
  const text = String.raw`# A graph
a b {'weight': 4, 'note': "it's {x}\n", 'ok': True, 'at': (1, 2), 'none': None}
b c {}
c a {'weight': np.int64(2)}
`;
  expect(await read("g.edgelist", text)).toMatchObject({
    "a>b default": { weight: 4, note: "it's {x}\n", ok: true, at: [1, 2] },
    "b>c default": {},
    "c>a default": { weight: 2 },
  });
  expect(Object.keys(await read("edges.tsv", "Ann B\tCy\t{}\n"))).toContain("Ann B>Cy default");
  await expect(read("edges.txt", "Ann B Cy {}\n")).rejects.toThrow(/line 1: .*two ends/);
});

describe("a JSON document", () => {
  const nodes = [
    { id: "a", size: 2 },
    { id: "b", size: 5 },
  ];
  const links = [{ source: "a", target: "b", weight: 4 }];
  const apocNodes = nodes.map(({ id, size }) => ({ type: "node", id, labels: [], properties: { size } }));
  const rels = [{ type: "relationship", id: "0", start: { id: "a" }, end: { id: "b" }, properties: { weight: 4 } }];
  const wrapped = (list: object[]) => list.map((data) => ({ data }));

  test.each<[string, object]>([
    ["NetworkX", { directed: true, multigraph: false, graph: {}, nodes, links }],
    ["NetworkX 3.6", { edges: links, nodes }],
    ["APOC", { nodes: apocNodes, rels }],
    ["APOC, by id", { nodes: { a: apocNodes[0], b: apocNodes[1] }, rels: { 0: rels[0] } }],
    ["APOC, as an array", [...apocNodes, ...rels]],
    ["Cytoscape", { elements: { nodes: wrapped(nodes), edges: wrapped(links) } }],
    ["an array", [...nodes, ...links]],
  ])("of %s", async (_, json) => {
    for (const indent of [0, 2]) {
      expect(await read("graph.json", JSON.stringify(json, null, indent))).toEqual({
        "a default": { size: 2 },
        "b default": { size: 5 },
        "a>b default": { weight: 4 },
      });
      expect(site.notes).toEqual([]);
    }
  });

  test("numbers the nodes that have no id, keeps every digit, and says what it leaves out", async () => {
    const text = '{"nodes":[{"n":9007199254740993},{"n":1}],"links":[{"source":1,"target":0}],"groups":[{"a":1}]}';
    expect(await read("g.json", text)).toMatchObject({
      "0 default": { n: { integer: "9007199254740993" } },
      "1>0 default": {},
    });
    expect(site.notes).toEqual([expect.stringContaining('"groups"')]);
  });

  test("may be longer than a chunk, on one line", async () => {
    const many = Array.from({ length: 12_000 }, (_, id) => ({ id }));
    const graph = await site.graphOf({
      "g.json": JSON.stringify({ nodes: many, links: [{ source: 0, target: 11_999 }] }),
    });
    expect(graph.count).toBe(12_001);
  });

  test("is not a line that has a key like one of its own", async () => {
    expect(await read("pages.json", '{"id":1,"links":[{"to":2}]}\n')).toHaveProperty(["1 pages"]);
  });

  test.each([
    ['[\n{"id":1},\n{"name":2}\n]', "line 3: No column identifies"],
    ['[\n{"id":1},\n{"id":,}\n]', "line 3: This is not valid JSON"],
    ['{"nodes":[{"id":1}', "ends before"],
  ])("is refused as %j", async (text, message) => {
    await expect(read("g.json", text)).rejects.toThrow(message);
  });
});

test.each([
  '"_id","_labels","name","since","_start","_end","_type","since"',
  '"_id:id","_labels:label","name","since:long","_start:id","_end:id","_type:label","since:long"',
])("APOC's CSV with the header %s", async (header) => {
  const rows = '"0",":Person:Boss","Mara","1",,,,\n"1",":Person","Otto","",,,,\n,,,,"0","1","KNOWS","2020"\n';
  expect(await read("all.csv", `${header}\n${rows}`, { open: true })).toEqual({
    "0 Person&Boss": { name: "Mara", since: 1 },
    "1 Person": { name: "Otto" },
    "0>1 KNOWS": { since: 2020 },
  });
});

test("yEd's texts", async () => {
  const shape = (text: string) =>
    `<y:GroupNode><y:NodeLabel>${text}<y:LabelModel> </y:LabelModel></y:NodeLabel></y:GroupNode>`;
  const text = `<graphml xmlns:y="y"><key for="all" id="d" yfiles.type="graphics"/><graph>
    <node id="a"><data key="d"><y:ShapeNode><y:NodeLabel>Harbour</y:NodeLabel></y:ShapeNode></data></node>
    <node id="b"><data key="d"><y:Realizers>${shape("Market")}${shape("Folder 1")}</y:Realizers></data></node>
    <edge source="a" target="b"><data key="d"><y:Line><y:EdgeLabel>supplies</y:EdgeLabel></y:Line></data></edge>
  </graph></graphml>`;
  expect(await read("g.graphml", text)).toEqual({
    "a default": { label: "Harbour" },
    "b default": { label: "Market" },
    "a>b default": { label: "supplies" },
  });
});

test.each([
  [String.raw`"say \"hi\", C:\dir\\"`, 'say "hi", C:\\dir\\'],
  [String.raw`"5\""`, '5"'],
  [String.raw`"C:\dir\"`, "C:\\dir\\"],
  [String.raw`"{""a"":""\""""}"`, String.raw`{"a":"\""}`],
])("the quoted field %s", async (field, a) => {
  expect(await read("rows.csv", `id,a\n1,${field}\n2,"b"\n`)).toEqual({ "1 rows": { a }, "2 rows": { a: "b" } });
});

describe("Parquet", () => {
  test("keeps its types, exactly", async () => {
    const optional = { repetition_type: "OPTIONAL" } as const;
    const buffer = parquetWriteBuffer({
      rowGroupSize: 1,
      schema: [
        { name: "root", num_children: 7 },
        { name: "id", type: "INT64", ...optional },
        { name: "name", type: "BYTE_ARRAY", converted_type: "UTF8", ...optional },
        { name: "price", type: "INT64", converted_type: "DECIMAL", precision: 18, scale: 2, ...optional },
        { name: "born", type: "INT32", converted_type: "DATE", ...optional },
        { name: "seen", type: "INT64", converted_type: "TIMESTAMP_MICROS", ...optional },
        { name: "ratio", type: "DOUBLE", ...optional },
        { name: "sizes", converted_type: "LIST", num_children: 1, ...optional },
        { name: "list", repetition_type: "REPEATED", num_children: 1 },
        { name: "element", type: "INT32", ...optional },
      ],
      columnData: [
        { name: "id", data: [9007199254740993n, 2n] },
        { name: "name", data: ["Zoë", null] },
        { name: "price", data: [-999999999999999999n, null] },
        { name: "born", data: [-1, null] },
        { name: "seen", data: [1_000_001n, null] },
        { name: "ratio", data: [2, Number.NaN] },
        { name: "sizes", data: [[1, 2], null] },
      ],
    });
    expect(await read("people.parquet", new Uint8Array(buffer))).toEqual({
      "9007199254740993 people": {
        name: "Zoë",
        price: { decimal: "-9999999999999999.99" },
        born: { date: "1969-12-31" },
        seen: { zonedDatetime: "1970-01-01T00:00:01.000001+00:00" },
        ratio: { float: 2 },
        sizes: [1, 2],
      },
      "2 people": { ratio: { float: "NaN" } },
    });
  });

  test("is known by its content, and refused if it is cut short", async () => {
    const columnData = ["user_id", "friend_id"].map((name, index) => ({ name, data: [index], type: "INT32" as const }));
    const bytes = new Uint8Array(parquetWriteBuffer({ columnData }));
    expect(await read("friends", bytes)).toHaveProperty(["0>1 friends"]);
    await expect(read("friends.parquet", bytes.subarray(0, 30))).rejects.toThrow("cannot be read as Parquet");
  });
});

describe("a report", () => {
  test.each([
    ["id,weight\nname,kg\na,1\nb,2\n", 2, "units"],
    ["id,weight\na,1\nSubtotal,1\nb,2\n", 3, "totals"],
  ])("%j has a note on its odd row", async (text, line, kind) => {
    await read("rows.csv", text);
    expect(site.notes).toEqual([
      expect.stringMatching(`line ${line} looks like a row of ${kind}.*--skip-row rows.csv:${line}`),
    ]);
    expect(await read("rows.csv", text, { skipRow: [`rows.csv:${line}`] })).toEqual({
      "a rows": { weight: 1 },
      "b rows": { weight: 2 },
    });
  });

  test.each([
    ["from,to,length\n,,(km)\na,b,1\n", "line 2, column 1: This looks like a row of units"],
    ["from,to,length\n,,-\na,b,1\n", "line 2, column 1: This looks like a row of units"],
    ["from,to,length\na,b,1\nTotal,,1\n", "line 3, column 2: This looks like a row of totals"],
    ["id,length\na,1\n,1\n", "line 3, column 1: This looks like a row of totals"],
  ])("%j is refused for its odd row", async (text, message) => {
    await expect(read("rows.csv", text)).rejects.toThrow(message);
  });

  test.each([
    ["id,region\n1,NULL\n2,North\n3,\\N\n", String.raw`--null "NULL" --null '\N'`],
    ["id,hired\n1,45292\n2,32936.5\n", "serial numbers"],
    ["id,weight\n1,5 kg\n2,7.5 kg\n", 'line 2 has "5 kg". For numbers'],
    ['{"id":1,"age":"34"}\n', "--type age=double"],
  ])("%j has a note", async (text, note) => {
    await read("rows", text);
    expect(site.notes).toEqual([expect.stringContaining(note)]);
  });
});
