import type { Apply, Join } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { compare } from "../expressions/comparison.js";
import type { Block } from "../sql/block.js";
import { nest, Subquery } from "../sql/subquery.js";
import { isMixed } from "../sql/term.js";

/** Postgres may hash either side, so neither may be a pipeline. */
export function join({ other, keys }: Join, block: Block, context: Context): Block {
  const right = context.plan(other, undefined);
  if (block.pipelined || right.pipelined || right.order.length > 0) return decline();
  new Subquery(context, right, block).exposeVariables();
  for (const key of keys) {
    const [left, right] = [context.expression(key.left, block), context.expression(key.right, block)];
    // Postgres could not hash their comparison, and would try every pair.
    if (isMixed(left) && isMixed(right)) return decline();
    block.where(compare(left, "=", right, context).sql);
  }
  block.hops += right.hops + 1;
  block.stalls ||= right.stalls;
  return block;
}

/** The input is nested first, because whether it must head a pipeline is only known once the body is compiled. */
export function apply({ mode, body }: Apply, input: Block, context: Context): Block {
  if (mode !== "inner" && mode !== "optional") return decline();
  const block = nest(context, input);
  const inner = context.plan(body, block);
  if (inner.pipelined || inner.order.length > 0) {
    if (block.order.length > 0) return decline();
    block.pipelined = true;
  }
  inner.mayBeJoined = true;
  new Subquery(context, inner, block, {
    optional: mode === "optional",
    clauses: [inner.orderClause],
  }).exposeVariables();
  block.hops += inner.hops;
  block.stalls ||= inner.stalls;
  return block;
}
