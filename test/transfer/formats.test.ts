import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { type Files, Site, saved } from "./site.js";

const site = new Site();

const GRAPHML = `<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="labelV" for="node" attr.name="labelV" attr.type="string"/>
  <key id="n" for="node" attr.name="name" attr.type="string"/>
  <key id="a" for="node" attr.name="age" attr.type="int"><default>5</default></key>
  <key id="w" for="edge" attr.name="weight" attr.type="float"/>
  <graph edgedefault="directed">
    <edge source="a" target="b" label="knows"><data key="w"> 0.1 </data></edge>
    <node id="a"><data key="labelV">people</data><data key="n"><![CDATA[A]]>nn</data><data key="a">34</data></node>
    <node id="b" labels=":people"><data key="n">Bo</data></node>
  </graph>
</graphml>`;

const SAME_GRAPH: Record<string, Files> = {
  "plain CSV": { "knows.csv": "source,target,weight\na,b,0.1\n", "people.csv": "id,name,age\na,Ann,34\nb,Bo,5\n" },
  "plain TSV": { "people.tsv": "Id\tname\tage\na\tAnn\t34\nb\tBo\t5\n", "knows.tsv": "From\tTo\tweight\na\tb\t0.1\n" },
  Gremlin: {
    "n.csv": "~id,~label,name,age:Long\na,people,Ann,34\nb,people,Bo,5\n",
    "e.csv": "~id,~from,~to,~label,weight:double\n9,a,b,knows,0.1\n",
  },
  Neo4j: {
    "n.csv": ":ID,name,age:long,x:IGNORE,:LABEL\na,Ann,34,1,people\nb,Bo,5,2,people\n",
    "e.csv": ":START_ID,weight:float,:END_ID,:TYPE\na,0.1,b,knows\n",
  },
  Ultipa: {
    "people.csv": "_id,_uuid,name:string,age\na,1,Ann,34\nb,2,Bo,5\n",
    "knows.csv": "_from,_to,weight\na,b,0.1\n",
  },
  "JSON Lines": {
    "knows.jsonl": '{"from":"a","to":"b","weight":0.1}\n',
    "people.ndjson": '{"id":"a","name":"Ann","age":34}\r\n\r\n{"age":5,"name":"Bo","id":"b","none":null}',
  },
  "APOC's JSON": {
    all: [
      '{"type":"node","id":"a","labels":["people"],"properties":{"name":"Ann","age":34}}',
      '{"type":"relationship","id":"0","label":"knows","properties":{"weight":0.1},"start":{"id":"a"},"end":{"id":"b"}}',
      '{"type":"node","id":"b","labels":["people"],"properties":{"name":"Bo","age":5}}',
    ].join("\n"),
  },
  GraphML: { "g.graphml": GRAPHML },
};

describe.each(Object.entries(SAME_GRAPH))("%s", (_, files) => {
  const gzipped = Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.gz`, gzipSync(text)]));
  test.each([files, gzipped])("needs no flags, %#", async (given) => {
    expect(await site.graphOf(given)).toEqual({
      types: { people: { name: "string", age: "int64" }, knows: { weight: "double" } },
      count: 3,
      elements: {
        "a people": { name: "Ann", age: 34 },
        "b people": { name: "Bo", age: 5 },
        "a>b knows": { weight: { float: 0.1 } },
      },
    });
  });
});

test("Gremlin's names, types and cardinalities", async () => {
  const { types, elements } = await site.graphOf({
    "a.csv": "~ID, a ,c:Int[],d:String(set)[],e\\:f:Date(single)\nx,7,1;2,p\\;q;r;r,\n",
  });
  expect(types.default).toEqual({ a: "string", c: "int32[]", d: "set(string)", "e:f": "datetime" });
  expect(elements["x default"]).toEqual({ a: "7", c: [1, 2], d: ["p;q", "r"] });
});

test("Neo4j's id spaces, header files, points and several labels", async () => {
  const [header, part, films, roles] = saved({
    header: "code:ID(Actor),:LABEL,home:point{crs:WGS-84}\n",
    part: '1,Actor;Star,"{latitude:1.5, longitude:2}"\n',
    films: ":ID(Film)\n1\n",
    roles: ":START_ID(Actor),:END_ID(Film)\n1,1\n",
  });
  const request = { graph: "films", nodes: [`${header},${part}`, `Film=${films}`], edges: [`PLAYS=${roles}`] };
  await expect(site.import(request)).rejects.toThrow(/part, line 1, column 2: .*--open/);
  await site.import({ ...request, open: true });
  expect((await site.contents("films")).elements).toEqual({
    "Actor:1 Actor&Star": { code: "1", home: { point: [1.5, 2] } },
    "Film:1 Film": {},
    "Actor:1>Film:1 PLAYS": {},
  });
});

test("flags name the columns, and a slip in one is refused", async () => {
  const files = { "staff.csv": "Mail,Kind,zip\na@x,Boss,1\n", "calls.csv": "id,caller,callee\n7,a@x,a@x\n" };
  const options = {
    id: ["mail"],
    source: ["caller"],
    target: ["callee"],
    labelColumn: ["kind"],
    types: { zip: "string" },
  };
  expect((await site.graphOf(files, options)).elements).toEqual({
    "a@x Boss": { Mail: "a@x", zip: "1" },
    "a@x>a@x calls": { id: 7 },
  });
  await expect(site.graphOf(files, { ...options, ignore: ["zipp"] })).rejects.toThrow('Did you mean "zip"?');
});

test("files of one schema agree on types, and a column finds its property in another case", async () => {
  const [first, second] = saved({ "a.csv": "id,size,Name\n1,1,a\n", "b.csv": "id,size,name\n2,2.5,b\n" });
  await site.import({ graph: "parts", nodes: [`Town=${first}`, `Town=${second}`] });
  expect((await site.contents("parts")).types).toEqual({ Town: { size: "double", Name: "string" } });
});

test("text that looks like another type stays as it is in a property that holds text", async () => {
  await site.rows("default", "CREATE GRAPH kept { NODE people ({a STRING, b STRING}) }");
  await site.import({ graph: "kept", files: saved({ "people.csv": "id;a;b\n1;yes;1,50\n2;no;2,5\n" }) });
  expect((await site.contents("kept")).elements["1 people"]).toEqual({ a: "yes", b: "1,50" });
});

describe("an edge list", () => {
  test.each([
    ["edges.txt", '# A "graph"\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n\n% end\n'],
    ["edges", "1  2\r\n 2 3\r\n"],
    ["edges.csv", "1,2\n2,3\n"],
    ["edges.csv", "src,dst\n1,2\n2,3\n"],
  ])("makes its nodes, from %s %j", async (name, text) => {
    const { elements } = await site.graphOf({ [name]: text });
    expect(Object.keys(elements).sort()).toEqual(["1 default", "1>2 default", "2 default", "2>3 default", "3 default"]);
  });

  test.each(["1 2 2.5\n", "1;2;2,5\n", "1 2 2,5\n"])("takes the third number of %j as the weight", async (text) => {
    expect((await site.graphOf({ "roads.txt": text })).elements["1>2 roads"]).toEqual({
      weight: { float: 2.5 },
    });
  });

  test.each([
    ["caller,callee\n1,2\n", "--source and --target"],
    ["caller,callee\nann,bo\nbo,cy\n", "--source and --target"],
    ["1 2 3 4\n", "--columns"],
  ])("does not guess at %j", async (text, message) => {
    await expect(site.graphOf({ "calls.csv": text })).rejects.toThrow(message);
  });
});

test("JSON keeps every digit, and nested values", async () => {
  const lines = [
    '{"id":1,"big":9007199254740993,"tags":["a"],"at":"2024-01-31","code":"12","more":{"k":[1.0]},"mixed":1}',
    '{"id":2,"big":1,"tags":[],"mixed":[true]}',
  ].join("\n");
  const { types, elements } = await site.graphOf({ "rows.jsonl": lines });
  expect(types.rows).toEqual({
    big: "int64",
    tags: "string[]",
    at: "date",
    code: "string",
    more: "record",
    mixed: "text",
  });
  expect(elements["1 rows"]).toMatchObject({
    big: { integer: "9007199254740993" },
    more: { record: [["k", [{ float: 1 }]]] },
    mixed: "1",
  });
  expect((await site.graphOf({ "rows.jsonl": lines }, { open: true })).elements["2 rows"]?.mixed).toEqual([true]);
});

test("GraphML is read in the encoding that it declares, and says what it leaves out", async () => {
  const text = `<?xml version="1.0" encoding="windows-1252"?><graphml><key id="g" for="node" yfiles.type="nodegraphics"/>
    <graph edgedefault="undirected"><node id="é"><data key="g"><y:Shape><node/></y:Shape></data></node></graph></graphml>`;
  expect((await site.graphOf({ "a.xml": Buffer.from(text, "latin1") })).elements).toEqual({ "é default": {} });
  expect(site.notes).toEqual([expect.stringContaining("undirected"), expect.stringContaining("drawings")]);
});

test.each([
  ["a.jsonl", '{"id":1}\n{"id":2,}\n', "line 2: This is not valid JSON"],
  ["a.jsonl", '{"id":1}\n{"name":2}\n', "line 2: No column identifies"],
  ["a.jsonl", '{"id":1,"a":"\\u0000"}\n', "U+0000"],
  ["a.jsonl", '{"id":1,"a":{"b":"\\ud800"}}\n', "half of a surrogate pair"],
  ["a.jsonl", `{"id":1,"a":${"[".repeat(100_000)}}`, "nested too deeply"],
  ["a.jsonl", '{"_graph":{"schemas":1}}\n', "description of the graph"],
  ["a.graphml", GRAPHML.slice(0, -30), "not well-formed XML"],
  ["a.graphml", GRAPHML.replace(">34<", ">many<"), 'line 9: Invalid value for the property "age"'],
  ["a.graphml", GRAPHML.replace('target="b"', 'target="z"'), "line 8: The edge's _to names no node"],
  ["a.graphml", '<!DOCTYPE g [<!ENTITY e "x">]><graphml><node id="&e;"/></graphml>', "undefined entity"],
  ["a.graphml", "<graphml><hyperedge/></graphml>", "hyperedges"],
  ["a.xml", "<gexf/>", "not GraphML"],
])("refuses fault %# in %s", async (name, text, message) => {
  await expect(site.graphOf({ [name]: text })).rejects.toThrow(message);
});
