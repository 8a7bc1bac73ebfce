import { expect, test } from "vitest";
import { IdTable } from "../../adapters/postgres/graph/id-table.js";

test("finds every _id that was added as it grows, and no other", () => {
  const table = new IdTable();
  const ids = Array.from({ length: 20_000 }, (_, index) => `${["", "港", "😀", "x".repeat(100)][index % 4]}${index}`);
  for (const [index, id] of ids.entries()) table.add(id, Number.MAX_SAFE_INTEGER - index);
  expect(ids.filter((id, index) => table.get(id) !== Number.MAX_SAFE_INTEGER - index)).toEqual([]);
  expect(ids.filter((id) => table.get(`${id} `) !== undefined)).toEqual([]);
  expect(table.isFull).toBe(false);
});

test("tells a number from other ways to write it", () => {
  const table = new IdTable();
  const ids = ["0", "7", "07", "+7", "7.0", "-7", "4194303", "4194304", "12345678901"];
  for (const [index, id] of ids.entries()) table.add(id, index + 1);
  expect([...ids, "8", "00", "", "4194302"].map((id) => table.get(id) ?? 0)).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 0, 0, 0,
  ]);
});
