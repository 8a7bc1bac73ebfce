import type { Cipher } from "hopgate/adapter";
import {
  DecimalValue,
  dateAt,
  datetimeAt,
  daysOf,
  fromStoredJson,
  nanosOfDatetime,
  nanosSinceMidnight,
  type PropertyType,
  timeAt,
  toDecimal,
  toStoredJson,
  type Value,
} from "hopgate/adapter";
import { Temporal } from "temporal-polyfill";

export type SqlType = "boolean" | "integer" | "bigint" | "numeric" | "double precision" | "text" | "bytea" | "jsonb";

/** How one property type is stored. Nulls never reach a codec. Every encoding is a stored format. */
export interface Codec {
  readonly sqlType: SqlType;
  /** Whether SQL's `=`, `<` and `ORDER BY` on two values of this type agree with the engine's. */
  readonly comparison: "exact" | "none";
  /** Decoding is best put off until the value is read. */
  readonly isSlowToDecode?: boolean;
  /** Takes a value that fits the type. */
  encode(value: Value): string;
  decode(text: string): Value;
}

function exact<T extends Value>(sqlType: SqlType, encode: (value: T) => string, decode: (text: string) => T): Codec {
  return { sqlType, comparison: "exact", encode: (value) => encode(value as T), decode };
}

/** Postgres's own temporal types stop at microseconds and span fewer years, so these are counts from 1970. */
function counted<T extends Value>(
  sqlType: SqlType,
  toCount: (value: T) => bigint | number,
  fromCount: (count: string) => T,
): Codec {
  return { ...exact<T>(sqlType, (value) => String(toCount(value)), fromCount), isSlowToDecode: true };
}

function encodeBytes(bytes: Uint8Array): string {
  return `\\x${Buffer.from(bytes).toString("hex")}`;
}

function decodeBytes(text: string): Buffer {
  return Buffer.from(text.slice(2), "hex");
}

const INTEGER = exact("integer", String, BigInt);
const BIGINT = exact("bigint", String, BigInt);
const UNSIGNED_BIGINT = exact("numeric", String, BigInt);
const TEXT = exact<string>("text", String, String);
const BOOLEAN = exact<boolean>(
  "boolean",
  (value) => (value ? "t" : "f"),
  // A cast to text spells it out, and a bare column does not.
  (text) => text.startsWith("t"),
);
const BLOB = exact<Uint8Array>("bytea", encodeBytes, (text) => new Uint8Array(decodeBytes(text)));
const DATE = counted<Temporal.PlainDate>("integer", daysOf, (count) => dateAt(Number(count)));
const LOCAL_TIME = counted<Temporal.PlainTime>("bigint", nanosSinceMidnight, (count) => timeAt(Number(count)));
const LOCAL_DATETIME = counted("numeric", nanosOfDatetime, (count) => datetimeAt(BigInt(count)));
const TIMESTAMP = counted<Temporal.Instant>(
  "numeric",
  (value) => value.epochNanoseconds,
  (count) => new Temporal.Instant(BigInt(count)),
);

/** Postgres, like the engine, takes NaN to equal itself and to be the largest number. */
const DOUBLE = exact<number>("double precision", (value) => (Object.is(value, -0) ? "-0" : String(value)), Number);

/** Holds any value. An open graph's `properties` column is an object of these. */
export const STORED_JSON: Codec = {
  sqlType: "jsonb",
  comparison: "none",
  isSlowToDecode: true,
  encode: (value) => JSON.stringify(toStoredJson(value)),
  decode: (text) => fromStoredJson(JSON.parse(text)),
};

export function codecOf(type: PropertyType): Codec {
  switch (type.kind) {
    case "int32":
      return INTEGER;
    case "uint32":
    case "int64":
      return BIGINT;
    case "uint64":
      return UNSIGNED_BIGINT;
    case "float":
    case "double":
      return DOUBLE;
    case "decimal":
      return exact<DecimalValue>(
        "numeric",
        ({ value }) => value.toFixed(),
        (text) => new DecimalValue(toDecimal(text), type.scale),
      );
    case "string":
    case "text":
      return TEXT;
    case "bool":
      return BOOLEAN;
    case "blob":
      return BLOB;
    case "date":
      return DATE;
    case "localTime":
      return LOCAL_TIME;
    case "localDatetime":
    case "datetime":
      return LOCAL_DATETIME;
    case "timestamp":
      return TIMESTAMP;
    case "zonedTime":
    case "zonedDatetime":
    case "yearMonthDuration":
    case "dayTimeDuration":
    case "point":
    case "point3d":
    case "record":
    case "list":
    case "set":
      return STORED_JSON;
  }
}

/** Seals what `codec` encodes. SQL can only tell whether such a value is null. */
export function encrypted(codec: Codec, cipher: Cipher): Codec {
  return {
    sqlType: "bytea",
    comparison: "none",
    encode: (value) => encodeBytes(cipher.seal(Buffer.from(codec.encode(value)))),
    decode: (text) => codec.decode(cipher.open(decodeBytes(text)).toString()),
  };
}
