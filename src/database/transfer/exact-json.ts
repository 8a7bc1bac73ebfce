/**
 * JSON that keeps every value as it is. Integers have all their digits, and floats always a point or an exponent.
 * What JSON lacks is an object with one key that names the type: `{"$date": "2025-01-31"}`, `{"$double": "NaN"}`.
 */
import { parse } from "lossless-json";
import { HopgateError } from "../../model/errors/error.js";
import { cast, parsePropertyText } from "../../model/values/coerce.js";
import { MAX_INTEGER, MIN_INTEGER, parseExactNumber } from "../../model/values/numeric.js";
import { toText } from "../../model/values/text.js";
import { parseType } from "../../model/values/type-name.js";
import { DecimalValue, isList, isRecord, kindOf, Point, Point3d, type Value } from "../../model/values/value.js";

const MAX_DEPTH = 200;
const INTEGER = /^-?\d+$/;
/** An object cannot keep these keys as they are: they look like a tag, are put first, or set its prototype. */
const AWKWARD_KEY = /^(?:\$|\d+$|__proto__$)/;
const CAST_TAGS =
  /^\$(?:double|date|localTime|zonedTime|localDatetime|zonedDatetime|timestamp|duration|point|point3d)$/;

/** The text of a value that is no list or record. Unlike a cast, it keeps the sign of zero. */
export function scalarText(value: Value): string {
  if (typeof value === "number") {
    const text = Object.is(value, -0) ? "-0" : String(value);
    return INTEGER.test(text) ? `${text}.0` : text;
  }
  if (value instanceof Point) return `POINT(${[value.latitude, value.longitude].map(scalarText).join(" ")})`;
  if (value instanceof Point3d) return `POINT3D(${[value.x, value.y, value.z].map(scalarText).join(" ")})`;
  return toText(value);
}

/** With `typed`, a property's type says what the value or its items are, so they need no tag. */
export function toExactJson(value: Value, typed = false): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (typeof value === "number" && Number.isFinite(value)) return scalarText(value);
  if (isList(value)) return `[${value.map((item) => toExactJson(item, typed)).join(",")}]`;
  if (isRecord(value)) {
    const fields = [...value];
    if (fields.some(([name]) => AWKWARD_KEY.test(name))) return `{"$record":${toExactJson(fields)}}`;
    return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${toExactJson(field)}`).join(",")}}`;
  }
  const text = JSON.stringify(scalarText(value));
  return typed ? text : `{"$${typeof value === "number" ? "double" : kindOf(value)}":${text}}`;
}

export function fromExactJson(text: string): Value {
  return valueOfJson(parseJson(text));
}

/** As `JSON.parse`, but an integer is a `bigint`, or text if it is beyond 64 bits. */
export function parseJson(text: string): unknown {
  try {
    return parse(text, undefined, readJsonNumber);
  } catch (error) {
    const reason = error instanceof SyntaxError ? error.message : "It is nested too deeply";
    throw new HopgateError("INVALID_VALUE", `This is not valid JSON. ${reason}.`);
  }
}

export function readJsonNumber(text: string): bigint | number | string {
  if (!INTEGER.test(text)) return Number.isFinite(Number(text)) ? Number(text) : text;
  const integer = BigInt(text);
  return integer >= MIN_INTEGER && integer <= MAX_INTEGER ? integer : text;
}

/** The value of what {@link parseJson} gave. */
export function valueOfJson(json: unknown, depth = 0): Value {
  if (typeof json !== "object" || json === null) return json as Value;
  if (depth > MAX_DEPTH) throw new HopgateError("INVALID_VALUE", `A value may be nested ${MAX_DEPTH} levels at most.`);
  if (Array.isArray(json)) return json.map((item) => valueOfJson(item, depth + 1));
  const fields = Object.entries(json).map(([name, field]) => [name, valueOfJson(field, depth + 1)] as const);
  const [first] = fields;
  return (first && fields.length === 1 ? taggedValue(...first) : undefined) ?? new Map(fields);
}

function taggedValue(tag: string, payload: Value): Value | undefined {
  if (tag === "$record" && isList(payload) && payload.every(isField)) return new Map(payload);
  if (typeof payload !== "string") return undefined;
  if (tag === "$blob") return parsePropertyText(payload, { kind: "blob" }, tag);
  if (tag === "$decimal") return decimalOf(payload);
  return CAST_TAGS.test(tag) ? cast(payload, parseType(tag.slice(1))) : undefined;
}

function isField(field: Value): field is [string, Value] {
  return isList(field) && field.length === 2 && typeof field[0] === "string";
}

function decimalOf(digits: string): Value | undefined {
  const scale = digits.split(".")[1]?.length ?? 0;
  const number = parseExactNumber(scale === 0 ? `${digits}.0` : digits);
  return number instanceof DecimalValue ? new DecimalValue(number.value, scale) : undefined;
}
