import { HopgateError, type Position } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import type { Language } from "./language.js";
import { MAX_DECIMAL_PRECISION, MAX_DECIMAL_SCALE } from "./numeric.js";
import type { PropertyType, ScalarType, SimpleTypeName, ValueType } from "./type.js";

type PlainKind = SimpleTypeName | "any" | "duration" | "node" | "edge" | "path";

/** The first spelling of each type is the one that is shown. */
const SPELLINGS: Readonly<Record<PlainKind, readonly [string, ...string[]]>> = {
  int32: ["int32", "int", "integer", "integer32", "signed integer", "signed integer32"],
  uint32: ["uint32", "uint", "unsigned integer", "unsigned integer32"],
  int64: ["int64", "integer64", "bigint", "big integer", "signed integer64", "signed big integer"],
  uint64: ["uint64", "ubigint", "unsigned integer64", "unsigned big integer"],
  float: ["float", "float32", "real"],
  double: ["double", "float64", "double precision"],
  string: ["string", "varchar"],
  text: ["text"],
  bool: ["bool", "boolean"],
  date: ["date", "local date"],
  localTime: ["local time", "time", "time without time zone"],
  zonedTime: ["zoned time", "time with time zone"],
  localDatetime: ["local datetime", "timestamp without time zone"],
  zonedDatetime: ["zoned datetime", "timestamp with time zone"],
  datetime: ["datetime"],
  timestamp: ["timestamp"],
  yearMonthDuration: ["duration(year to month)"],
  dayTimeDuration: ["duration(day to second)"],
  point: ["point"],
  point3d: ["point3d"],
  blob: ["blob", "bytes", "binary", "varbinary"],
  record: ["record", "any record", "map", "json"],
  any: ["any", "any value"],
  duration: ["duration"],
  node: ["node", "vertex"],
  edge: ["edge", "relationship"],
  path: ["path"],
};

/** Letter case, blanks and underscores mean nothing in a type's name. */
const compact = (text: string): string => text.toLowerCase().replace(/[\s_]/g, "");

const KINDS = new Map(
  (Object.keys(SPELLINGS) as PlainKind[]).flatMap((kind) => SPELLINGS[kind].map((name) => [compact(name), kind])),
);

/** Types of ISO GQL whose limits Hopgate would not enforce. */
const SIZED_TYPES = [
  { pattern: /^(?:string|varchar|char)\([\d,]+\)$/, advice: "STRING, which has no set length" },
  { pattern: /^(?:bytes|binary|varbinary)\([\d,]+\)$/, advice: "BLOB, which has no set length" },
  { pattern: /^u?(?:smallint|int(?:eger)?(?:8|16|128|256|\(\d+\)))$/, advice: "an integer of 32 or 64 bits" },
  { pattern: /^float(?:16|128|256|\([\d,]+\))$/, advice: "FLOAT or DOUBLE" },
];

const MAX_TYPE_LENGTH = 200;

/** Reads a type in any spelling of GQL or UQL. */
export function parseType(text: string, at?: Position): ValueType {
  const name = compact(text);
  const type = name.length <= MAX_TYPE_LENGTH ? readType(name, at) : undefined;
  if (type) return type;
  const advice = SIZED_TYPES.find(({ pattern }) => pattern.test(name))?.advice;
  if (advice) throw new HopgateError("UNSUPPORTED", `The type ${text} is not supported. Use ${advice}.`, at);
  throw unknownName("type", text, Object.values(SPELLINGS).flat(), at);
}

function readType(name: string, at: Position | undefined): ValueType | undefined {
  const kind = KINDS.get(name);
  if (kind) return { kind } as ValueType;
  if (name === "list" || name === "array") return { kind: "list", element: { kind: "any" } };

  const decimal = /^(?:decimal|dec|numeric)(?:\((\d+)(?:,(\d+))?\))?$/.exec(name);
  if (decimal) return decimalType(decimal[1], decimal[2], at);

  const [, setItem] = /^set[<(](.+)[>)]$/.exec(name) ?? [];
  const [, listItem] = /^(?:list|array)[<(](.+)[>)]$/.exec(name) ?? /^(.+)(?:\[\]|list|array)$/.exec(name) ?? [];
  const itemName = listItem ?? setItem;
  const element = itemName === undefined ? undefined : readType(itemName, at);
  if (!element) return undefined;
  return listItem === undefined ? { kind: "set", element: toScalarType(element, at) } : { kind: "list", element };
}

function decimalType(precisionText: string | undefined, scaleText: string | undefined, at?: Position): ScalarType {
  if (precisionText === undefined) return { kind: "decimal", precision: MAX_DECIMAL_PRECISION, scale: 10 };
  const [precision, scale] = [Number(precisionText), Number(scaleText ?? 0)];
  if (precision < 1 || precision > MAX_DECIMAL_PRECISION || scale > Math.min(precision, MAX_DECIMAL_SCALE)) {
    const limits = `a precision from 1 to ${MAX_DECIMAL_PRECISION}, and a scale from 0 to ${MAX_DECIMAL_SCALE}`;
    throw new HopgateError("INVALID_VALUE", `A decimal has ${limits} that is not above the precision.`, at);
  }
  return { kind: "decimal", precision, scale };
}

export function typeName(type: ValueType, language: Language): string {
  return language === "GQL" ? spell(type, language).toUpperCase() : spell(type, language);
}

function spell(type: ValueType, language: Language): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "list":
      return language === "GQL" ? `list<${spell(type.element, language)}>` : `${spell(type.element, language)}[]`;
    case "set":
      return language === "GQL" ? `set<${spell(type.element, language)}>` : `set(${spell(type.element, language)})`;
    default:
      return SPELLINGS[type.kind][0];
  }
}

/** Refuses the types that exist only in a query, and nested lists. */
export function toPropertyType(type: ValueType, at?: Position): PropertyType {
  if (type.kind === "list" || type.kind === "set") return { kind: type.kind, element: toScalarType(type.element, at) };
  return toScalarType(type, at);
}

function toScalarType(type: ValueType, at: Position | undefined): ScalarType {
  switch (type.kind) {
    case "decimal":
      return type;
    case "list":
    case "set":
      throw new HopgateError("INVALID_STATEMENT", "A list or set type cannot hold lists or sets.", at);
    case "duration":
      throw new HopgateError(
        "INVALID_STATEMENT",
        "A stored duration is either DURATION(YEAR TO MONTH) or DURATION(DAY TO SECOND).",
        at,
      );
    case "any":
    case "node":
    case "edge":
    case "path":
      throw new HopgateError("INVALID_STATEMENT", `A property cannot hold the type ${typeName(type, "GQL")}.`, at);
    default:
      return { kind: type.kind };
  }
}
