import { type Database, open } from "hopgate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createDemoOnFirstStart } from "../../src/interfaces/cli/demo.js";
import { plansOf } from "../../src/interfaces/console/api/plan.js";
import { DEMO_GRAPH, DEMO_TOPICS } from "../../src/interfaces/console/query/examples.js";

let database: Database;
beforeAll(async () => {
  database = await open("memory:");
  await createDemoOnFirstStart(database, new AbortController().signal);
});
afterAll(() => database.close());

const examples = DEMO_TOPICS.flatMap((topic) => topic.examples);

test.each(examples)("the example $title gives something to see", async ({ text, language, params = "{}", mode }) => {
  const request = { graph: DEMO_GRAPH, language, params: JSON.parse(params) };
  const { tables, job, warnings } = await database.execute({
    ...request,
    text: mode === "stream" ? `${text} LIMIT 10` : text,
  });
  expect(warnings).toEqual([]);
  expect((job?.files ?? tables[0].rows).length).toBeGreaterThan(0);
});

test("compiled loops are one heading, with the estimate and the rows of each operator under it", () => {
  const lines = ["SNAPSHOT", "  FILTER x (about 3 rows)", "    ROWS", "      UNION"];
  const explanation = { name: "_explain", columns: ["plan"], rows: lines.map((line) => [line]) };
  const rows = [
    ["--1", "SNAPSHOT", 1, "500μs", 2],
    ["----2", "FILTER", 2, "0μs", 2],
    ["------3", "ROWS", 3, "0μs", 9],
    ["--------4", "UNION", 4, "250μs", 9],
  ];
  expect(plansOf([{ name: "profile_info", columns: [], rows }], [explanation])[0]).toMatchObject([
    { depth: 0, operator: "SNAPSHOT", notes: [], measured: { rows: 2, milliseconds: 0.5 } },
    { depth: 1, operator: "FILTER", details: "x (about 3 rows)", measured: { rows: 2 } },
    { depth: 2, operator: "ROWS", measured: { rows: 9 } },
    { depth: 3, operator: "UNION", measured: { rows: 9, milliseconds: 0.25 } },
  ]);
});

test("a profile takes the details and the pushed-down steps of its explanation", () => {
  const lines = ["SORT x", "  PUSHDOWN", "    | SELECT 1", "    |   FROM t", "    NODE_SCAN n:Port"];
  const explanation = { name: "_explain", columns: ["plan"], rows: lines.map((line) => [line]) };
  const rows = [
    ["--1", "SORT", 1, "1500μs", 2],
    ["----2", "PUSHDOWN", 2, "250μs", 7],
  ];
  const profile = { name: "profile_info", columns: [], rows };
  expect(plansOf([profile], [explanation])[0]).toEqual([
    { id: 0, depth: 0, operator: "SORT", details: "x", notes: [], measured: { rows: 2, milliseconds: 1.5 } },
    {
      id: 1,
      depth: 1,
      operator: "PUSHDOWN",
      details: "",
      notes: ["SELECT 1", "  FROM t"],
      measured: { rows: 7, milliseconds: 0.25 },
    },
    { id: 2, depth: 2, operator: "NODE_SCAN", details: "n:Port", notes: [] },
  ]);

  const another = { ...explanation, rows: [["FILTER x"]] };
  expect(plansOf([profile], [another])).toEqual(plansOf([profile]));
});
