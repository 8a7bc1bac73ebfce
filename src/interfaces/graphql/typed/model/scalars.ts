import { HopgateError } from "../../../../model/errors/error.js";
import { fromJson } from "../../../../model/values/from-json.js";
import type { PropertyType, ScalarType, ValueType } from "../../../../model/values/type.js";
import { Point, Point3d, Uuid, type Value } from "../../../../model/values/value.js";

/** What can be asked of a value. Each level can also do what those before it can. */
export const COMPARABILITY = ["none", "equality", "order", "text"] as const;

export type Comparability = (typeof COMPARABILITY)[number];

interface ScalarTraits {
  readonly compares: Comparability;
  /** The types of its sum and its mean, if it is a number. */
  readonly totals?: { readonly sum: "BigInt" | "Float" | "Decimal"; readonly avg: "Float" | "Decimal" };
}

const INTEGER: ScalarTraits = { compares: "order", totals: { sum: "BigInt", avg: "Float" } };
const ORDERED: ScalarTraits = { compares: "order" };

const TRAITS = {
  ID: { compares: "text" },
  String: { compares: "text" },
  Boolean: ORDERED,
  Int: INTEGER,
  SafeInt: INTEGER,
  BigInt: INTEGER,
  Float: { compares: "order", totals: { sum: "Float", avg: "Float" } },
  Decimal: { compares: "order", totals: { sum: "Decimal", avg: "Decimal" } },
  LocalDate: ORDERED,
  LocalTime: ORDERED,
  ZonedTime: ORDERED,
  LocalDateTime: ORDERED,
  ZonedDateTime: ORDERED,
  Timestamp: ORDERED,
  IsoDuration: ORDERED,
  Base64: { compares: "equality" },
  GeoPoint: { compares: "equality" },
  Point3D: { compares: "equality" },
  JSON: { compares: "none" },
} satisfies Record<string, ScalarTraits>;

/** The GraphQL types of values. */
export type ScalarName = keyof typeof TRAITS;

export const SCALARS: Readonly<Record<ScalarName, ScalarTraits>> = TRAITS;

const NAMES: Readonly<Record<ScalarType["kind"], ScalarName>> = {
  int32: "Int",
  uint32: "SafeInt",
  int64: "BigInt",
  uint64: "BigInt",
  float: "Float",
  double: "Float",
  decimal: "Decimal",
  string: "String",
  text: "String",
  bool: "Boolean",
  date: "LocalDate",
  localTime: "LocalTime",
  zonedTime: "ZonedTime",
  localDatetime: "LocalDateTime",
  datetime: "LocalDateTime",
  zonedDatetime: "ZonedDateTime",
  timestamp: "Timestamp",
  yearMonthDuration: "IsoDuration",
  dayTimeDuration: "IsoDuration",
  point: "GeoPoint",
  point3d: "Point3D",
  blob: "Base64",
  record: "JSON",
};

/** The type of a property, or of its items. */
export function scalarOf(type: PropertyType): ScalarName {
  return NAMES["element" in type ? type.element.kind : type.kind];
}

/** Like {@link scalarOf}, for the types that only a query has too. What GraphQL has no type for is `JSON`. */
export function scalarOfAny(type: ValueType): ScalarName {
  const { kind } = "element" in type ? type.element : type;
  if (kind === "duration") return "IsoDuration";
  return Object.hasOwn(NAMES, kind) ? NAMES[kind as ScalarType["kind"]] : "JSON";
}

export function isNumeric(type: PropertyType): boolean {
  return !("element" in type) && SCALARS[scalarOf(type)].totals !== undefined;
}

export function reaches(level: Comparability, wanted: Comparability): boolean {
  return COMPARABILITY.indexOf(level) >= COMPARABILITY.indexOf(wanted);
}

export function isSortable(type: PropertyType): boolean {
  return !("element" in type) && reaches(SCALARS[scalarOf(type)].compares, "order");
}

/** The types that go with a type of values. */
export function scalarFamily(scalar: ScalarName) {
  return {
    output: scalar,
    input: `${scalar}Input`,
    filter: `${scalar}Filter`,
    listFilter: `${scalar}ListFilter`,
    aggregates: `${scalar}Aggregates`,
  } as const;
}

/** An argument, or a list of them, as a value. GraphQL has checked it, and the custom scalars have parsed it. */
export function valueOfInput(input: unknown, scalar: ScalarName): Value {
  if (input === null) return null;
  if (scalar === "JSON") return fromJson(input);
  if (Array.isArray(input)) return input.map((item) => valueOfInput(item, scalar));
  switch (scalar) {
    case "Int":
    case "SafeInt":
      return BigInt(input as number);
    case "GeoPoint":
      return new Point((input as Point).latitude, (input as Point).longitude);
    case "Point3D":
      return new Point3d((input as Point3d).x, (input as Point3d).y, (input as Point3d).z);
    default:
      return input as Value;
  }
}

export function uuidOfInput(input: unknown): Value {
  if (Array.isArray(input)) return input.map(uuidOfInput);
  if (/^\d+$/.test(String(input)) && Number.isSafeInteger(Number(input))) return new Uuid(Number(input));
  throw new HopgateError("INVALID_VALUE", `${JSON.stringify(input)} is not a _uuid.`);
}
