import { HopgateError } from "../errors/error.js";
import { groupKey } from "./compare.js";
import { convert, durationFrom, INTEGER_RANGES, numberFrom } from "./convert.js";
import { isElement, PathValue } from "./element.js";
import { fromJson } from "./from-json.js";
import { asNumeric, compareNumbers, toDecimal } from "./numeric.js";
import { epochSeconds, isMoment } from "./temporal.js";
import { describeValue, isStorableText, toText } from "./text.js";
import type { PropertyType, ValueType } from "./type.js";
import { typeName } from "./type-name.js";
import { DecimalValue, isList, isRecord, kindOf, type ListValue, Uuid, type Value, type ValueKind } from "./value.js";

const MAX_STRING_BYTES = 60_000;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** The value as the property stores it. One that would change its meaning on the way is refused. */
export function fitToProperty(value: Value, type: PropertyType, propertyName: string): Value {
  return forProperty(propertyName, () => fitted(value, type));
}

/** The value as an open graph stores it: with its own type, if that can be stored. */
export function fitToOpenProperty(value: Value, propertyName: string): Value {
  return forProperty(propertyName, () => {
    storableText(propertyName);
    return storable(value);
  });
}

/** Reads a cell of a text file. Lists, sets and records are JSON, and a blob is base64. */
export function parsePropertyText(text: string, type: PropertyType, propertyName: string): Value {
  return forProperty(propertyName, () => fitted(readText(text, type), type));
}

function forProperty(propertyName: string, compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof HopgateError)) throw error;
    const message = `Invalid value for the property "${propertyName}". ${error.message}`;
    throw new HopgateError("INVALID_VALUE", message, undefined, { details: { property: propertyName } });
  }
}

function fitted(value: Value, type: PropertyType): Value {
  if (value === null) return null;
  if ("element" in type) {
    if (!isList(value)) throw unfit(value, type);
    const items = value.map((item) => fitted(item, type.element));
    return type.kind === "set" ? distinctItems(items) : items;
  }
  const converted = convert(value, type);
  if (converted === undefined) throw unfit(value, type);
  if (type.kind === "string" && typeof converted === "string" && Buffer.byteLength(converted) > MAX_STRING_BYTES) {
    throw new HopgateError("INVALID_VALUE", `A STRING holds ${MAX_STRING_BYTES} bytes at most; TEXT has no limit.`);
  }
  return storable(converted);
}

function unfit(value: Value, type: ValueType): HopgateError {
  return new HopgateError("INVALID_VALUE", `The type ${typeName(type, "GQL")} cannot hold ${describeValue(value)}.`);
}

function storable(value: Value): Value {
  if (typeof value === "string") return storableText(value);
  if (typeof value !== "object") return value;
  if (value instanceof Uuid) return BigInt(value.value);
  if (isList(value)) return value.map(storable);
  if (isRecord(value)) return new Map([...value].map(([name, field]) => [storableText(name), storable(field)]));
  if (isElement(value) || value instanceof PathValue) {
    throw new HopgateError("INVALID_VALUE", `A property cannot hold ${describeValue(value)}.`);
  }
  return value;
}

function storableText(text: string): string {
  if (isStorableText(text)) return text;
  throw new HopgateError("INVALID_VALUE", "Stored text cannot contain U+0000 or half of a surrogate pair.");
}

function readText(text: string, type: PropertyType): Value {
  if (type.kind === "blob") {
    if (!BASE64.test(text)) throw new HopgateError("INVALID_VALUE", "A blob must be written in base64.");
    return new Uint8Array(Buffer.from(text, "base64"));
  }
  if ("element" in type) {
    const items = readJson(text, type);
    if (!isList(items)) return items;
    return items.map((item) => (typeof item === "string" ? readText(item, type.element) : item));
  }
  const isPointRecord = (type.kind === "point" || type.kind === "point3d") && text.trimStart().startsWith("{");
  return type.kind === "record" || isPointRecord ? readJson(text, type) : text;
}

/** Matches a JSON string, to pass over it, or a number with more digits than a double keeps. */
const STRING_OR_LONG_NUMBER = /"(?:[^"\\]|\\.)*"?|(-?\d[\d.]{15,}(?:[eE][+-]?\d+)?)/g;

function readJson(text: string, type: PropertyType): Value {
  const keepsDigits = "element" in type && type.element.kind !== "record";
  const source = keepsDigits ? text.replace(STRING_OR_LONG_NUMBER, (all, digits) => (digits ? `"${all}"` : all)) : text;
  try {
    return fromJson(JSON.parse(source));
  } catch (error) {
    throw error instanceof SyntaxError ? unfit(text, type) : error;
  }
}

/** The first of each group of items that are not distinct, in order. */
export function distinctItems(items: ListValue): ListValue {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(groupKey(item)).size);
}

/** `CAST`. Beyond what storing converts, it drops fractions, and turns anything into text and numbers into booleans. */
export function cast(value: Value, type: ValueType): Value {
  if (value === null) return null;
  const result = tryCast(value, type);
  if (result !== undefined) return result;
  const isBadValue = typeof value === "string" || (asNumeric(value) !== undefined && isNumberType(type));
  const message = `Cannot cast ${describeValue(value)} to ${typeName(type, "GQL")}.`;
  throw new HopgateError(isBadValue ? "INVALID_VALUE" : "TYPE_ERROR", message);
}

function isNumberType({ kind }: ValueType): boolean {
  return kind in INTEGER_RANGES || kind === "float" || kind === "double" || kind === "decimal";
}

function tryCast(value: Value, type: ValueType): Value | undefined {
  switch (type.kind) {
    case "any":
    case "node":
    case "edge":
    case "path":
      return isOfType(value, type) ? value : undefined;
    case "duration":
      return durationFrom(value);
    case "list":
    case "set": {
      if (!isList(value)) return undefined;
      const items = value.map((item) => cast(item, type.element));
      return type.kind === "set" ? distinctItems(items) : items;
    }
    case "string":
    case "text":
      return toText(value);
    case "bool": {
      const number = asNumeric(value);
      return number === undefined ? convert(value, { kind: "bool" }) : compareNumbers(number, 0n) !== 0;
    }
    case "decimal":
      return convert(typeof value === "boolean" ? BigInt(value) : value, type);
    default:
      return convert(isNumberType(type) ? castSource(value, type) : value, { kind: type.kind });
  }
}

/** What a cast to a number starts from: a boolean is 1 or 0, and a moment is its Unix time. */
function castSource(value: Value, type: ValueType): Value {
  if (typeof value === "boolean") return BigInt(value);
  if (isMoment(value)) return epochSeconds(value);
  if (!(type.kind in INTEGER_RANGES)) return value;
  const number = numberFrom(value);
  if (typeof number === "number") return Math.trunc(number);
  return number instanceof DecimalValue ? new DecimalValue(toDecimal(number).truncated(), 0) : value;
}

/** `IS TYPED`. As in ISO GQL, null is of every type. */
export function isOfType(value: Value, type: ValueType): boolean {
  if (value === null) return true;
  switch (type.kind) {
    case "any":
      return true;
    case "list":
    case "set":
      if (!isList(value) || !value.every((item) => isOfType(item, type.element))) return false;
      return type.kind === "list" || distinctItems(value).length === value.length;
    case "int32":
    case "uint32":
    case "int64":
    case "uint64":
      return typeof asNumeric(value) === "bigint" && convert(value, { kind: type.kind }) !== undefined;
    case "yearMonthDuration":
    case "dayTimeDuration":
      return kindOf(value) === "duration" && convert(value, { kind: type.kind }) !== undefined;
    case "decimal":
      return value instanceof DecimalValue && convert(value, type) !== undefined;
    default:
      return kindOf(value) === (SHARED_KINDS[type.kind] ?? type.kind);
  }
}

/** The types whose values have a kind of another name. */
const SHARED_KINDS: Readonly<Record<string, ValueKind>> = {
  double: "float",
  text: "string",
  bool: "boolean",
  datetime: "localDatetime",
};
