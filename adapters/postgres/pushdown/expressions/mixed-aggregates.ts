import type { Context } from "../context.js";
import { FLOAT, MIXED } from "../sql/domain.js";
import { type ScalarTerm, scalar } from "../sql/term.js";
import { isOfJsonType, mixedNumber, VIEWS } from "./mixed.js";
import { partsOf, withinSafeRange } from "./numbers.js";

/** Integers add up exactly as doubles, in any order, while the sum of their magnitudes is below 2^53. */
export function mixedSum(operand: ScalarTerm, distinct: boolean, context: Context): ScalarTerm {
  const { value, isInteger } = partsOf(operand, context);
  const magnitude = withinSafeRange(`sum(abs(${value})) FILTER (WHERE ${isInteger})`, context);
  const total = `sum(${distinct ? "DISTINCT " : ""}${value})`;
  return mixedNumber({
    value: `(${total} - coalesce(0 * ${magnitude}, 0))`,
    isInteger: `(bool_and(${isInteger}) FILTER (WHERE ${value} IS NOT NULL))`,
  });
}

export function mixedAverage(operand: ScalarTerm, distinct: boolean, context: Context): ScalarTerm {
  const total = partsOf(mixedSum(operand, distinct, context), context).value;
  return scalar(`(${total} / count(${distinct ? "DISTINCT " : ""}${partsOf(operand, context).value}))`, FLOAT);
}

/** Arrays compare item by item, so the flag comes along with the extreme number. */
function extremeNumber(name: string, value: string, isInteger: string, filter: string): ScalarTerm {
  const pair = `(${name}(ARRAY[${value}, ${isInteger}::integer]) FILTER (WHERE ${filter}))`;
  return mixedNumber({ value: `(${pair}[1])`, isInteger: `(${pair}[2] = 1)` });
}

/** The values of a group are assumed to be all numbers, all text or all moments. */
export function mixedExtreme(name: "min" | "max", { sql, asNumber }: ScalarTerm, context: Context): ScalarTerm {
  if (asNumber) {
    const { value, isInteger } = asNumber();
    return extremeNumber(name, value, isInteger, `${value} IS NOT NULL`);
  }
  const [number, text, moment] = [VIEWS.number(sql), VIEWS.text(sql), VIEWS.moment(sql)];
  const results = [
    [number, extremeNumber(name, number, `(${isOfJsonType(sql, "number")})`, `${number} IS NOT NULL`).sql],
    [text, `to_jsonb(${name}(${text}))`],
    // A space sorts before every character of a moment.
    [moment, `substring(${name}(${moment} || ' ' || ${sql}::text) FROM ' (.*)')::jsonb`],
  ];
  const arms = results.map(([view, result]) => `WHEN count(${view}) THEN ${result}`);
  const failure = context.assumptions.failureWhen(`count(${sql}) > 0`, "jsonb");
  return scalar(`(CASE count(${sql}) ${arms.join(" ")} ELSE ${failure} END)`, MIXED);
}
