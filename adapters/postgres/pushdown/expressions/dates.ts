import { datePart } from "../../layout/derived-keys.js";
import type { Rule } from "../context.js";
import { decline } from "../decline.js";
import { LENGTH } from "../sql/domain.js";
import { asScalar, isMixed, scalar } from "../sql/term.js";
import { isMomentDomain, viewed } from "./mixed.js";

const ISO_FORM = "YYYY-MM-DDThh:mm:ss";
const NANOSECONDS_PER_SECOND = 1_000_000_000n;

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

/** Date arithmetic is absent, since Postgres's types span fewer years and stop at microseconds. */
export const DATE_RULES: Readonly<Record<string, Rule>> = {
  year: ofDate("YYYY", "year"),
  month: ofDate("MM", "month"),
  day: ofDate("DD", "day"),
  hour: ofTime("hh", 3600n, 24n),
  minute: ofTime("mm", 60n, 60n),
  second: ofTime("ss", 1n, 60n),
};
