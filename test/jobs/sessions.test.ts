import { afterAll, beforeAll, expect, test } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Database } from "../../src/database/engine/database.js";

let database: Database;
const rowsOf = async (text) => (await database.execute({ text })).tables[0]?.rows;

beforeAll(async () => {
  database = await Database.open(openMemory());
});
afterAll(() => database.close());

test("a session and its transaction are listed until it is killed", async () => {
  const text =
    "START TRANSACTION READ ONLY; FOR a IN range(1, 90000) FOR b IN range(1, 90000) RETURN sum(a * b); COMMIT";
  const slow = database.execute({ text }).catch((error) => error);
  const [transaction] = await rowsOf("SHOW TRANSACTION");
  const [session, own] = await rowsOf("SHOW SESSIONS");
  expect(session.slice(1, 4)).toEqual(["root", "default", text]);
  expect([session.at(-1), own.at(-1)]).toEqual(["in a transaction", ""]);
  expect([transaction[1], transaction.at(-1)]).toEqual([session[0], "READ ONLY"]);
  await rowsOf(`KILL SESSION ${session[0]}`);
  expect(await slow).toMatchObject({ code: "CANCELLED" });
  expect(await rowsOf("SHOW TRANSACTION")).toEqual([]);
});

test("a request that may only read cannot write through a procedure", async () => {
  await rowsOf("CREATE PROCEDURE add () AS 'INSERT (n:default) RETURN n'; CREATE PROCEDURE one () AS 'RETURN 1'");
  expect((await database.query({ text: "CALL one()" })).tables[0]?.rows).toEqual([[1]]);
  for (const text of ["CALL add()", "START TRANSACTION; CALL add(); COMMIT"]) {
    await expect(database.query({ text })).rejects.toMatchObject({ code: "READ_ONLY" });
    await expect(database.stream({ text }).next()).rejects.toMatchObject({ code: "READ_ONLY" });
  }
  expect(await rowsOf("MATCH (n) RETURN count(*)")).toEqual([[0]]);
});
