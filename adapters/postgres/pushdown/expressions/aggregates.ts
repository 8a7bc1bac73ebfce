import type { AggregateCall } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { COUNT, type Domain, FLOAT, integers } from "../sql/domain.js";
import { asScalar, identityOf, isMixed, type ScalarTerm, scalar, type Term } from "../sql/term.js";
import { mixedIdentity } from "./mixed.js";
import { mixedAverage, mixedExtreme, mixedSum } from "./mixed-aggregates.js";

const SUM_BITS = 64;
/** It would take billions of rows for a sum of integers with this many bits to overflow. */
const SAFE_SUMMAND_BITS = 32;

/** Postgres 15 has no `min` or `max` of booleans and blobs. */
const WITHOUT_EXTREMES: ReadonlySet<Domain["kind"]> = new Set(["opaque", "null", "boolean", "blob"]);

/** `collect_list` is left to the engine, which keeps the order of the rows. */
export function aggregateTerm(
  { name, distinct }: AggregateCall,
  [operand]: readonly Term[],
  context: Context,
): ScalarTerm {
  if (name === "count") return scalar(`count(${countedOf(operand, distinct, context)})`, COUNT);
  const { sql, domain } = asScalar(operand);
  const values = distinct ? `DISTINCT ${sql}` : sql;
  switch (name) {
    case "min":
    case "max":
      if (isMixed(operand)) return mixedExtreme(name, operand, context);
      return WITHOUT_EXTREMES.has(domain.kind) ? decline() : scalar(`${name}(${sql})`, domain);
    case "sum":
      return isMixed(operand) ? mixedSum(operand, distinct, context) : sum(values, domain);
    case "avg":
      return isMixed(operand) ? mixedAverage(operand, distinct, context) : average(values, domain);
    default:
      return decline();
  }
}

function countedOf(operand: Term | undefined, distinct: boolean, context: Context): string {
  if (!operand) return "*";
  return distinct ? `DISTINCT ${groupingOf(operand, context).join(" || ")}` : operand.sql;
}

/** What to group by, so that values fall together just as in the engine. */
export function groupingOf(term: Term, context: Context): string[] {
  return isMixed(term) ? [mixedIdentity(term, context)] : identityOf(term);
}

function sum(values: string, { kind, bits = SUM_BITS }: Domain): ScalarTerm {
  const total = `sum(${values})`;
  if (kind === "float") return scalar(total, FLOAT);
  if (kind !== "integer") return decline();
  if (bits <= SAFE_SUMMAND_BITS) return scalar(`${total}::numeric`, integers(SUM_BITS));
  // The cast is there to fail, as the engine does, when the total is out of the engine's range.
  const inRange = `${total} BETWEEN ${-(2n ** 63n)} AND ${2n ** 64n - 1n}`;
  return scalar(`(CASE WHEN ${inRange} THEN ${total} ELSE ${total}::bigint END)::numeric`, integers(SUM_BITS));
}

/** Postgres's own `avg` rounds otherwise for integers, and overflows sooner for floats. */
function average(values: string, { kind }: Domain): ScalarTerm {
  const [total, count] = [`sum(${values})::double precision`, `count(${values})`];
  if (kind === "integer") return scalar(`(${total} / ${count})`, FLOAT);
  if (kind !== "float") return decline();
  // Postgres fails where a quotient is too small to be anything but zero.
  const underflows = `abs(${total}) <= ${count} / 2 * '${Number.MIN_VALUE}'::double precision`;
  return scalar(`(CASE WHEN ${underflows} THEN ${total} * 0 ELSE ${total} / ${count} END)`, FLOAT);
}
