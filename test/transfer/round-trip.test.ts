import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { newGraph } from "../../src/model/definitions/graphs.js";
import { addSchema } from "../../src/model/definitions/schemas.js";
import { fitToProperty } from "../../src/model/values/coerce.js";
import { parseType, toPropertyType } from "../../src/model/values/type-name.js";
import { Point, Point3d, type Value } from "../../src/model/values/value.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { scratchDirectory } from "../support/scratch.js";
import { record, typed } from "../values/samples.js";
import { Site, signal, WAYS } from "./site.js";

const TEXTS = [
  ...["", " ", "'", "''", "'=1", "'tis", "=1+1", "+1", "-1", "@cmd", "\tx", " both ", "007", "1.5", "true", "null"],
  ...[
    "2024-01-31",
    'a,b;"c"',
    "\r",
    "a\r\nb\n",
    "\u0001\u001b\u0085\u2028\ufffe",
    "_x0041_",
    "_x0041\u0001",
    "<a>&amp;]]>",
  ],
  ...["e\u0301", "😀", "\ufeffx", "\ufffd", "[1]", '{"$date":"x"}', "\\N", "a\\;b\\", "#c"],
];
const NESTED = record({
  b: [1n, 1, -0, Number.NaN, null],
  a: typed("date", "2024-02-29"),
  d: typed("decimal(5,2)", "1.5"),
});
const AWKWARD_KEYS = [
  new Map([["$date", "2024-01-01"]]),
  new Map<string, Value>([
    ["2", 1n],
    ["1", 2n],
    ["__proto__", 3n],
  ]),
];

const VALUES: Record<string, Value[]> = {
  int32: [0n, -(2n ** 31n)],
  uint32: [2n ** 32n - 1n],
  int64: [-(2n ** 63n), 2n ** 53n + 1n],
  uint64: [2n ** 64n - 1n],
  float: [1.1, -0, Number.NaN],
  double: [1, -0, -1.5, 1e21, 1e20, 5e-324, 0.1 + 0.2, Number.NaN, Number.NEGATIVE_INFINITY, 1.234],
  "decimal(40,10)": ["-12345678901234567890.0123456789", "1.5"],
  "decimal(5,0)": ["12"],
  string: TEXTS,
  text: ["", "long\n".repeat(60_000)],
  bool: [true, false],
  date: ["2024-02-29", "-0044-03-15", "0001-01-01"],
  "local time": ["23:59:59.000000001", "00:00"],
  "zoned time": ["00:30-01:00"],
  "local datetime": ["2024-02-29T01:02:03.123456789"],
  "zoned datetime": ["2024-02-29T01:00+05:45", "-0044-03-15T12:00:00.000000001-09:30"],
  datetime: ["2024-02-29T01:02:03.123456"],
  timestamp: ["2024-02-29T01:02:03Z"],
  "duration(year to month)": ["-P1Y2M"],
  "duration(day to second)": ["P1DT0.5S", "PT0S"],
  point: [new Point(-0, 1e-7)],
  point3d: [new Point3d(1, 2.5, -3)],
  blob: [new Uint8Array(), new Uint8Array([0, 255, 251])],
  record: [new Map(), NESTED, ...AWKWARD_KEYS],
  "list<string>": [[], TEXTS, [null, ""]],
  "list<int64>": [[2n ** 63n - 1n, null]],
  "list<double>": [[1, -0, Number.NaN]],
  "list<blob>": [[new Uint8Array([1]), new Uint8Array()]],
  "list<date>": [["2024-01-31"]],
  "list<record>": [[NESTED]],
  "set<int32>": [[2n, 1n]],
};
const PROPERTIES = Object.keys(VALUES).map((name) => ({ name, type: toPropertyType(parseType(name)) }));
const SAMPLES = PROPERTIES.flatMap(({ name, type }) =>
  (VALUES[name] ?? []).map((value) => [name, fitToProperty(value, type, name)] as const),
);
const ODD_NAMES = ["=sum", " a:b\\", "id", "source", "target", "label", "labels", "constructor", "Name", "name", 'q"<'];
const LABELS = [[], ["A"], ["B", "A"], ["a;b", "c\\"], [":x"], ["=1", " y "], ['["z"]']];
const IDS = ["=id", " id ", "-1", "'", 'a,"b"\n', "_x0041_\u0001"];

/** Written with the adapter, so that the test does not rest on the import that it checks. */
function build(site: Site, name: string, open: boolean) {
  return transact(site.database.services.adapter, { access: "exclusive", graph: name }, signal, async (transaction) => {
    let graph = newGraph(await transaction.newGraphId(signal), name, { open, description: "Of <all> kinds" });
    const properties = [...PROPERTIES, ...ODD_NAMES.map((odd) => ({ name: odd, type: { kind: "string" as const } }))];
    if (!open) {
      graph = addSchema(graph, { element: "node", name: "../All; kinds", description: "Every type", properties });
      graph = addSchema(graph, { element: "edge", name: "Link", properties });
      const secret = { name: "string", type: { kind: "int32" as const }, encryption: "AES128", description: "Hidden" };
      graph = addSchema(graph, { element: "node", name: "Unused", properties: [secret] });
    }
    await transaction.saveGraph(graph, signal);
    const store = transaction.graph(transaction.catalog.graphs.find(({ id }) => id === graph.id) ?? graph);
    const schema = (kind: string) => graph.schemas.filter((each) => each.kind === kind)[open ? 0 : 1] as never;
    const contents = [
      ...SAMPLES.map(
        ([property, value]) =>
          new Map(
            open
              ? [
                  [property, value],
                  ["mixed", value],
                ]
              : [[property, value]],
          ),
      ),
      new Map(ODD_NAMES.map((odd) => [odd, odd])),
      new Map(),
    ].map((values, index) => ({ labels: open ? (LABELS[index % LABELS.length] ?? []) : [], properties: values }));
    const nodes = contents.map((content, index) => ({ id: IDS[index] ?? `n${index}`, ...content }));
    const uuids = await store.insert<"node">(schema("node"), nodes, signal);
    const edges = contents.map((content, index) => ({ from: uuids[index] ?? 0, to: uuids[0] ?? 0, ...content }));
    await store.insert<"edge">(schema("edge"), edges, signal);
  });
}

// Both adapters, and both ways to reach one.
describe.each(WAYS.slice(1, 3))("a round trip $name", (way) => {
  const site = new Site(way);
  beforeAll(async () => {
    await build(site, "typed", false);
    await build(site, "loose", true);
  });
  const declared = async (name: string) => {
    const { open, description, schemas = [] } = (await site.definition(name)) ?? {};
    const withoutIds = JSON.stringify(
      schemas.toSorted((a, b) => a.kind.localeCompare(b.kind)),
      (key, value) => (key === "id" ? undefined : value),
    );
    return { open, description, schemas: JSON.parse(withoutIds) };
  };

  test.each(["typed", "loose"].flatMap((graph) => ["tables", "g.jsonl.gz", "g.graphml"].map((file) => [graph, file])))(
    "keeps the %s graph through %s",
    async (graph, file) => {
      const out = join(scratchDirectory(), file);
      const count = SAMPLES.length + 2;
      expect(await site.export({ graph, out })).toEqual({ nodes: count, edges: count });
      const copy = site.freshName();
      await site.import({ graph: copy, files: [out] });
      expect(await site.contents(copy)).toEqual(await site.contents(graph));
      expect(await declared(copy)).toEqual(await declared(graph));
      expect(site.notes).toEqual([]);
    },
  );

  test("an unknown graph leaves no file", async () => {
    const out = join(scratchDirectory(), "out");
    await expect(site.export({ graph: "typos", out })).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
    expect(existsSync(out)).toBe(false);
  });
});

describe("an export", () => {
  const site = new Site();
  beforeAll(async () => {
    await site.rows("default", "CREATE GRAPH sheet { NODE Cell ({note STRING, size INT32}) }");
    await site.rows("sheet", "INSERT (:Cell {_id: 'a', note: '=1+1', size: -2}), (:Cell {_id: 'b', note: ''})");
  });

  test("guards formulas in CSV, and its files load without the manifest", async () => {
    const out = join(scratchDirectory(), "out");
    await site.export({ graph: "sheet", out });
    expect(readdirSync(out)).toEqual(["graph.json", "nodes-Cell.csv"]);
    const text = readFileSync(join(out, "nodes-Cell.csv"), "utf8");
    expect(text).toBe("_id,_labels,note:string,size:int32\na,Cell,'=1+1,-2\nb,Cell,',\n");
    expect(await site.graphOf({ "any.csv": text })).toEqual(await site.contents("sheet"));
  });

  test.each(["out", "out.jsonl"])("replaces %s only when forced", async (name) => {
    const out = join(scratchDirectory(), name);
    await site.export({ graph: "sheet", out });
    await expect(site.export({ graph: "sheet", out })).rejects.toThrow("--force");
    await site.export({ graph: "default", out, force: true });
    expect(await site.import({ graph: site.freshName(), files: [out] })).toMatchObject({ nodes: 0 });
  });

  test.each([
    ["out.csv", "must name a directory"],
    ["out.xlsx", "Give --format"],
    ["missing/out.jsonl", "no such file or directory"],
  ])("refuses to write %s", async (name, message) => {
    await expect(site.export({ graph: "sheet", out: join(scratchDirectory(), name) })).rejects.toThrow(message);
  });
});
