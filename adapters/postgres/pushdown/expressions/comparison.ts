import type { Operator } from "hopgate/adapter";
import { keyExpression } from "../../layout/indexes.js";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import { areComparable } from "../sql/domain.js";
import {
  asElement,
  asList,
  asScalar,
  isElementTerm,
  isElementType,
  isMixed,
  isNullTerm,
  type ListTerm,
  NULL_TERM,
  predicate,
  type ScalarTerm,
  type Term,
} from "../sql/term.js";
import { nanosecondsOf } from "./dates.js";
import { isMomentDomain } from "./mixed.js";
import { comparableWithMixed, compareMixed, isMixedAmong } from "./mixed-comparison.js";
import { isNumeric, partsOf } from "./numbers.js";

type Comparator = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** What a comparison of two whole values implies of their prefixes. */
const OF_PREFIXES: Readonly<Record<Comparator, Comparator | undefined>> = {
  "=": "=",
  "<>": undefined,
  "<": "<=",
  "<=": "<=",
  ">": ">=",
  ">=": ">=",
};

export function compare(left: Term, comparator: Comparator, right: Term, context: Context): ScalarTerm {
  if (isNullTerm(left) || isNullTerm(right)) return NULL_TERM;
  if (isElementTerm(left) && (comparator === "=" || comparator === "<>")) {
    return predicate(`${left.sql} ${comparator} ${asElement(right, left.kind).sql}`);
  }
  if (isMixed(left) && isMixed(right) && !left.asNumber && !right.asNumber)
    return predicate(compareMixed(left, comparator, right, context));
  const [first, second] = comparablePair(asScalar(left), asScalar(right), context);
  const prefixKeys = [left, right].flatMap((term) => asScalar(term).prefixKeys ?? []);
  const implied = OF_PREFIXES[comparator];
  const keys = implied ? prefixKeys : [];
  const tests = keys.map((key) => `${keyExpression(key, first)} ${implied} ${keyExpression(key, second)}`);
  return predicate([...new Set(tests), `${first} ${comparator} ${second}`].join(" AND "));
}

function comparablePair(left: ScalarTerm, right: ScalarTerm, context: Context): [string, string] {
  if (areComparable(left.domain, right.domain)) return [left.sql, right.sql];
  if (isMixed(left)) return comparableWithMixed(left, right, context);
  if (isMixed(right)) return comparableWithMixed(right, left, context).reverse() as [string, string];
  const converted = right.comparableWith?.(left.domain);
  if (converted) return [left.sql, converted.sql];
  const first = left.comparableWith?.(right.domain);
  if (first) return [first.sql, right.sql];
  if (isMomentDomain(left.domain) && isMomentDomain(right.domain))
    return [nanosecondsOf(left, context), nanosecondsOf(right, context)];
  return isNumeric(left) && isNumeric(right)
    ? [partsOf(left, context).value, partsOf(right, context).value]
    : decline();
}

export function isAmong(subject: Term, list: ListTerm, context: Context): ScalarTerm {
  const { item } = list;
  if (isElementType(item)) return predicate(`${asElement(subject, item.kind).sql} = ANY(${list.sql})`);
  if (isMixed(subject)) return predicate(isMixedAmong(subject, list.sql, item, context));
  const { sql, domain, prefixKeys = [] } = asScalar(subject);
  if (!areComparable(domain, item)) return decline();
  // Only a constant list can be looked up in an index, and only that is sure not to be null.
  const tests = (list.isConstant ? prefixKeys : []).map((key) => {
    return `${keyExpression(key, sql)} = ANY(ARRAY(SELECT ${keyExpression(key, "item")} FROM unnest(${list.sql}) item))`;
  });
  return predicate([...new Set(tests), `${sql} = ANY(${list.sql})`].join(" AND "));
}

function comparing(comparator: Comparator): Rule {
  return ([left = decline(), right = decline()], context) => compare(left, comparator, right, context);
}

export const COMPARISON_RULES: Partial<Record<Operator, Rule>> = {
  equal: comparing("="),
  notEqual: comparing("<>"),
  less: comparing("<"),
  lessOrEqual: comparing("<="),
  greater: comparing(">"),
  greaterOrEqual: comparing(">="),
  in: ([subject = decline(), list], context) => isAmong(subject, asList(list), context),
};
