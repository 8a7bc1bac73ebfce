/** Numbers of any kind as doubles. Where a result must be exact, integers are assumed to be within ±(2^53 − 1). */
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { DOUBLE_BITS } from "../sql/domain.js";
import { asScalar, isMixed, type NumberParts, type Term } from "../sql/term.js";
import { isOfJsonType, viewed } from "./mixed.js";

/** Multiplying by this is exact, and overflows from 2^53 on. */
const OVERFLOW_FACTOR = `'${2 ** (1024 - DOUBLE_BITS)}'::float8`;

/** The same double, assumed to be below 2^53. Its SQL stands only once, so that nested sums stay short. */
export function withinSafeRange(sql: string, { assumptions }: Context): string {
  return assumptions.make(`(${sql} * ${OVERFLOW_FACTOR} / ${OVERFLOW_FACTOR})`);
}

export function isNumeric(term: Term | undefined): boolean {
  return term?.kind === "scalar" && ["integer", "float", "mixed"].includes(term.domain.kind);
}

/** An integer is rounded to the nearest double, as the engine rounds it beside a float. */
export function floatOf(term: Term | undefined, context: Context): string {
  if (isMixed(term)) return partsOf(term, context).value;
  const { sql, domain } = asScalar(term);
  if (domain.kind === "float") return sql;
  return domain.kind === "integer" ? `${sql}::float8` : decline();
}

/** Nothing is rounded. */
export function partsOf(term: Term | undefined, context: Context): NumberParts {
  if (isMixed(term))
    return (
      term.asNumber?.() ?? {
        value: viewed(term, "number", context),
        isInteger: `(${isOfJsonType(term.sql, "number")})`,
      }
    );
  const { kind, bits = 0 } = asScalar(term).domain;
  const value = floatOf(term, context);
  return { value: bits > DOUBLE_BITS ? withinSafeRange(value, context) : value, isInteger: String(kind === "integer") };
}

/** A `bigint`. A mixed value is assumed to be an integer, and a wider one to fit. */
export function bigintOf(term: Term | undefined, context: Context): string {
  const { assumptions } = context;
  if (isMixed(term)) {
    const { value, isInteger } = partsOf(term, context);
    return `coalesce(${assumptions.failureWhen(`NOT ${isInteger}`, "bigint")}, ${value}::bigint)`;
  }
  const { sql, domain } = asScalar(term, "integer");
  return domain.codec.sqlType === "numeric" ? assumptions.make(`${sql}::bigint`) : `${sql}::bigint`;
}
