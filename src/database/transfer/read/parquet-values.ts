/** Parquet's values as the JSON of exact-json.ts has them. The library's own would round decimals and times. */
import type { ParquetParsers, SchemaElement, SchemaTree } from "hyparquet";
import { MAX_DECIMAL_PRECISION, MAX_DECIMAL_SCALE } from "../../../model/values/numeric.js";
import { parseJson } from "../exact-json.js";

type Read = (stored: unknown) => unknown;

interface ParquetColumn {
  readonly name: string;
  /** Text and nested values have none: theirs is inferred, as in JSON. */
  readonly type: string | undefined;
  readonly read: Read;
}

/** A scalar as text, with the tag that it needs where no property's type says what it is. */
interface Scalar {
  readonly type?: string;
  readonly tag?: string;
  readonly read: Read;
}

const NANOS_A_SECOND = 1_000_000_000n;
const NANOS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n } as const;
const MILLIS_A_DAY = 86_400_000;

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (count) => datetimeText(count * NANOS.MILLIS),
  timestampFromMicroseconds: (count) => datetimeText(count * NANOS.MICROS),
  timestampFromNanoseconds: datetimeText,
  dateFromDays: (days) => isoText(days * MILLIS_A_DAY).replace(/T.*/, ""),
  jsonFromBytes: (bytes) => bytes && parseJson(Buffer.from(bytes).toString()),
};

function isoText(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\..*/, "");
}

function datetimeText(nanos: bigint): string {
  const fraction = ((nanos % NANOS_A_SECOND) + NANOS_A_SECOND) % NANOS_A_SECOND;
  return `${isoText(Number((nanos - fraction) / NANOS.MILLIS))}.${String(fraction).padStart(9, "0")}`;
}

function isDecimal({ converted_type, logical_type }: SchemaElement): boolean {
  return converted_type === "DECIMAL" || logical_type?.type === "DECIMAL";
}

/** Has the library give a decimal's digits as they are stored. */
export function withoutDecimals(element: SchemaElement): SchemaElement {
  return isDecimal(element) ? { ...element, converted_type: undefined, logical_type: undefined } : element;
}

export function columnOf(tree: SchemaTree): ParquetColumn {
  const { element, children } = tree;
  if (children.length > 0 || element.repetition_type === "REPEATED") {
    return { name: element.name, type: undefined, read: nestedReader(tree) };
  }
  const { type, read } = scalarOf(element);
  return {
    name: element.name,
    type,
    read: (stored) => (stored === null || stored === undefined ? null : read(stored)),
  };
}

/** The library has already made arrays of lists and objects of maps, so their inner levels are passed over. */
function nestedReader({ element, children }: SchemaTree): Read {
  const { tag, read } = scalarOf(element);
  const isCollection = /^(?:LIST|MAP)/.test(element.converted_type ?? element.logical_type?.type ?? "");
  const [entry] = children;
  const isWrapped = entry && (entry.children.length === 1 || element.converted_type !== "LIST");
  const item = isCollection && entry ? nestedReader((isWrapped && entry.children.at(-1)) || entry) : undefined;
  const fields = new Map(children.map((child) => [child.element.name, nestedReader(child)]));
  const readValue: Read = (stored) => {
    if (stored === null || stored === undefined) return null;
    if (Array.isArray(stored)) return stored.map(item ?? readValue);
    if (children.length === 0) return tag ? { [tag]: read(stored) } : read(stored);
    const members = Object.entries(stored as object);
    return Object.fromEntries(members.map(([name, value]) => [name, (item ?? fields.get(name) ?? String)(value)]));
  };
  return readValue;
}

function scalarOf(element: SchemaElement): Scalar {
  const { type, converted_type: converted = "", logical_type: logical } = element;
  if (isDecimal(element)) return decimalOf(element);
  if (converted === "DATE") return { type: "date", tag: "$date", read: String };
  if (logical?.type === "TIMESTAMP" ? !logical.isAdjustedToUTC : type === "INT96") {
    return { type: "local datetime", tag: "$localDatetime", read: String };
  }
  if (logical?.type === "TIMESTAMP" || converted.startsWith("TIMESTAMP")) {
    return { type: "zoned datetime", tag: "$zonedDatetime", read: (text) => `${text}Z` };
  }
  if (logical?.type === "TIME" || converted.startsWith("TIME_")) {
    const unit = NANOS[logical?.type === "TIME" ? logical.unit : converted === "TIME_MILLIS" ? "MILLIS" : "MICROS"];
    const read: Read = (count) => datetimeText(BigInt(count as number) * unit).replace(/.*T/, "");
    return { type: "local time", tag: "$localTime", read };
  }
  if (type === "INT32" || type === "INT64") {
    const isUnsigned = converted.startsWith("UINT") || (logical?.type === "INTEGER" && !logical.isSigned);
    return { type: `${isUnsigned ? "u" : ""}${type.toLowerCase()}`, read: (number) => BigInt(number as number) };
  }
  if (type === "FLOAT" || type === "DOUBLE") return { type: type.toLowerCase(), read: (number) => number };
  if (type === "BOOLEAN") return { type: "bool", read: (truth) => truth };
  if (converted === "ENUM") return { read: (bytes) => Buffer.from(bytes as Uint8Array).toString() };
  if (converted || logical) return { read: (value) => value };
  return { type: "blob", tag: "$blob", read: (bytes) => Buffer.from(bytes as Uint8Array).toString("base64") };
}

function decimalOf({ logical_type: logical, ...element }: SchemaElement): Scalar {
  const { precision = 0, scale = 0 } = logical?.type === "DECIMAL" ? logical : element;
  const read: Read = (stored) => {
    const unscaled =
      stored instanceof Uint8Array
        ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${Buffer.from(stored).toString("hex")}`))
        : BigInt(stored as number);
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
    return `${unscaled < 0n ? "-" : ""}${scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`}`;
  };
  const fits = precision > 0 && precision <= MAX_DECIMAL_PRECISION && scale <= MAX_DECIMAL_SCALE;
  return fits ? { type: `decimal(${precision},${scale})`, tag: "$decimal", read } : { type: "string", read };
}
