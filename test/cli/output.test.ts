import { PassThrough } from "node:stream";
import { text } from "node:stream/consumers";
import { open } from "hopgate";
import { afterAll, expect, test } from "vitest";
import { type OutputFormat, Printer } from "../../src/interfaces/cli/output/printer.js";
import { describeError } from "../../src/interfaces/cli/output/remarks.js";
import { paramValueOf } from "../../src/interfaces/cli/statement-options.js";

const database = await open("memory:");
afterAll(() => database.close());
await database.execute({
  text: `CREATE GRAPH zoo ANY; USE zoo;
    INSERT (:Cat {_id: 'tom', lives: 9})-[:Chases {daily: true}]->(:Mouse&Pet {_id: 'jerry'})`,
});

async function printed(format: OutputFormat, statement: string, params = {}, terminal = {}) {
  const output = Object.assign(new PassThrough(), terminal);
  const all = text(output);
  const outcome = await database.query({ graph: "zoo", text: statement, params });
  await new Printer(output, format, new AbortController().signal).print(outcome);
  output.end();
  return (await all).split("\n").slice(0, -1);
}

test("a table lines up wide characters and numbers, and shows control characters as text", async () => {
  const words = ["東京", "👩‍🔬", "e\u0301", "a\u001b[2J\n\u202e"];
  expect(await printed("table", "FOR word IN $words WITH OFFSET n RETURN word, n * 5 AS n", { words })).toEqual([
    "┌────────────────────┬────┐",
    "│ word               │  n │",
    "├────────────────────┼────┤",
    "│ 東京               │  0 │",
    "│ 👩‍🔬                 │  5 │",
    "│ e\u0301                  │ 10 │",
    "│ a\\u001b[2J\\n\\u202e │ 15 │",
    "└────────────────────┴────┘",
  ]);
});

test("a table is wrapped to the terminal, and loses nothing", async () => {
  const lines = await printed("table", "RETURN 1 AS n, $long AS long", { long: "語".repeat(40) }, { columns: 30 });
  expect(lines[0]).toHaveLength(30);
  expect(lines.join("").match(/語/g)).toHaveLength(40);
});

test("a table with too many columns for the terminal is turned on its side", async () => {
  const statement = "FOR n IN [1, 2] RETURN n AS first_column, 'x' AS second_column";
  expect(await printed("table", statement, {}, { columns: 24 })).toEqual([
    "┌───────────────┬───┐",
    "│ first_column  │ 1 │",
    "│ second_column │ x │",
    "├───────────────┼───┤",
    "│ first_column  │ 2 │",
    "│ second_column │ x │",
    "└───────────────┴───┘",
  ]);
});

test("elements look like patterns, and a record that resembles one stays a record", async () => {
  const cell = async (item: string) =>
    (await printed("table", `MATCH p = (a)<-[e]-(b) RETURN ${item}`))[3].slice(2, -2);
  expect(await cell("b")).toBe('(:Cat {_id: "tom", lives: 9})');
  expect(await cell("e")).toBe('[:Chases {_from: "tom", _to: "jerry", daily: true}]');
  expect(await cell("p")).toBe('(:Mouse&Pet {_id: "jerry"})<-[:Chases {daily: true}]-(:Cat {_id: "tom", lives: 9})');
  expect((await cell("{nodes: [1], edges: [], length: 0} AS r")).trim()).toBe("{nodes: [1], edges: [], length: 0}");
});

test("CSV keeps formulas as text, numbers as numbers, and empty text apart from none", async () => {
  const statement = "RETURN '=1+1' AS `@a`, -2.5 AS b, '' AS c, null AS d, 'x,\"y\"' AS e, [1, 'z'] AS f";
  expect(await printed("csv", statement)).toEqual(["'@a,b,c,d,e,f", `'=1+1,-2.5,"",,"x,""y""","[1,""z""]"`]);
});

test("JSON is the result as GraphQL gives it, and JSON Lines has an object for each row", async () => {
  const statement = "FOR n IN [1, 9007199254740993] RETURN n";
  expect(JSON.parse((await printed("json", statement))[0])).toEqual({
    tables: [{ name: null, columns: ["n"], rows: [[1], ["9007199254740993"]] }],
    job: null,
    warnings: [],
  });
  expect(await printed("jsonl", statement)).toEqual(['{"n":1}', '{"n":"9007199254740993"}']);
});

test("an error is marked in its line, unless the line may hold a password", async () => {
  const described = (text: string) => database.execute({ text }).catch((error) => describeError(error, text));
  expect((await described("RETURN\n'東京', nobody")).split("\n").slice(1)).toEqual(["  '東京', nobody", "          ^"]);
  expect(await described("CREATE USER ann PASSWORD 'sesame' oops")).not.toContain("sesame");
});

test.each([
  ["3", 3],
  ["9007199254740993", 9007199254740993n],
  ['"3"', "3"],
  ["007", "007"],
  ["Ada", "Ada"],
  ["", ""],
  ["[1, null]", [1, null]],
])("the parameter %j is %s", (given, value) => {
  expect(paramValueOf(given)).toEqual(value);
});
