import { expect, test } from "vitest";
import { fitToOpenProperty, fitToProperty, isOfType, parsePropertyText } from "../../src/model/values/coerce.js";
import { NodeValue } from "../../src/model/values/element.js";
import { toText } from "../../src/model/values/text.js";
import { parseType, toPropertyType, typeName } from "../../src/model/values/type-name.js";
import type { Value } from "../../src/model/values/value.js";
import { failure, record, typed } from "./samples.js";

const propertyType = (name: string) => toPropertyType(parseType(name));

test.each<[string, Value, string]>([
  ["int32", 7, "7"],
  ["uint64", "18446744073709551615", "18446744073709551615"],
  ["float", 16777217n, "16777216"],
  ["float", 0.1 + 0.2, "0.3"],
  ["decimal(6,2)", 2.675, "2.68"],
  ["decimal(6,2)", -0.001, "0.00"],
  ["decimal(40,20)", "12345678901234567890.12345678901234567891", "12345678901234567890.12345678901234567891"],
  ["string", 12n, "12"],
  ["bool", 0n, "false"],
  ["date", "99/1/2", "1999-01-02"],
  ["datetime", "2024-02-29 1:2:3.123456789", "2024-02-29T01:02:03.123456"],
  ["timestamp", "1969-12-31T23:59:59.5Z", "1969-12-31T23:59:59Z"],
  ["timestamp", "2024-01-01 00:30+0100", "2023-12-31T23:30:00Z"],
  ["zoned time", "0745-0030", "07:45:00-00:30"],
  ["duration(year to month)", "P14M", "P1Y2M"],
  ["duration(day to second)", "P1W", "P7D"],
  ["point", record({ longitude: 2n, latitude: 1.5 }), "POINT(1.5 2)"],
  ["set(int32)", [2n, "1", 2], "[2,1]"],
])("%s stores a value as it should (%#)", (type, value, text) => {
  expect(toText(fitToProperty(value, propertyType(type), "p"))).toBe(text);
});

test.each<[string, Value]>([
  ["int32", 2n ** 31n],
  ["uint32", -1n],
  ["int64", 1.5],
  ["int64", "9007199254740993.5"],
  ["int64", ""],
  ["int64", true],
  ["float", 1e39],
  ["double", "1e999"],
  ["decimal(4,2)", 99.996],
  ["decimal(4,2)", Number.NaN],
  ["string", "é".repeat(30_001)],
  ["string", [1n]],
  ["text", "a\u0000"],
  ["string[]", ["\ud800"]],
  ["bool", 2n],
  ["date", "2023-02-29"],
  ["local time", "24:00"],
  ["zoned time", "10:00+16:00"],
  ["timestamp", 10n ** 15n],
  ["duration(year to month)", "P1D"],
  ["record", record({ owner: new NodeValue(1) })],
  ["int32[]", 1n],
])("%s refuses a value, naming the property (%#)", (type, value) => {
  expect(failure(() => fitToProperty(value, propertyType(type), "size"))).toMatch(/^INVALID_VALUE: .*"size"/);
});

test("an open graph refuses what no store can keep", () => {
  expect(fitToOpenProperty([1n, "a"], "p")).toEqual([1n, "a"]);
  expect(failure(() => fitToOpenProperty(record({ "\u0000": 1n }), "p"))).toMatch(/^INVALID_VALUE/);
  expect(failure(() => fitToOpenProperty([new NodeValue(1)], "p"))).toMatch(/cannot hold a node/);
});

test("a file's cell is read without losing digits", () => {
  const read = (text: string, type: string) => parsePropertyText(text, propertyType(type), "p");
  expect(read("[9007199254740993, null]", "int64[]")).toEqual([9007199254740993n, null]);
  expect(read('["12345678901234567890"]', "string[]")).toEqual(["12345678901234567890"]);
  expect(read("AQI=", "blob")).toEqual(new Uint8Array([1, 2]));
  expect(failure(() => read("[1,", "int32[]"))).toMatch(/^INVALID_VALUE/);
});

test("a cast drops fractions, and tells a bad value from a bad type", () => {
  expect([typed("int", -2.9), typed("int", "2.9"), typed("int", true), typed("bool", 5n)]).toEqual([-2n, 2n, 1n, true]);
  expect(typed("int64", "9007199254740993.5")).toBe(9007199254740993n);
  expect(failure(() => typed("int", "2a"))).toMatch(/^INVALID_VALUE/);
  expect(failure(() => typed("int", [1n]))).toMatch(/^TYPE_ERROR/);
});

test("IS TYPED converts nothing", () => {
  const is = (value: Value, type: string) => isOfType(value, parseType(type));
  expect([is(1n, "int"), is(1.5, "double"), is(["a"], "list"), is(null, "date")]).toEqual([true, true, true, true]);
  expect([is("1", "int"), is(1, "int"), is(-1n, "uint"), is([1n], "string[]")]).toEqual([false, false, false, false]);
});

test("a type's shown name reads back as the same type", () => {
  for (const name of ["LIST<local datetime>", "SET(DECIMAL(10, 4))", "DURATION(DAYTOSECOND)", "integer64 array"]) {
    const type = parseType(name);
    expect([parseType(typeName(type, "GQL")), parseType(typeName(type, "UQL"))]).toEqual([type, type]);
  }
  expect(failure(() => parseType("strng"))).toMatch(/Did you mean "string"/);
  expect(failure(() => parseType("decimal(3,4)"))).toMatch(/^INVALID_VALUE/);
  expect(failure(() => propertyType("int32[][]"))).toMatch(/^INVALID_STATEMENT/);
});
