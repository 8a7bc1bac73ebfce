import { expect } from "vitest";
import type { Database } from "../../src/database/engine/database.js";
import type { Result } from "../../src/database/engine/request.js";
import type { Case, Expectation } from "./cases.js";

type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

function renderPath(nodes: Fields[], edges: Fields[]) {
  const steps = edges.map((edge, index) => `${edge.from === nodes[index]?.id ? "->" : "<-"}(${nodes[index + 1]?.id})`);
  return `(${nodes[0]?.id})${steps.join("")}`;
}

function render(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(render).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  if (Array.isArray(value.nodes) && Array.isArray(value.edges)) return renderPath(value.nodes, value.edges);
  if ("from_uuid" in value) return `(${value.from})-[${value.schema}]->(${value.to})`;
  if ("uuid" in value && "values" in value) return `(${value.id})`;
  const fields = Object.entries(value).map(([name, field]) => `${JSON.stringify(name)}: ${render(field)}`);
  return `{${fields.join(", ")}}`;
}

const renderWhole = (value: unknown) => JSON.stringify(value, (key, field) => (/uuid$/.test(key) ? undefined : field));

/** Cells may be padded to line up. */
const unpadded = (line: string) => line.trim().replace(/\s+\|\s+/g, " | ");

function checkRows({ tables: [table] }: Result, { options, lines }: Expectation) {
  const has = (option: string) => options.split(" ").includes(option);
  const actual = (table?.rows ?? []).map((row) => unpadded(row.map(has("json") ? renderWhole : render).join(" | ")));
  const expected = lines.map(unpadded);
  if (has("header")) expect(table?.columns.join(" | ")).toBe(expected.shift());
  if (has("ordered")) expect(actual).toEqual(expected);
  else expect(actual.sort()).toEqual(expected.sort());
}

export async function check(database: Database, { text, language, graph, user, params, expected }: Case) {
  const principal = user === undefined ? undefined : ({ kind: "user", name: user } as const);
  const running = database.execute({ text, language, graph, params, principal });
  const [kind, ...words] = expected?.options.split(" ") ?? [];
  if (kind === "error") {
    const [code, ...message] = words;
    await expect(running).rejects.toMatchObject({ code, message: expect.stringContaining(message.join(" ")) });
    return;
  }
  const result = await running;
  if (kind === "warning") expect(result.warnings).toContainEqual(expect.stringContaining(words.join(" ")));
  else if (expected) checkRows(result, expected);
}
