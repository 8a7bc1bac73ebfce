import { Temporal } from "temporal-polyfill";
import { required } from "../errors/error.js";
import { EdgeValue, isElement, NodeValue, PathValue } from "./element.js";
import { isSafeInteger, toDecimal } from "./numeric.js";
import { parseMoment, parseTimeOfDay } from "./temporal-text.js";
import { isStorableText, toText } from "./text.js";
import { DecimalValue, isList, isRecord, type Json, kindOf, Point, Point3d, Uuid, type Value } from "./value.js";

/**
 * A value as JSON that loses nothing and that `jsonb` keeps intact. This is a stored format, so it only ever grows.
 * Null, booleans, strings, safe integers and lists are themselves. Anything else is an object whose one key is the
 * value's kind: `{"float": 1.5}`, `{"date": "2025-01-31"}`, `{"record": [["name", "value"]]}`.
 */
export function toStoredJson(value: Value): Json {
  if (value === null || typeof value === "boolean") return value;
  if (typeof value === "string" && isStorableText(value)) return value;
  if (typeof value === "bigint" && isSafeInteger(value)) return Number(value);
  if (isList(value)) return value.map(toStoredJson);
  return { [kindOf(value)]: payloadOf(value) };
}

function payloadOf(value: Value): Json {
  if (typeof value === "string") return JSON.stringify(value);
  if (Object.is(value, -0)) return "-0";
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (isRecord(value)) return toStoredJson([...value]);
  if (value instanceof Point) return [value.latitude, value.longitude];
  if (value instanceof Point3d) return [value.x, value.y, value.z];
  if (isElement(value)) return value.uuid;
  if (value instanceof PathValue) return [value.nodes, value.edges].map((part) => part.map(({ uuid }) => uuid));
  return toText(value);
}

/** Each reader trusts that its payload is what `payloadOf` wrote. */
const READERS: Readonly<Record<string, (payload: never) => Value>> = {
  string: (escaped: string) => JSON.parse(escaped) as string,
  integer: (digits: string) => BigInt(digits),
  float: (number: number | string) => Number(number),
  decimal: (digits: string) => new DecimalValue(toDecimal(digits), digits.split(".")[1]?.length ?? 0),
  uuid: (digits: string) => new Uuid(Number(digits)),
  date: (text: string) => Temporal.PlainDate.from(text),
  localTime: (text: string) => Temporal.PlainTime.from(text),
  zonedTime: (text: string) => required(parseTimeOfDay(text), "stored time"),
  localDatetime: (text: string) => Temporal.PlainDateTime.from(text),
  zonedDatetime: (text: string) => required(parseMoment(text), "stored datetime"),
  timestamp: (text: string) => Temporal.Instant.from(text),
  duration: (text: string) => Temporal.Duration.from(text),
  point: (coordinates: [number, number]) => new Point(...coordinates),
  point3d: (coordinates: [number, number, number]) => new Point3d(...coordinates),
  blob: (base64: string) => new Uint8Array(Buffer.from(base64, "base64")),
  record: (fields: Json) => new Map(fromStoredJson(fields) as [string, Value][]),
  node: (uuid: number) => new NodeValue(uuid),
  edge: (uuid: number) => new EdgeValue(uuid),
  path: ([nodes, edges]: [number[], number[]]) =>
    new PathValue(
      nodes.map((uuid) => new NodeValue(uuid)),
      edges.map((uuid) => new EdgeValue(uuid)),
    ),
};

export function fromStoredJson(json: Json): Value {
  if (typeof json === "number") return BigInt(json);
  if (json === null || typeof json !== "object") return json;
  if (Array.isArray(json)) return json.map(fromStoredJson);
  const [kind, payload] = required(Object.entries(json)[0], "kind of a stored value");
  return required(READERS[kind], `reader of a stored ${kind}`)(payload as never);
}
