/** The engine converts between kinds when it compares. SQL assumes that a mixed value needs no such conversion. */
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { DOUBLE_BITS, type Domain, typed } from "../sql/domain.js";
import type { ScalarTerm } from "../sql/term.js";
import { nanosecondsOf } from "./dates.js";
import { isMomentDomain, isOfJsonType, momentConstant, VIEWS, viewed } from "./mixed.js";
import { isNumeric, partsOf } from "./numbers.js";

/** Two expressions that SQL compares as the engine compares the mixed value with the other. */
export function comparableWithMixed(mixed: ScalarTerm, other: ScalarTerm, context: Context): [string, string] {
  const { kind } = other.domain;
  if (isNumeric(other)) return [partsOf(mixed, context).value, partsOf(other, context).value];
  if (kind === "boolean") return [viewed(mixed, "boolean", context), other.sql];
  if (isMomentDomain(other.domain)) {
    if (other.constant) return [viewed(mixed, "moment", context), momentConstant(other, context)];
    return [nanosecondsOf(mixed, context), nanosecondsOf(other, context)];
  }
  if (kind !== "string") return decline();
  return other.constant ? withConstantText(mixed, other, context) : [viewed(mixed, "text", context), other.sql];
}

/** A date is often written as text, and is then read as a date beside a stored one. */
function withConstantText(mixed: ScalarTerm, text: ScalarTerm, context: Context): [string, string] {
  const moment = momentConstant(text, context);
  const isText = `${moment} IS NULL OR ${isOfJsonType(mixed.sql, "string")}`;
  return [
    `(CASE WHEN ${isText} THEN ${viewed(mixed, "text", context)} ELSE ${viewed(mixed, "moment", context)} END)`,
    `(CASE WHEN ${isText} THEN ${text.sql} ELSE ${moment} END)`,
  ];
}

/** Two mixed values, which are assumed to be of one kind in each row. */
export function compareMixed(left: ScalarTerm, comparator: string, right: ScalarTerm, context: Context): string {
  const views = [VIEWS.number, VIEWS.text, VIEWS.moment, VIEWS.boolean];
  const arms = views.map((view) => `${view(left.sql)} ${comparator} ${view(right.sql)}`);
  const failure = context.assumptions.failureWhen(`${left.sql} IS NOT NULL AND ${right.sql} IS NOT NULL`, "boolean");
  return `coalesce(${arms.join(", ")}, ${failure})`;
}

export function isMixedAmong(mixed: ScalarTerm, list: string, item: Domain, context: Context): string {
  if (item.kind === "string") return `${viewed(mixed, "text", context)} = ANY(${list})`;
  const fitsDouble = item.kind === "float" || (item.kind === "integer" && (item.bits ?? Infinity) <= DOUBLE_BITS);
  return fitsDouble ? `${partsOf(mixed, context).value} = ANY(${typed(list, "float8[]")})` : decline();
}
