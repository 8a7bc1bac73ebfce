import { Temporal } from "temporal-polyfill";
import { elementsOf } from "./compare.js";
import { isElement, PathValue } from "./element.js";
import { offsetText } from "./temporal.js";
import { DecimalValue, isList, isRecord, kindOf, Point, Point3d, Uuid, type Value, ZonedTime } from "./value.js";

const MAX_DESCRIBED_LENGTH = 60;

/** A value as `CAST(… AS STRING)` gives it. */
export function toText(value: Value): string {
  // An exponent has at least two digits, as in C and Postgres.
  if (typeof value === "number") return String(value).replace(/e-(\d)$/, "e-0$1");
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof DecimalValue) return value.value.toFixed(value.scale);
  if (value instanceof Uuid) return String(value.value);
  if (value instanceof ZonedTime) return `${value.time}${offsetText(value.offsetMinutes)}`;
  if (value instanceof Temporal.ZonedDateTime) return value.toString({ timeZoneName: "never" });
  if (value instanceof Point) return `POINT(${value.latitude} ${value.longitude})`;
  if (value instanceof Point3d) return `POINT3D(${value.x} ${value.y} ${value.z})`;
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (isElement(value)) return `${value.kind}(${value.uuid})`;
  if (value instanceof PathValue) return `PATH${toText(elementsOf(value))}`;
  if (isList(value)) return `[${value.map(toLiteral).join(",")}]`;
  if (isRecord(value)) return `{${[...value].map(fieldText).join(", ")}}`;
  return value.toString();
}

function fieldText([name, value]: [string, Value]): string {
  return `${/^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name)}: ${toLiteral(value)}`;
}

const QUOTED_KINDS: ReadonlySet<string> = new Set([
  "string",
  "blob",
  "date",
  "localTime",
  "zonedTime",
  "localDatetime",
  "zonedDatetime",
  "timestamp",
  "duration",
]);

/** A value much as it would be typed in a statement. */
export function toLiteral(value: Value): string {
  return QUOTED_KINDS.has(kindOf(value)) ? JSON.stringify(toText(value)) : toText(value);
}

/** A value's kind in words, such as `local datetime`. */
function kindName(value: Value): string {
  return kindOf(value).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** A value for an error message, cut short: `the string "abc"`. */
export function describeValue(value: Value): string {
  if (value === null) return "null";
  if (isElement(value) || value instanceof PathValue)
    return `${kindOf(value) === "edge" ? "an" : "a"} ${kindOf(value)}`;
  const literal = toLiteral(startOf(value, { parts: MAX_DESCRIBED_LENGTH }));
  const shown = literal.length > MAX_DESCRIBED_LENGTH ? `${literal.slice(0, MAX_DESCRIBED_LENGTH)}…` : literal;
  return `the ${kindName(value)} ${shown}`;
}

/** As much of a value as a description can show. `left` counts down the items and fields that may still be taken. */
function startOf(value: Value, left: { parts: number }): Value {
  if (typeof value === "string" || value instanceof Uint8Array) return value.slice(0, MAX_DESCRIBED_LENGTH + 1);
  if (!isList(value) && !isRecord(value)) return value;
  const parts: [string, Value][] = [];
  for (const [key, part] of value.entries()) {
    if (left.parts-- <= 0) break;
    parts.push([String(key), startOf(part, left)]);
  }
  return isList(value) ? parts.map(([, item]) => item) : new Map(parts);
}

/** Postgres cannot keep U+0000 or half of a surrogate pair, so no store is given them. */
export function isStorableText(text: string): boolean {
  return !text.includes("\u0000") && !/\p{Surrogate}/u.test(text);
}
