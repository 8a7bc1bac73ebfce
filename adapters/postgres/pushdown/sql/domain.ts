import { type PropertyType, Uuid, type Value, type ValueKind } from "hopgate/adapter";
import { type Codec, codecOf, STORED_JSON } from "../../layout/codecs.js";
import type { PropertyColumn } from "../../layout/layout.js";
import { decline } from "../decline.js";

/** What is known of the values of a SQL expression before the statement runs. */
export interface Domain {
  /**
   * An `opaque` value can be returned, counted and tested for null, and nothing else. A `mixed` one is stored JSON of
   * any kind, and the rest takes an assumption about that kind.
   */
  readonly kind: ValueKind | "opaque" | "mixed";
  readonly codec: Codec;
  /** No integer's magnitude exceeds 2 to this power, which is how overflow is ruled out. */
  readonly bits?: number;
  /** Of a decimal. */
  readonly scale?: number;
}

/** Integers of up to this many bits are exact as doubles. */
export const DOUBLE_BITS = 53;
/** Integers of up to this many bits fit a `bigint`, whatever their sign. */
export const BIGINT_BITS = 62;

const BIGINT = codecOf({ kind: "int64" });

export function integers(bits: number): Domain {
  return { kind: "integer", codec: bits <= BIGINT_BITS ? BIGINT : codecOf({ kind: "uint64" }), bits };
}

export const NULL: Domain = { kind: "null", codec: codecOf({ kind: "bool" }) };
export const BOOLEAN: Domain = { kind: "boolean", codec: codecOf({ kind: "bool" }) };
export const FLOAT: Domain = { kind: "float", codec: codecOf({ kind: "double" }) };
export const STRING: Domain = { kind: "string", codec: codecOf({ kind: "text" }) };
export const MIXED: Domain = { kind: "mixed", codec: STORED_JSON };
export const INT64: Domain = { kind: "integer", codec: BIGINT, bits: 63 };
/** Of texts and lists, and the parts of dates. */
export const LENGTH = integers(31);
export const COUNT = integers(DOUBLE_BITS);
export const UUID: Domain = {
  kind: "uuid",
  bits: DOUBLE_BITS,
  codec: { ...BIGINT, encode: (uuid) => String((uuid as Uuid).value), decode: (text): Value => new Uuid(Number(text)) },
};

type Traits = Omit<Domain, "codec">;

const TRAITS: Readonly<Partial<Record<PropertyType["kind"], Traits>>> = {
  int32: { kind: "integer", bits: 31 },
  uint32: { kind: "integer", bits: 32 },
  int64: { kind: "integer", bits: 63 },
  uint64: { kind: "integer", bits: 64 },
  float: { kind: "float" },
  double: { kind: "float" },
  string: { kind: "string" },
  text: { kind: "string" },
  bool: { kind: "boolean" },
  blob: { kind: "blob" },
  date: { kind: "date" },
  localTime: { kind: "localTime" },
  localDatetime: { kind: "localDatetime" },
  datetime: { kind: "localDatetime" },
  timestamp: { kind: "timestamp" },
};

export function domainOfType(type: PropertyType): Domain {
  const traits: Traits | undefined =
    type.kind === "decimal" ? { kind: "decimal", scale: type.scale } : TRAITS[type.kind];
  return { ...(traits ?? { kind: "opaque" }), codec: codecOf(type) };
}

export function domainOfColumn({ property, codec }: PropertyColumn): Domain {
  return codec.comparison === "none" ? { kind: "opaque", codec } : domainOfType(property.type);
}

/** The domain that holds the values of all of these unchanged. SQL would turn 1 into 1.0 where the engine does not. */
export function commonDomain(domains: readonly Domain[]): Domain {
  return domains.reduce((left, right) => {
    if (left.kind === "null" || right.kind === "null") return left.kind === "null" ? right : left;
    if (left.kind !== right.kind || left.scale !== right.scale) return decline();
    if (left.kind === "opaque" && left.codec !== right.codec) return decline();
    return (right.bits ?? 0) > (left.bits ?? 0) ? right : left;
  }, NULL);
}

/** Whether SQL compares values of the two as the engine does, which converts between more kinds, and never rounds. */
export function areComparable(left: Domain, right: Domain): boolean {
  if ([left, right].some(({ kind }) => kind === "opaque" || kind === "mixed")) return false;
  if (left.kind === right.kind) return true;
  return (isExactNumber(left) && isExactNumber(right)) || (fitsDouble(left) && fitsDouble(right));
}

function isExactNumber({ kind, bits }: Domain): boolean {
  return kind === "decimal" || bits !== undefined;
}

function fitsDouble({ kind, bits = Infinity }: Domain): boolean {
  return kind === "float" || bits <= DOUBLE_BITS;
}

/** Casts a primary expression. Text takes the collation of the columns, which orders by code point. */
export function typed(sql: string, sqlType: string): string {
  return sqlType.startsWith("text") ? `(${sql}::${sqlType} COLLATE "C")` : `${sql}::${sqlType}`;
}

/** An expression of one domain as one of a wider domain. */
export function widen(sql: string, from: Domain, to: Domain): string {
  if (from.kind === "null") return typed("NULL", to.codec.sqlType);
  return from.codec.sqlType === to.codec.sqlType ? sql : typed(sql, to.codec.sqlType);
}
