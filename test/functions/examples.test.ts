import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Database } from "../../src/database/engine/database.js";
import { FAMILIES } from "../../src/model/functions/registry.js";

let database: Database;

beforeAll(async () => {
  database = await Database.open(openMemory());
  await database.execute({ text: "CREATE GRAPH ferries { NODE Port (), EDGE Ferry ()-[{minutes INT32}]->() }" });
  await database.execute({
    text: "INSERT (:Port {_id: 'dover'})-[:Ferry {minutes: 90}]->(:Port {_id: 'calais'})",
    graph: "ferries",
  });
});

afterAll(() => database.close());

describe.each(FAMILIES)("$title", ({ given = "", functions }) => {
  test.each(functions)("the example of $name gives what the docs say", async ({ example: [expression, result] }) => {
    const text = `${given} RETURN ${expression}`;
    const { tables } = await database.query({ text, language: "GQL", graph: "ferries" });
    expect(tables[0]?.rows).toEqual([[result]]);
  });
});
