import type { Decimal } from "decimal.js";
import { Temporal } from "temporal-polyfill";
import { EdgeValue, NodeValue, PathValue } from "./element.js";

/**
 * Anything that an expression can give. Integers are `bigint` and floating-point numbers are `number`, always.
 * A `float` property holds the double with the same shortest digits, so it compares equal to what was typed.
 * A set is a list without duplicates. `datetime` and `local datetime` both hold a `PlainDateTime`.
 */
export type Value =
  | null
  | boolean
  | bigint
  | number
  | string
  | DecimalValue
  | Uuid
  | Temporal.PlainDate
  | Temporal.PlainTime
  | ZonedTime
  | Temporal.PlainDateTime
  | Temporal.ZonedDateTime
  | Temporal.Instant
  | Temporal.Duration
  | Point
  | Point3d
  | Uint8Array
  | ListValue
  | RecordValue
  | NodeValue
  | EdgeValue
  | PathValue;

export type ListValue = readonly Value[];
export type RecordValue = ReadonlyMap<string, Value>;

export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** An exact number that prints with `scale` digits after the point. */
export class DecimalValue {
  constructor(
    readonly value: Decimal,
    readonly scale: number,
  ) {}
}

/** The value of `_uuid`: an integer in comparisons and arithmetic, a string of digits in JSON. */
export class Uuid {
  constructor(readonly value: number) {}
}

export class ZonedTime {
  constructor(
    readonly time: Temporal.PlainTime,
    readonly offsetMinutes: number,
  ) {}
}

export class Point {
  constructor(
    readonly latitude: number,
    readonly longitude: number,
  ) {}
}

export class Point3d {
  constructor(
    readonly x: number,
    readonly y: number,
    readonly z: number,
  ) {}
}

export type ValueKind =
  | "null"
  | "boolean"
  | "integer"
  | "float"
  | "string"
  | "decimal"
  | "uuid"
  | "date"
  | "localTime"
  | "zonedTime"
  | "localDatetime"
  | "zonedDatetime"
  | "timestamp"
  | "duration"
  | "point"
  | "point3d"
  | "blob"
  | "list"
  | "record"
  | "node"
  | "edge"
  | "path";

export function isList(value: Value): value is ListValue {
  return Array.isArray(value);
}

export function isRecord(value: Value): value is RecordValue {
  return value instanceof Map;
}

export function kindOf(value: Value): ValueKind {
  if (value === null) return "null";
  if (typeof value === "string") return "string";
  if (typeof value === "bigint") return "integer";
  if (typeof value === "number") return "float";
  if (typeof value === "boolean") return "boolean";
  if (value instanceof NodeValue) return "node";
  if (value instanceof EdgeValue) return "edge";
  if (value instanceof PathValue) return "path";
  if (isList(value)) return "list";
  if (isRecord(value)) return "record";
  if (value instanceof Uuid) return "uuid";
  if (value instanceof DecimalValue) return "decimal";
  if (value instanceof Point) return "point";
  if (value instanceof Point3d) return "point3d";
  if (value instanceof Uint8Array) return "blob";
  if (value instanceof ZonedTime) return "zonedTime";
  if (value instanceof Temporal.PlainDate) return "date";
  if (value instanceof Temporal.PlainTime) return "localTime";
  if (value instanceof Temporal.PlainDateTime) return "localDatetime";
  if (value instanceof Temporal.ZonedDateTime) return "zonedDatetime";
  return value instanceof Temporal.Instant ? "timestamp" : "duration";
}
