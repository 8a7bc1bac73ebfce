import { durationParts, kindOf, Retraction } from "hopgate/adapter";
import type { Temporal } from "temporal-polyfill";
import { datePart } from "../../layout/derived-keys.js";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import { domainOfType, LENGTH } from "../sql/domain.js";
import { asScalar, isMixed, type ScalarTerm, scalar, type Term } from "../sql/term.js";
import { isMomentDomain, viewed } from "./mixed.js";

const ISO_FORM = "YYYY-MM-DDThh:mm:ss";
const NANOSECONDS_PER_SECOND = 1_000_000_000n;
const NANOSECONDS_PER_DAY = 86_400n * NANOSECONDS_PER_SECOND;
/** The first nanosecond of the year -9999, and of the year 10000. */
const [FIRST_MOMENT, END_OF_TIME] = [-4_371_587n * NANOSECONDS_PER_DAY, 2_932_897n * NANOSECONDS_PER_DAY];

/** Since 1970. A mixed value is assumed to be a moment that Postgres's `timestamp` holds exactly. */
export function nanosecondsOf(time: ScalarTerm, context: Context): string {
  const { sql, domain } = time;
  if (domain.kind === "date") return `(${sql}::numeric * ${NANOSECONDS_PER_DAY})`;
  if (!isMixed(time)) return isMomentDomain(domain) ? sql : decline();
  const iso = viewed(time, "moment", context);
  const isInexact = `${iso} < '0001' OR octet_length(${iso}) > ${ISO_FORM.length + ".uuuuuu".length}`;
  const exact = `trunc(extract(epoch FROM ${iso}::timestamp) * ${NANOSECONDS_PER_SECOND})`;
  return `coalesce(${context.assumptions.failureWhen(isInexact, "numeric")}, ${exact})`;
}

export function isConstantDuration(term: Term | undefined): boolean {
  return term?.kind === "scalar" && term.constant !== undefined && kindOf(term.constant.sample) === "duration";
}

/** A datetime or a timestamp moved by a constant duration, which is assumed to have no months. */
export function shifted(time: ScalarTerm, symbol: "+" | "-", duration: ScalarTerm, context: Context): ScalarTerm {
  const { assumptions, parameters } = context;
  const { sample, read } = duration.constant ?? decline();
  if (time.domain.kind === "date" || durationParts(sample as Temporal.Duration).months !== 0n) return decline();
  const amount = parameters.bind("numeric", (inputs) => {
    const { months, nanos } = durationParts(read(inputs) as Temporal.Duration);
    if (months !== 0n) throw new Retraction();
    return String(nanos);
  });
  const sum = `(${nanosecondsOf(time, context)} ${symbol} ${amount})`;
  // The bucket is 1 within the range, and it takes the long expression only once.
  const bucket = `width_bucket(${sum}, ${FIRST_MOMENT}, ${END_OF_TIME}, 1)`;
  const isOtherKind = isMixed(time) ? `${time.sql} IS NOT NULL AND ${time.sql} -> 'localDatetime' IS NULL OR ` : "";
  const failure = assumptions.failureWhen(`${isOtherKind}${bucket} <> 1`, "numeric");
  return scalar(`coalesce(${failure}, ${sum})`, isMixed(time) ? domainOfType({ kind: "localDatetime" }) : time.domain);
}

/** `letters` stand for the part in {@link ISO_FORM}. `ofCount` reads it from a count since 1970. */
function part(letters: string, ofCount: (sql: string, isDate: boolean) => string): Rule {
  return ([time], context) => {
    if (isMixed(time)) {
      const iso = viewed(time, "moment", context);
      return scalar(`substr(${iso}, ${ISO_FORM.indexOf(letters) + 1}, ${letters.length})::bigint`, LENGTH);
    }
    const { sql, domain } = asScalar(time);
    return isMomentDomain(domain) ? scalar(ofCount(sql, domain.kind === "date"), LENGTH) : decline();
  };
}

function ofDate(letters: string, name: "year" | "month" | "day"): Rule {
  return part(letters, (sql, isDate) => datePart(name, isDate)(sql));
}

/** The part counts units of this many seconds, and starts again after `cycle` of them. */
function ofTime(letters: string, seconds: bigint, cycle: bigint): Rule {
  const unit = seconds * NANOSECONDS_PER_SECOND;
  const period = unit * cycle;
  return part(letters, (sql, isDate) =>
    isDate ? decline() : `(((${sql} % ${period})::bigint + ${period}) % ${period} / ${unit})`,
  );
}

/** 1970 began on a Thursday. */
function dayOfWeek(sunday: number): Rule {
  const week = 7n * NANOSECONDS_PER_DAY;
  return ([time], context) => {
    const intoWeek = `(${nanosecondsOf(asScalar(time), context)} % ${week})::bigint + ${week + 4n * NANOSECONDS_PER_DAY}`;
    return scalar(`((${intoWeek}) / ${NANOSECONDS_PER_DAY} % 7 + ${sunday})`, LENGTH);
  };
}

export const DATE_RULES: Readonly<Record<string, Rule>> = {
  year: ofDate("YYYY", "year"),
  month: ofDate("MM", "month"),
  day: ofDate("DD", "day"),
  day_of_week: dayOfWeek(1),
  day_of_week_from_zero: dayOfWeek(0),
  hour: ofTime("hh", 3600n, 24n),
  minute: ofTime("mm", 60n, 60n),
  second: ofTime("ss", 1n, 60n),
};
