import type { Plan } from "hopgate/adapter";
import type { Context } from "../context.js";
import { foldCounts } from "../counting/fold.js";
import { decline } from "../decline.js";
import { Block } from "../sql/block.js";
import { lookup, scan } from "./access.js";
import { expand } from "./expand.js";
import { givenRows } from "./given-rows.js";
import { aggregate, distinct } from "./grouping.js";
import { apply, join } from "./joins.js";
import { slice, sort } from "./ordering.js";
import { reach, search } from "./reach.js";
import { repeat } from "./repeat.js";
import { extend, filter, project, unwind } from "./rows.js";
import { setOperation } from "./set-operation.js";

type StepPlan = Extract<Plan, { input: Plan }>;
type StepRule<P> = (plan: P, input: Block, context: Context) => Block;

/** Whatever is not listed is left to the engine, the operators of later releases included. */
const STEP_RULES: { readonly [K in StepPlan["kind"]]?: StepRule<Extract<Plan, { kind: K }>> } = {
  lookup,
  expand,
  repeat,
  reach,
  search,
  filter,
  extend,
  project,
  unwind,
  aggregate,
  distinct,
  sort,
  slice,
  join,
  apply,
};

export function compilePlan(plan: Plan, outer: Block | undefined, context: Context): Block {
  if (plan.kind === "start") return new Block(context, outer);
  if (plan.kind === "scan") return scan(plan, outer, context);
  if (plan.kind === "setOperation") return setOperation(plan, outer, context);
  const whole = asWhole(plan, outer, context);
  if (whole) return whole;
  const rule = (STEP_RULES[plan.kind] ?? decline()) as StepRule<StepPlan>;
  return rule(plan, compilePlan(plan.input, outer, context), context);
}

/** Compiles an operator along with some of those below it, where they have a better form together. */
function asWhole(plan: Plan, outer: Block | undefined, context: Context): Block | undefined {
  if (plan.kind === "extend") return givenRows(plan, outer, context);
  const folded = plan.kind === "aggregate" ? foldCounts(plan, context) : undefined;
  return folded && compilePlan(folded, outer, context);
}
