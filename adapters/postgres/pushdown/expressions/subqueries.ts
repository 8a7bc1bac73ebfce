import type { Plan, Subquery } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { type Block, indented } from "../sql/block.js";
import { asScalar, predicate, scalar, type Term } from "../sql/term.js";

/** After this many hops, there may be many more rows than edges. */
const FANNING_HOPS = 2;

export function subqueryTerm({ mode, plan }: Subquery, outer: Block, context: Context): Term {
  const block = context.plan(plan, outer);
  if (block.stalls) return decline();
  if (mode === "exists") return existence(plan, block, outer);
  const [column, another] = block.variables.values();
  const { sql, domain } = another ? decline() : asScalar(column);
  return scalar(`(${indented(block.select(sql, block.orderClause, "LIMIT 1"))})`, domain);
}

function existence(plan: Plan, block: Block, outer: Block): Term {
  block.mayBeJoined = block.hops <= 1;
  // Postgres turns a plain `EXISTS` into a join, which may be a hash join.
  const test = `EXISTS (${indented(block.select("", outer.pipelined || block.looksUp ? "OFFSET 0" : ""))})`;
  // For such a join it may hash the rows, however many. `IS TRUE` leaves it to hash the edges or to look them up.
  return predicate(outer.hops >= FANNING_HOPS && isEdgeBetween(plan) ? `${test} IS TRUE` : test);
}

function isEdgeBetween(plan: Plan): boolean {
  if (plan.kind === "filter") return isEdgeBetween(plan.input);
  return plan.kind === "expand" && plan.into && plan.input.kind === "start";
}
