import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { expect, test } from "vitest";
import type { Operator } from "../../src/model/algebra/expression.js";
import type { GraphDefinition } from "../../src/model/catalog/catalog.js";
import { HopgateError, required } from "../../src/model/errors/error.js";
import { OPERATORS } from "../../src/model/functions/operators.js";
import { findFunction, functionNames } from "../../src/model/functions/registry.js";
import { EdgeValue, NodeValue, PathValue } from "../../src/model/values/element.js";
import { toText } from "../../src/model/values/text.js";
import type { Value } from "../../src/model/values/value.js";
import { anyValue, failure, record, typed } from "../values/samples.js";

const context = {
  graph: { open: true, schemas: [] } as unknown as GraphDefinition,
  now: Temporal.Instant.from("2024-02-29T07:45:10.5Z"),
};

/** Runs an operator or a function. An aggregate gets its operands as the values of successive rows. */
function run(name: string, operands: readonly Value[]): Value {
  if (Object.hasOwn(OPERATORS, name)) return OPERATORS[name as Operator].evaluate(operands, context);
  const declaration = required(findFunction(name), name);
  if (declaration.kind === "scalar") return declaration.evaluate(operands, context);
  const accumulator = declaration.start();
  for (const value of operands) if (value !== null) accumulator.add([value, 0.5]);
  return accumulator.result();
}

const MAX = 2n ** 64n - 1n;
const money = (digits: string) => typed("decimal(10,2)", digits);
const date = (text: string) => typed("date", text);
const duration = (text: string) => typed("duration", text);
const walk = (...uuids: number[]) =>
  new PathValue(
    uuids.map((uuid) => new NodeValue(uuid)),
    uuids.slice(1).map((_, i) => new EdgeValue(i)),
  );

test.each<[string, Value[], string]>([
  ["add", [MAX - 1n, 1n], "18446744073709551615"],
  ["add", [money("0.1"), money("0.2")], "0.30"],
  ["add", [date("2024-01-31"), duration("P1M")], "2024-02-29"],
  ["add", [duration("PT1H"), date("2024-01-31")], "2024-01-31T01:00:00"],
  ["add", [typed("zoned time", "23:30+02:00"), duration("PT1H")], "00:30:00+02:00"],
  ["subtract", [date("2024-02-28"), date("2024-03-01")], "-P2D"],
  ["multiply", [1.5, duration("P1D")], "P1DT12H"],
  ["divide", [7n, 2n], "3.5"],
  ["divide", [money("1"), 3n], "0.33333333"],
  ["modulo", [money("-7.5"), 2n], "-1.50"],
  ["and", [null, false], "false"],
  ["and", [null, true], "null"],
  ["or", [null, false, true], "true"],
  ["xor", [null, true], "null"],
  ["truthy", ["0x"], "false"],
  ["in", [null, []], "false"],
  ["in", [3n, [1n, null]], "null"],
  ["index", [[1n, 2n], -3n], "null"],
  ["slice", [[1n, 2n, 3n], -9n, -1n], "[1,2]"],
  ["sliceInclusive", [[1n, 2n, 3n], 1n, -1n], "[2,3]"],
  ["matchesWhole", ["ab", "a|ab"], "true"],
  ["matchesWhole", ["abc", "b"], "false"],
  ["matchesPart", ["abc", "b"], "true"],
  ["matchesWhole", [`${"a".repeat(5000)}!`, "(a+)+"], "false"],
  ["groupNodes", [walk(1, 2, 3, 4, 5), 1n, 2n], "[node(2),node(4)]"],
  ["matchedPath", [new NodeValue(1), walk(1, 2)], "PATH[node(1),edge(0),node(2)]"],
  ["isSimple", [walk(1, 2, 1)], "true"],
  ["isSimple", [walk(1, 2, 3, 2)], "false"],
  ["isAcyclic", [walk(1, 2, 1)], "false"],
  ["round", [2.675, 2n], "2.68"],
  ["round", [-2.5], "-3"],
  ["round", [9007199254740995n, -1n], "9007199254741000"],
  ["round", [money("1.25"), 1n], "1.3"],
  ["round", [1.5, MAX], "1.5"],
  ["round_half_up", [-2.5], "-2"],
  ["floor", [1e300], "1e+300"],
  ["substring", ["a😀b😀", 1n, 2n], "😀b"],
  ["right", ["abc", 0n], ""],
  ["left", [null, 1n], "null"],
  ["replace", ["a.b", ".", "$&"], "a$&b"],
  ["btrim", ["xx", "x"], ""],
  ["range", [3n, 1n], "[]"],
  ["to_string", [1e-9], "1e-09"],
  ["to_integer", ["9007199254740993 kg"], "9007199254740993"],
  ["to_integer", ["9007199254740993.5 kg"], "9007199254740993"],
  ["date", [], "2024-02-29"],
  ["local_time", [record({ hour: 3n, microsecond: 70_000n })], "03:00:00.07"],
  ["duration", [record({ days: 1n, hours: -1n })], "PT23H"],
  ["date_diff", ["2024-01-01", "2025-12-31", "YEAR"], "-1"],
  ["date_add", ["2024-01-01T23:00+05:00", 2n, "hour"], "2024-01-02T01:00:00+05:00"],
  ["date_format", ["2021-01-03", "%U %W %V %j %u %w %%"], "01 00 53 003 7 0 %"],
  ["date_format", ["2021-01-03 00:04:05.06-07:00", "h 'o''clock' ss.SSS X XXX"], "12 o'clock 05.060 -07 -07:00"],
  ["sum", [MAX, MAX, -1n * 2n ** 63n, -1n * 2n ** 63n], "18446744073709551614"],
  ["sum", [], "null"],
  ["avg", [duration("P1D"), duration("P2D")], "P1DT12H"],
  ["max", ["b", "10", "a"], "b"],
  ["max", ["b", "10", 9n], "10"],
  ["stddev_samp", [1e9 + 1, 1e9 + 2, 1e9 + 3], "1"],
  ["stddev_samp", [1n], "null"],
  ["percentile_cont", [4n, 1n], "2.5"],
])("%s gives its result (%#)", (name, operands, expected) => {
  expect(toText(run(name, operands))).toBe(expected);
});

test.each<[string, Value[], RegExp]>([
  ["add", [MAX, 1n], /^ARITHMETIC_ERROR/],
  ["negate", [MAX], /^ARITHMETIC_ERROR/],
  ["multiply", [1e308, 10n], /^ARITHMETIC_ERROR/],
  ["divide", [1.5, 0], /^ARITHMETIC_ERROR: Division by zero/],
  ["sum", [MAX, 1n], /^ARITHMETIC_ERROR/],
  ["sqrt", [-1n], /^ARITHMETIC_ERROR: sqrt\(-1\)/],
  ["add", ["a", 1n], /^TYPE_ERROR: Cannot apply \+ to the string "a" and the integer 1/],
  ["not", [1n], /^TYPE_ERROR/],
  ["left", ["a", "b"], /^TYPE_ERROR: The operand "length" of left\(\) must be an integer/],
  ["sum", ["a"], /^TYPE_ERROR: .* of sum\(\)/],
  ["matchesWhole", ["a", "("], /^INVALID_VALUE: Invalid regular expression/],
  ["concatenate", [walk(1, 2), walk(3, 4)], /^INVALID_VALUE: Malformed path/],
  ["date", [2023n, 2n, 29n], /^INVALID_VALUE/],
  ["date", [record({ yaer: 2023n })], /Did you mean "year"/],
  ["date_add", ["9999-12-31", 1n, "day"], /^INVALID_VALUE/],
  ["date_add", ["2024-01-01", 1n, "fortnight"], /^INVALID_VALUE: The operand "unit"/],
  ["range", [0n, MAX], /^LIMIT_EXCEEDED/],
  ["replace", ["a".repeat(10_000), "a", "b".repeat(10_000)], /^LIMIT_EXCEEDED/],
])("%s refuses its operands (%#)", (name, operands, expected) => {
  expect(failure(() => run(name, operands))).toMatch(expected);
});

test("no two functions share a name", () => {
  const keys = functionNames().map((name) => name.replaceAll("_", ""));
  expect(new Set(keys).size).toBe(keys.length);
});

/** The planner builds these, with operands that it controls. */
const INTERNAL_OPERATORS = ["matchedPath", "groupNodes", "groupEdges"];

test("any operands give a value or a coded error", () => {
  const operators = Object.keys(OPERATORS).filter((name) => !INTERNAL_OPERATORS.includes(name));
  const samples = fc.sample(fc.array(anyValue, { minLength: 3, maxLength: 3 }), { seed: 1, numRuns: 150 });
  for (const name of [...operators, ...functionNames()]) {
    const declaration = findFunction(name);
    const count = declaration?.kind === "scalar" ? declaration.maxOperands : 3;
    for (const operands of samples) {
      try {
        expect(run(name, operands.slice(0, count)), name).not.toBeUndefined();
      } catch (error) {
        if (!(error instanceof HopgateError)) throw new Error(`${name}${toText(operands)}`, { cause: error });
      }
    }
  }
});

test("IN gives the same answers when it searches one long list again and again", () => {
  const evens = [...Array.from({ length: 50 }, (_, i) => BigInt(2 * i)), null];
  for (let round = 0; round < 3; round++) {
    const answers = [4n, 5n, 4, "4", null].map((value) => run("in", [value, evens]));
    expect(answers).toEqual([true, null, true, true, null]);
  }
});
