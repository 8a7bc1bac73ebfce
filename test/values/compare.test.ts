import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, compareText, equals, groupKey, rowKey, sortOrder } from "../../src/model/values/compare.js";
import { anyValue, failure, record, typed } from "./samples.js";

const RUNS = { seed: 1, numRuns: 5000 };

test("sortOrder is antisymmetric and transitive", () => {
  fc.assert(
    fc.property(anyValue, anyValue, anyValue, (a, b, c) => {
      const isTransitive = sortOrder(a, b) > 0 || sortOrder(b, c) > 0 || sortOrder(a, c) <= 0;
      return isTransitive && Math.sign(sortOrder(a, b)) === -Math.sign(sortOrder(b, a));
    }),
    RUNS,
  );
});

test("values share a key exactly when they tie in order", () => {
  fc.assert(
    fc.property(anyValue, anyValue, anyValue, (a, b, c) => {
      const tie = sortOrder(a, b) === 0;
      return tie === (groupKey(a) === groupKey(b)) && tie === (rowKey([a, c]) === rowKey([b, c]));
    }),
    RUNS,
  );
});

test("equals is symmetric, and agrees with compare", () => {
  fc.assert(
    fc.property(anyValue, anyValue, (a, b) => {
      const order = compare(a, b);
      return equals(a, b) === equals(b, a) && (order === null || equals(a, b) === (order === 0));
    }),
    RUNS,
  );
});

test("text is ordered as its UTF-8 bytes are", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "\uffff", "\ue000", "😀", "😁"), maxLength: 3 });
  fc.assert(
    fc.property(text, text, (a, b) => compareText(a, b) === Buffer.compare(Buffer.from(a), Buffer.from(b))),
    RUNS,
  );
});

test.each([
  ["a float and the integer beside it", 2 ** 53, 2n ** 53n + 1n, false],
  ["a decimal and a float", typed("decimal(5,2)", "0.1"), 0.1, true],
  ["a float property and its literal", typed("float", 0.1), 0.1, true],
  ["a string and a number", " 12 ", 12n, true],
  ["a boolean and its name", true, "true", false],
  ["a datetime and a date's text", typed("datetime", "2024-01-05"), "2024-1-5", true],
  ["a date and other text", typed("date", "2024-01-05"), "soon", false],
  ["a timestamp and its seconds", typed("timestamp", "1970-01-02"), 86400n, true],
  ["lists with a null", [1n, null], [1n, 2n], null],
  ["lists that differ beside a null", [null, 1n], [null, 2n], false],
  ["records in two orders", record({ a: 1n, b: 2n }), record({ b: 2, a: 1 }), true],
])("equals: %s", (_, a, b, expected) => {
  expect(equals(a, b)).toBe(expected);
});

test("some pairs have no order", () => {
  expect(compare(typed("duration", "P1M"), typed("duration", "P30D"))).toBeNull();
  expect(compare(record({ a: 1n }), record({ a: 2n }))).toBeNull();
  expect(compare([1n], 1n)).toBeNull();
});

test("comparing with an impossible date is an error", () => {
  expect(failure(() => compare(typed("date", "2023-01-01"), "2023-02-29"))).toMatch(/^INVALID_VALUE: "2023-02-29"/);
});
