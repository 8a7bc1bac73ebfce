import {
  compare,
  conjuncts,
  type Expression,
  equals,
  type FragmentInputs,
  type Operator,
  type Plan,
  type Value,
} from "hopgate/adapter";
import { type Row, textAt } from "../client/wire.js";
import type { Context } from "./context.js";
import { constantOf } from "./expressions/constants.js";
import { isMomentDomain, momentConstant, VIEWS } from "./expressions/mixed.js";
import type { Block } from "./sql/block.js";
import { areComparable, FLOAT } from "./sql/domain.js";
import { asScalar, isMixed, type ScalarTerm } from "./sql/term.js";

/** A condition that SQL only narrowed, and that each row must still pass. */
export interface Recheck {
  readonly subject: ScalarTerm;
  holds(value: Value, inputs: FragmentInputs): boolean;
}

interface Comparison {
  readonly symbol: string;
  holds(left: Value, right: Value): boolean;
}

function ordering(symbol: string, accepts: (order: number) => boolean): Comparison {
  return { symbol, holds: (left, right) => accepts(compare(left, right) ?? Number.NaN) };
}

const COMPARISONS: Partial<Record<Operator, Comparison>> = {
  equal: { symbol: "=", holds: (left, right) => equals(left, right) === true },
  less: ordering("<", (order) => order < 0),
  lessOrEqual: ordering("<=", (order) => order <= 0),
  greater: ordering(">", (order) => order > 0),
  greaterOrEqual: ordering(">=", (order) => order >= 0),
};

/**
 * A property of an open graph may hold any kind of value, and SQL cannot convert between kinds as a comparison does.
 * In the last filter of a plan it need not: it compares the values of the constant's own kind, and passes on the rest.
 * That takes no assumption, so the rows can flow.
 */
export function compileWithRechecks(plan: Plan, context: Context): { block: Block; rechecks: Recheck[] } {
  if (plan.kind !== "filter" || !context.graph.open) return { block: context.plan(plan, undefined), rechecks: [] };
  const block = context.plan(plan.input, undefined);
  const rechecks: Recheck[] = [];
  for (const condition of conjuncts(plan.condition)) {
    const recheck = narrow(condition, block, context);
    if (recheck) rechecks.push(recheck);
    else block.filter(condition);
  }
  return { block, rechecks };
}

/** The row starts with the subjects of the rechecks, none of which is null. */
export function passes(rechecks: readonly Recheck[], row: Row, inputs: FragmentInputs): boolean {
  return rechecks.every(({ subject, holds }, position) =>
    holds(subject.domain.codec.decode(textAt(row, position)), inputs),
  );
}

function narrow(condition: Expression, block: Block, context: Context): Recheck | undefined {
  if (condition.kind !== "operation") return undefined;
  const comparison = COMPARISONS[condition.operator];
  const [left, right] = condition.operands;
  const constant = right && constantOf(right, context, block);
  if (!comparison || !left || !constant) return undefined;
  const subject = context.expression(left, block);
  if (!isMixed(subject)) return undefined;

  const other = asScalar(context.expression(right, block));
  const arms = viewsBeside(subject.sql, other, context).map(
    ([stored, given]) => `${stored} ${comparison.symbol} ${given}`,
  );
  block.where(`coalesce(${[...arms, `${subject.sql} IS NOT NULL`].join(", ")})`);
  return { subject, holds: (value, inputs) => comparison.holds(value, constant.read(inputs)) };
}

/** The ways to read stored JSON that compare with a constant, each beside the constant in the same form. */
function viewsBeside(json: string, constant: ScalarTerm, context: Context): [string, string][] {
  const { sql, domain } = constant;
  if (areComparable(domain, FLOAT)) return [[VIEWS.number(json), sql]];
  if (domain.kind === "boolean") return [[VIEWS.boolean(json), sql]];
  if (domain.kind !== "string" && !isMomentDomain(domain)) return [];
  const asMoment: [string, string] = [VIEWS.moment(json), momentConstant(constant, context)];
  return domain.kind === "string" ? [[VIEWS.text(json), sql], asMoment] : [asMoment];
}
