/** How a statement's rows reach the engine, which decides whether it may rest on assumptions. */
import type { Plan, PushdownOffer } from "hopgate/adapter";

/** Up to this many rows are read in one piece. */
const FEW_ROWS = 2000n;
/** Postgres holds up to this many rows that could have flowed, in order to know that none of them fails. */
const MAX_HELD_ROWS = 250_000;

/** Such a plan needs no cursor, which would cost a round trip and keep Postgres from using parallel workers. */
export function hasFewRows(plan: Plan): boolean {
  switch (plan.kind) {
    case "start":
      return true;
    case "aggregate":
      return plan.keys.length === 0 || hasFewRows(plan.input);
    case "slice": {
      const limit = plan.limit?.kind === "literal" ? plan.limit.value : null;
      return (typeof limit === "bigint" && limit <= FEW_ROWS) || hasFewRows(plan.input);
    }
    case "lookup":
      return !plan.many && hasFewRows(plan.input);
    case "filter":
    case "extend":
    case "project":
    case "distinct":
    case "sort":
      return hasFewRows(plan.input);
    default:
      return false;
  }
}

/** Whether computing all its rows costs little more than computing those that are read. */
export function isAllAtOnce(plan: Plan): boolean {
  switch (plan.kind) {
    case "aggregate":
    case "sort":
      return true;
    case "slice":
      return plan.limit !== undefined || isAllAtOnce(plan.input);
    case "filter":
    case "extend":
    case "project":
    case "distinct":
      return isAllAtOnce(plan.input);
    default:
      return hasFewRows(plan);
  }
}

/** A row that has been given cannot be taken back, so a statement that may fail must compute them all first. */
export function mayAssume({ plan, mayRetract, isReadToEnd }: PushdownOffer): boolean {
  return mayRetract === true && (isReadToEnd === true || isAllAtOnce(plan));
}

/** The same rows in the same order, of which the first comes only when all have been computed. */
export function heldBack(select: string, plan: Plan): string {
  if (hasFewRows(plan)) return select;
  const [rows, count] = isAllAtOnce(plan)
    ? [select, "count(*) + 1"]
    : [`${select}\nLIMIT ${MAX_HELD_ROWS}`, `1 / (${MAX_HELD_ROWS} - count(*))::float8`];
  return `WITH held AS MATERIALIZED (\n${rows}\n)\nSELECT * FROM held WHERE (SELECT ${count} FROM held) > 0`;
}
