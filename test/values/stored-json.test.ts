import fc from "fast-check";
import { expect, test } from "vitest";
import { sortOrder } from "../../src/model/values/compare.js";
import { fromStoredJson, toStoredJson } from "../../src/model/values/stored-json.js";
import { toLiteral } from "../../src/model/values/text.js";
import { shapeOf } from "../../src/storage/adapter/value-shape.js";
import { anyValue, record, typed } from "./samples.js";

test("every value comes back from stored JSON unchanged", () => {
  fc.assert(
    fc.property(anyValue, (value) => {
      const back = fromStoredJson(JSON.parse(JSON.stringify(toStoredJson(value))));
      expect([sortOrder(back, value), shapeOf(back), toLiteral(back)]).toEqual([0, shapeOf(value), toLiteral(value)]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("the stored format stays as it is", () => {
  const values = [
    "a",
    1n,
    1,
    2n ** 60n,
    "\u0000",
    typed("decimal(4,2)", 1n),
    record({ on: typed("date", "20240229") }),
  ];
  expect(toStoredJson(values)).toEqual([
    "a",
    1,
    { float: 1 },
    { integer: "1152921504606846976" },
    { string: '"\\u0000"' },
    { decimal: "1.00" },
    { record: [["on", { date: "2024-02-29" }]] },
  ]);
});
