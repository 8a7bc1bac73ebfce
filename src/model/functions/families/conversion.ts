import { cast } from "../../values/coerce.js";
import { toText } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { material } from "../operand.js";

const LEADING_NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/i;

function leniently(value: Value): Value {
  return typeof value === "string" ? (LEADING_NUMBER.exec(value)?.[0] ?? 0n) : value;
}

export const CONVERSION: Family = {
  title: "Conversion",
  notes: "The numeric ones read the number at the start of a string, and 0 where there is none. `CAST` is strict.",
  functions: [
    scalar({
      name: "to_integer",
      summary: "A signed 64-bit integer, without the fraction.",
      operands: [material("value")],
      example: ["to_integer('12.9 kg')", 12],
      evaluate: ([value]) => cast(leniently(value), { kind: "int64" }),
    }),
    scalar({
      name: "to_float",
      summary: "A single-precision float.",
      operands: [material("value")],
      example: ["to_float(1 / 3)", 0.33333334],
      evaluate: ([value]) => cast(leniently(value), { kind: "float" }),
    }),
    scalar({
      name: "to_double",
      summary: "A double-precision float.",
      operands: [material("value")],
      example: ["to_double('12.9 kg')", 12.9],
      evaluate: ([value]) => cast(leniently(value), { kind: "double" }),
    }),
    scalar({
      name: "to_boolean",
      summary: "The same as `CAST(value AS BOOL)`.",
      operands: [material("value")],
      example: ["to_boolean('False')", false],
      evaluate: ([value]) => cast(value, { kind: "bool" }),
    }),
    scalar({
      name: "to_string",
      summary: "The same as `CAST(value AS STRING)`.",
      operands: [material("value")],
      example: ["to_string([1, 2.5])", "[1,2.5]"],
      evaluate: ([value]) => toText(value),
    }),
  ],
};
