/**
 * Values whose kind is only known row by row, such as the properties of an open graph. They are stored JSON. SQL reads
 * the usual kinds out of it, and assumes that it meets no other.
 */
import { equivalentOfType } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { DOUBLE_BITS, type Domain, MIXED, STRING, typed } from "../sql/domain.js";
import { asScalar, isMixed, isNullTerm, type NumberParts, type ScalarTerm, scalar, type Term } from "../sql/term.js";

export function isOfJsonType(json: string, type: "string" | "number" | "boolean"): string {
  return `jsonb_typeof(${json}) = '${type}'`;
}

/** Each gives the value if it is of that kind, and otherwise null. */
export const VIEWS = {
  text: (json: string): string => typed(`CASE WHEN ${isOfJsonType(json, "string")} THEN ${json} #>> '{}' END`, "text"),
  boolean: (json: string): string => `CASE WHEN ${isOfJsonType(json, "boolean")} THEN ${json}::boolean END`,
  /** A bare JSON number is an integer that a double holds exactly. */
  number: (json: string): string =>
    `CASE WHEN ${isOfJsonType(json, "number")} THEN ${json}::bigint::float8 ELSE (${json} ->> 'float')::float8 END`,
  /** As a local datetime in ISO 8601, whose text sorts as the time does from the year 0 on. Earlier ones start with "-". */
  moment(json: string): string {
    const text = `coalesce(${json} ->> 'localDatetime', (${json} ->> 'date') || 'T00:00:00', rtrim(${json} ->> 'timestamp', 'Z'))`;
    return `nullif(greatest(${typed(text, "text")}, '0'), '0')`;
  },
};

export type View = keyof typeof VIEWS;

const SQL_TYPES: Readonly<Record<View, string>> = {
  text: "text",
  boolean: "boolean",
  number: "float8",
  moment: "text",
};

/** The value, which is assumed to be of that kind or null. */
export function viewed({ sql }: ScalarTerm, view: View, { assumptions }: Context): string {
  return `coalesce(${VIEWS[view](sql)}, ${assumptions.failureWhen(`${sql} IS NOT NULL`, SQL_TYPES[view])})`;
}

export function asText(term: Term | undefined, context: Context): ScalarTerm {
  return isMixed(term) ? scalar(viewed(term, "text", context), STRING) : asScalar(term, "string");
}

/** The SQL of a condition. The engine refuses anything but a boolean there, and the refusal is its to make. */
export function asCondition(term: Term, context: Context): string {
  if (isMixed(term)) return viewed(term, "boolean", context);
  return isNullTerm(term) ? term.sql : asScalar(term, "boolean").sql;
}

export function isMomentDomain({ kind }: Domain): boolean {
  return kind === "date" || kind === "localDatetime" || kind === "timestamp";
}

/** A constant in the form of {@link VIEWS.moment}, or null if it neither is nor spells a moment. */
export function momentConstant({ constant }: ScalarTerm, { parameters }: Context): string {
  const { read } = constant ?? decline();
  return parameters.bind(
    "text",
    (inputs) => equivalentOfType(read(inputs), { kind: "localDatetime" })?.toString() ?? null,
  );
}

function floatJson(sql: string): string {
  return `('{"float":"' || ${sql}::text || '"}')::jsonb`;
}

export function mixedNumber(parts: NumberParts): ScalarTerm {
  const { value, isInteger } = parts;
  const json = `(CASE WHEN ${isInteger} THEN to_jsonb(${value}::bigint) ELSE ${floatJson(value)} END)`;
  return { ...scalar(json, MIXED), asNumber: () => parts };
}

/** The stored JSON of a value whose kind is known. */
export function toMixed({ sql, domain }: ScalarTerm): string {
  switch (domain.kind) {
    case "mixed":
      return sql;
    case "null":
      return "NULL::jsonb";
    case "string":
    case "boolean":
      return `to_jsonb(${sql})`;
    case "float":
      return floatJson(sql);
    case "integer": {
      if ((domain.bits ?? Infinity) <= DOUBLE_BITS) return `to_jsonb(${sql})`;
      const wide = `('{"integer":"' || ${sql}::text || '"}')::jsonb`;
      const bound = Number.MAX_SAFE_INTEGER;
      return `(CASE WHEN ${sql} BETWEEN ${-bound} AND ${bound} THEN to_jsonb(${sql}) ELSE ${wide} END)`;
    }
    default:
      return decline();
  }
}

/** Text that starts with the rank of the value's kind, and goes on with the value unless that is a number. */
function rankedText(json: string, ofNumber: string, { assumptions }: Context): string {
  const others = [
    `'1' || ${VIEWS.moment(json)}`,
    `CASE WHEN ${json} -> 'float' IS NOT NULL THEN ${ofNumber} END`,
    assumptions.failureWhen(`${json} IS NOT NULL`, "text"),
  ];
  const arms = `WHEN 'string' THEN '2' || (${json} #>> '{}') WHEN 'boolean' THEN '3' || ${json}::text WHEN 'number' THEN ${ofNumber}`;
  return typed(`CASE jsonb_typeof(${json}) ${arms} ELSE coalesce(${others.join(", ")}) END`, "text");
}

/** They sort as the engine sorts the values. */
export function mixedSortKeys({ sql, asNumber }: ScalarTerm, context: Context): string[] {
  return asNumber ? [asNumber().value] : [rankedText(sql, "'4'", context), `(${VIEWS.number(sql)})`];
}

/** Two values share it exactly when the engine puts them in one group, as it does 1 and 1.0, and 0 and -0.0. */
export function mixedIdentity({ sql, asNumber }: ScalarTerm, context: Context): string {
  return asNumber ? asNumber().value : rankedText(sql, `'4' || (${VIEWS.number(sql)} + 0)::text`, context);
}

/** An aggregate: one of the values of a group, all of which have one identity. */
export function representative({ sql }: ScalarTerm): ScalarTerm {
  return scalar(`min(${typed(sql, "text")})::jsonb`, MIXED);
}
