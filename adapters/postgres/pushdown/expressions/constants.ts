import {
  DecimalValue,
  type ElementValue,
  type Expression,
  equivalentOfType,
  type FragmentInputs,
  isElement,
  isList,
  isStorableText,
  kindOf,
  type ListValue,
  type PropertyType,
  Retraction,
  type Value,
} from "hopgate/adapter";
import { arrayCell, type Cell } from "../../client/wire.js";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import type { Block } from "../sql/block.js";
import {
  BOOLEAN,
  commonDomain,
  DOUBLE_BITS,
  type Domain,
  domainOfType,
  FLOAT,
  integers,
  STRING,
  UUID,
} from "../sql/domain.js";
import { detachedRow, elementType } from "../sql/source.js";
import {
  type ElementType,
  isElementType,
  type ListTerm,
  NULL_TERM,
  type ScalarTerm,
  scalar,
  type Term,
} from "../sql/term.js";
import { isMomentDomain } from "./mixed.js";

/** A value that is the same for every row of a run. */
export interface Constant {
  readonly sample: Value;
  /** It is the same for every run too, so more than its shape may be relied on. */
  readonly isLiteral: boolean;
  read(inputs: FragmentInputs): Value;
}

export function constantOf(expression: Expression, context: Context, block: Block): Constant | undefined {
  if (expression.kind === "literal") return { sample: expression.value, isLiteral: true, read: () => expression.value };
  if (expression.kind === "parameter") return inputConstant(context, "parameters", expression.name);
  if (expression.kind !== "variable" || block.find(expression.name)) return undefined;
  return inputConstant(context, "outer", expression.name);
}

function inputConstant({ samples }: Context, group: "parameters" | "outer", name: string): Constant {
  const sample = samples[group].get(name);
  if (sample === undefined) return decline();
  return { sample, isLiteral: false, read: (inputs) => inputs[group].get(name) ?? null };
}

export function constantTerm(constant: Constant, context: Context): Term {
  const { sample, isLiteral, read } = constant;
  if (sample === null) return NULL_TERM;
  if (isList(sample)) return listTerm(constant, sample, context);
  if (isElement(sample)) {
    const type = elementType(context, sample.kind);
    const sql = context.parameters.bind("bigint", (inputs) => cellOf(read(inputs), type));
    return { ...type, sql, nullable: false, row: detachedRow(context, type, sql) };
  }
  const domain = domainOfValue(sample, isLiteral);
  const sql = context.parameters.bind(domain.codec.sqlType, (inputs) => cellOf(read(inputs), domain));
  return {
    ...scalar(sql, domain),
    constant,
    comparableWith: (other) =>
      isLiteral ? convertedLiteral(sample, other, context) : convertedText(constant, other, context),
  };
}

/** The engine converts towards these kinds when it compares, so converting a literal beforehand changes nothing. */
const CONVERSION_TARGETS: Partial<Record<Domain["kind"], PropertyType>> = {
  integer: { kind: "int64" },
  uuid: { kind: "int64" },
  float: { kind: "double" },
  decimal: { kind: "decimal", precision: 65, scale: 30 },
  date: { kind: "date" },
  localTime: { kind: "localTime" },
  localDatetime: { kind: "localDatetime" },
  timestamp: { kind: "timestamp" },
};

function convertedLiteral(literal: Value, other: Domain, { parameters }: Context): ScalarTerm | undefined {
  const type = CONVERSION_TARGETS[other.kind];
  const value = type && equivalentOfType(literal, type);
  if (!type || value === undefined) return undefined;
  const domain = domainOfType(type);
  return scalar(
    parameters.bind(domain.codec.sqlType, () => cellOf(value, domain)),
    domain,
  );
}

/** JSON has no dates, so a parameter spells one as text. For text that spells none, the answer is taken back. */
function convertedText({ sample, read }: Constant, other: Domain, context: Context): ScalarTerm | undefined {
  const type = CONVERSION_TARGETS[other.kind];
  if (typeof sample !== "string" || !type || !isMomentDomain(other) || !context.mayRetract) return undefined;
  const domain = domainOfType(type);
  const sql = context.parameters.bind(domain.codec.sqlType, (inputs) => {
    const value = equivalentOfType(read(inputs), type);
    if (value === undefined) throw new Retraction();
    return cellOf(value, domain);
  });
  return scalar(sql, domain);
}

function listTerm({ isLiteral, read }: Constant, sample: ListValue, context: Context): ListTerm {
  const present = sample.filter((value) => value !== null);
  const kind = present.find(isElement)?.kind;
  const item =
    kind && present.every((value) => kindOf(value) === kind)
      ? elementType(context, kind)
      : commonDomain(present.map((value) => domainOfValue(value, isLiteral)));
  const sqlType = isElementType(item) ? "bigint" : item.codec.sqlType;
  const encode = (inputs: FragmentInputs): Cell =>
    arrayCell((read(inputs) as ListValue).map((value) => cellOf(value, item)));
  return { kind: "list", sql: context.parameters.bind(`${sqlType}[]`, encode), item, isConstant: true };
}

function cellOf(value: Value, type: Domain | ElementType): Cell {
  if (value === null) return null;
  return isElementType(type) ? String((value as ElementValue).uuid) : type.codec.encode(value);
}

/** It tells apart no two values of one shape, unless they are literals. */
function domainOfValue(value: Value, isLiteral: boolean): Domain {
  if (typeof value === "string") return isStorableText(value) ? STRING : decline();
  if (typeof value === "bigint") {
    const bits = (value < 0n ? -value : value).toString(2).length;
    if (isLiteral) return integers(bits);
    return bits <= DOUBLE_BITS ? integers(DOUBLE_BITS) : decline();
  }
  if (isLiteral && value instanceof DecimalValue)
    return domainOfType({ kind: "decimal", precision: value.value.precision(), scale: value.scale });
  const kind = kindOf(value);
  switch (kind) {
    case "boolean":
      return BOOLEAN;
    case "float":
      return FLOAT;
    case "uuid":
      return UUID;
    case "blob":
    case "date":
    case "localTime":
    case "localDatetime":
    case "timestamp":
      return domainOfType({ kind });
    case "duration":
      return domainOfType({ kind: "dayTimeDuration" });
    default:
      return decline();
  }
}
