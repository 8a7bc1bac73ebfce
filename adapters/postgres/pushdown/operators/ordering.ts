import { type Expression, HopgateError, type Slice, type Sort } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { constantOf } from "../expressions/constants.js";
import { mixedSortKeys } from "../expressions/mixed.js";
import type { Block, OrderKey } from "../sql/block.js";
import { nest } from "../sql/subquery.js";
import { identityOf, isMixed } from "../sql/term.js";

const MAX_BOUND = 2n ** 53n;

/** The engine's sort is stable, so an earlier order breaks ties. */
export function sort({ keys }: Sort, block: Block, context: Context): Block {
  const order = keys.flatMap(({ value, descending, nullsFirst }): OrderKey[] => {
    const term = context.expression(value, block);
    if (term.kind === "path" || term.kind === "list") return decline();
    const direction = `${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
    return (isMixed(term) ? mixedSortKeys(term, context) : identityOf(term)).map((sql) => ({ sql, direction }));
  });
  block.order = [...order, ...block.order];
  block.stalls = false;
  return block;
}

export function slice({ skip, limit }: Slice, block: Block, context: Context): Block {
  const offset = `OFFSET ${skip ? boundOf(skip, block, context) : 0}`;
  const clauses = [block.orderClause, limit ? `LIMIT ${boundOf(limit, block, context)} ${offset}` : offset];
  return nest(context, block, { clauses, fenced: true });
}

/** A literal bound is written out, so that a prepared statement is planned for it. */
function boundOf(bound: Expression, block: Block, context: Context): string {
  const { sample, isLiteral, read } = constantOf(bound, context, block) ?? decline();
  if (typeof sample !== "bigint" || sample < 0n || sample >= MAX_BOUND) return decline();
  if (isLiteral) return String(sample);
  return context.parameters.bind("bigint", (inputs) => {
    const value = read(inputs) as bigint;
    if (value >= 0n) return String(value);
    throw new HopgateError(
      "INVALID_VALUE",
      `SKIP and LIMIT take an integer that is not negative, not ${value}.`,
      bound.at,
    );
  });
}
