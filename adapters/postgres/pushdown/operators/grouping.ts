import type { Aggregate, Distinct } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { aggregateTerm, groupingOf } from "../expressions/aggregates.js";
import { representative } from "../expressions/mixed.js";
import { Block } from "../sql/block.js";
import { nest, Subquery } from "../sql/subquery.js";
import { identityOf, isElementTerm, isMixed, type Term } from "../sql/term.js";
import { project, termNamed } from "./rows.js";

/** With this many hops, a pattern may match too often for a caller who wants the first rows to wait for the last. */
const MANY_HOPS = 3;

/** Postgres reads all its input before it gives a distinct row, where the engine gives each as it comes. */
export function stallsWhenMerged(block: Block): boolean {
  return block.stalls || block.pipelined || block.hops >= MANY_HOPS;
}

/** The engine gives groups in the order of their first rows, which SQL does not keep. */
export function aggregate(
  { keys, aggregates, carried }: Pick<Aggregate, "keys" | "aggregates" | "carried">,
  input: Block,
  context: Context,
): Block {
  if (input.order.length > 0 && (keys.length > 0 || carried.length > 0)) return decline();
  // Operands become plain columns. An aggregate of nothing but outer values would otherwise belong to the outer query.
  const grouped = new Block(context, input.outer);
  const rows = new Subquery(context, input, grouped);
  const keyTerms = keys.map(({ variable, value }) => [variable, context.expression(value, input)] as const);
  const grouping = new Set(keyTerms.flatMap(([, term]) => groupingOf(term, context)).map((sql) => rows.column(sql)));

  for (const variable of carried) {
    const term = rows.term(termNamed(variable, input, context));
    grouped.variables.set(variable, grouping.has(term.sql) && !isMixed(term) ? term : fromOneRow(term));
  }
  for (const [variable, term] of keyTerms) {
    const key = rows.term(term);
    grouped.variables.set(variable, isMixed(key) ? representative(key) : key);
  }
  for (const { variable, value } of aggregates) {
    const operands = value.operands.map((operand) => rows.term(context.expression(operand, input)));
    grouped.variables.set(variable, aggregateTerm(value, operands, context));
  }
  // The empty grouping set makes one row even when no aggregate is selected.
  return nest(context, grouped, { merged: true, clauses: [`GROUP BY ${[...grouping].join(", ") || "()"}`] });
}

/** The aggregates of a group all see its rows in one order, so what they pick comes from the same row. */
function fromOneRow(term: Term): Term {
  const sql = `((array_agg(${term.sql}))[1])`;
  if (isElementTerm(term)) return { ...term, sql, nullable: true };
  return term.kind === "scalar" ? { ...term, sql, asNumber: undefined } : decline();
}

/** Only the distinct variables stay in scope, so a plan that goes on to read another is declined. */
export function distinct({ variables }: Distinct, input: Block, context: Context): Block {
  if (input.order.length > 0 || variables.length === 0) return decline();
  const terms = [...project({ variables }, input, context).variables.values()];
  const keys = variables.map((name) => ({ variable: name, value: { kind: "variable", name } as const }));
  // Mixed values that differ in their JSON may still be equal.
  const block = terms.some(isMixed)
    ? aggregate({ keys, aggregates: [], carried: [] }, input, context)
    : nest(context, input, { merged: true, distinct: true });
  for (const term of terms) if (!isMixed(term)) identityOf(term);
  block.stalls = stallsWhenMerged(input);
  block.pipelined = false;
  return block;
}
