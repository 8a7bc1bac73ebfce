import { GraphQLScalarType, Kind, type ValueNode } from "graphql";
import { GraphQLSafeInt } from "graphql-scalars";
import type { GraphDefinition } from "../../../../model/catalog/catalog.js";
import { toJson } from "../../../../model/elements/json.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { parsePropertyText } from "../../../../model/values/coerce.js";
import { convert, durationFrom } from "../../../../model/values/convert.js";
import { checkedInteger, parseExactNumber } from "../../../../model/values/numeric.js";
import type { SimpleTypeName } from "../../../../model/values/type.js";
import { isList, type Json, type Value } from "../../../../model/values/value.js";
import type { AllTypes } from "../../schema/builder.js";
import type { PropertyModel } from "../model/model.js";
import { type ScalarName, scalarFamily, scalarOf } from "../model/scalars.js";
import { enumOfTexts } from "./enumerations.js";
import type { InputRef, Registry } from "./registry.js";

/** A scalar that is sent as text. Those of `graphql-scalars` go through `Date` and `number`, which round. */
interface TextScalar {
  readonly description: string;
  /** It may also be given as a number, and in TypeScript it has this type. */
  readonly numeric?: string;
  parse(text: string): Value | undefined;
}

function temporal(kind: SimpleTypeName, description: string): TextScalar {
  return { description, parse: (text) => convert(text, { kind }) };
}

const TEXT_SCALARS: Readonly<Partial<Record<ScalarName, TextScalar>>> = {
  BigInt: {
    description: "A 64-bit integer: a number, or beyond ±(2^53 − 1) a string of digits. Input takes either.",
    numeric: "number | string",
    parse: (text) => (/^-?\d{1,20}$/.test(text) ? checkedInteger(BigInt(text)) : undefined),
  },
  Decimal: {
    description: "An exact number, as a string. Input also takes a literal, or a JSON number of up to 15 digits.",
    numeric: "string",
    parse: parseExactNumber,
  },
  LocalDate: temporal("date", 'Such as "2025-01-31".'),
  LocalTime: temporal("localTime", 'Such as "12:20:02", to the nanosecond.'),
  ZonedTime: temporal("zonedTime", 'Such as "12:20:02+08:00".'),
  LocalDateTime: temporal("localDatetime", 'Such as "2025-01-31T12:20:02", to the nanosecond.'),
  ZonedDateTime: temporal("zonedDatetime", 'Such as "2025-01-31T12:20:02+08:00".'),
  Timestamp: temporal("timestamp", 'An instant, to the second, such as "2025-01-31T04:20:02Z".'),
  IsoDuration: { description: 'Such as "P3DT4H" or "P1Y2M".', parse: durationFrom },
  Base64: { description: "Bytes, in base64.", parse: (text) => parsePropertyText(text, { kind: "blob" }, "Base64") },
};

const COORDINATES: Readonly<Partial<Record<ScalarName, readonly string[]>>> = {
  GeoPoint: ["latitude", "longitude"],
  Point3D: ["x", "y", "z"],
};

/** A double that has more significant digits than this may have been rounded on its way here. */
const EXACT_DIGITS = 15;

function textScalar(name: string, { description, numeric, parse }: TextScalar): GraphQLScalarType {
  const read = (text: string | undefined): Value => {
    const value = text === undefined ? undefined : parse(text);
    if (value !== undefined) return value;
    throw new HopgateError("INVALID_VALUE", `This is not a valid ${name}. ${description}`);
  };
  const textOfLiteral = (node: ValueNode): string | undefined => {
    const isNumber = node.kind === Kind.INT || node.kind === Kind.FLOAT;
    return node.kind === Kind.STRING || (isNumber && numeric) ? node.value : undefined;
  };
  return new GraphQLScalarType({
    name,
    description,
    parseValue: (input) => read(typeof input === "string" || (numeric && isExact(input)) ? String(input) : undefined),
    parseLiteral: (node) => read(textOfLiteral(node)),
    extensions: { codegenScalarType: numeric ?? "string" },
  });
}

function isExact(input: unknown): boolean {
  if (typeof input !== "number") return typeof input === "bigint";
  return Number.isSafeInteger(input) || Number(input.toPrecision(EXACT_DIGITS)) === input;
}

/** Pothos checks types at compile time, when a property's is not known. To it, each passes for `JSON`, which holds anything. */
type ValueType = "JSON";

function scalarType(types: Registry, scalar: ScalarName): ValueType {
  const [name, text] = [scalar as ValueType, TEXT_SCALARS[scalar]];
  if (text || scalar === "SafeInt") {
    types.once(scalar, () => types.builder.addScalarType(name, text ? textScalar(scalar, text) : GraphQLSafeInt));
  }
  return name;
}

export function outputTypeOf(types: Registry, scalar: ScalarName): ValueType {
  const coordinates = COORDINATES[scalar];
  if (!coordinates) return scalarType(types, scalar);
  types.object<Readonly<Record<string, number>>>(scalar, {
    shareable: true,
    fields: (t) =>
      Object.fromEntries(coordinates.map((name) => [name, t.float({ resolve: (point) => point[name] ?? 0 })])),
  });
  return scalar as ValueType;
}

/** A property or a computed field. */
export type Typed = Pick<PropertyModel, "type" | "enumeration">;

function enumTypeOf(types: Registry, { enumeration }: Typed): ValueType | undefined {
  return enumeration && enumOfTexts(types, types.graph.derivedName(...enumeration.words), enumeration.values);
}

/** The input type of a value, or of each item of a list. */
export function itemInputOf(types: Registry, typed: Typed): InputRef {
  return enumTypeOf(types, typed) ?? inputTypeOf(types, scalarOf(typed.type));
}

/** The type of a field that gives a value, or a list of them. */
export function valueTypeOf(
  types: Registry,
  typed: Typed,
  t: Pick<PothosSchemaTypes.RootFieldBuilder<AllTypes, unknown>, "listRef">,
): ValueType {
  const { type } = typed;
  const output = enumTypeOf(types, typed) ?? outputTypeOf(types, scalarOf(type));
  return "element" in type ? (t.listRef(output, { nullable: true }) as unknown as ValueType) : output;
}

export function inputTypeOf(types: Registry, scalar: ScalarName): InputRef {
  const coordinates = COORDINATES[scalar];
  if (!coordinates) return scalarType(types, scalar);
  return types.input(scalarFamily(scalar).input, `The coordinates of a ${scalar}.`, (t) =>
    Object.fromEntries(coordinates.map((name) => [name, t.float({ required: true })])),
  );
}

/** A value as a field of its type gives it. */
export function outputOf(value: Value, scalar: ScalarName, graph: GraphDefinition): Json {
  const isUnfit = (item: Value): boolean => typeof item === "number" && !Number.isFinite(item);
  if (scalar !== "Float" || !(isList(value) ? value.some(isUnfit) : isUnfit(value))) return toJson(value, graph);
  throw new HopgateError("INVALID_VALUE", "A GraphQL Float cannot be NaN or infinite. _values gives it as text.");
}
