import type { FragmentInputs, PushdownOffer, Value } from "hopgate/adapter";
import type { FragmentStatement } from "../client/connection.js";
import type { Cell, Row } from "../client/wire.js";
import type { Layout } from "../layout/layout.js";
import type { Context } from "./context.js";
import { decline } from "./decline.js";
import { hasFewRows, heldBack, isAllAtOnce, mayAssume } from "./delivery.js";
import { compileExpression } from "./expressions/compile-expression.js";
import { asCondition } from "./expressions/mixed.js";
import { compilePlan } from "./operators/compile-plan.js";
import { termNamed } from "./operators/rows.js";
import { outputReader, rowReader } from "./outputs.js";
import { compileWithRechecks, passes } from "./recheck.js";
import { Assumptions } from "./sql/assumptions.js";
import { MAX_COLUMNS } from "./sql/block.js";
import { Parameters } from "./sql/parameters.js";
import { isNullTerm } from "./sql/term.js";

/** Postgres takes ever longer to plan a larger statement, and refuses one with too many parameters. */
const MAX_ALIASES = 200;
const MAX_STATEMENT_LENGTH = 200_000;

/** In bulk, Postgres keeps the order of joins that the engine has chosen, and hashes whatever it can. */
const BULK_SETTINGS = {
  join_collapse_limit: "1",
  from_collapse_limit: "1",
  enable_mergejoin: "off",
  enable_nestloop: "off",
  enable_sort: "off",
};

export interface CompiledStatement extends FragmentStatement {
  /** How many of its hops could be crossed in bulk. */
  readonly bulkHops: number;
  cells(inputs: FragmentInputs): Cell[];
  read(rows: readonly Row[], inputs: FragmentInputs): Value[][];
}

/** One SQL statement that gives exactly the engine's rows. It declines if there is none. */
export function compileStatement(layout: Layout, offer: PushdownOffer, inBulk: boolean): CompiledStatement {
  const context = createContext(layout, offer, inBulk);
  const { block, rechecks } = compileWithRechecks(offer.plan, context);
  const readers = offer.outputs.map(({ variable, reads }) => outputReader(termNamed(variable, block, context), reads));
  const columns = [...rechecks.map(({ subject }) => subject.sql), ...readers.flatMap((reader) => reader.columns)];
  if (block.stalls || columns.length + block.order.length > MAX_COLUMNS) return decline();
  const select = block.select(columns.join(", "), block.orderClause);
  const isTentative = context.assumptions.count > 0;
  // A search may never end, so its rows cannot be held back.
  if (isTentative && block.pipelined && !isAllAtOnce(offer.plan)) return decline();
  const { text, cells } = context.parameters.finish(isTentative ? heldBack(select, offer.plan) : select);
  // The engine does a plan that reads no table sooner than a round trip would.
  const readsTable = text.includes(layout.qualify(""));
  if (!readsTable || text.length > MAX_STATEMENT_LENGTH) return decline();

  const readRow = rowReader(readers, rechecks.length);
  return {
    text,
    hasFewRows: hasFewRows(offer.plan),
    attempt: inBulk ? { isTentative, settings: BULK_SETTINGS } : isTentative ? { isTentative } : undefined,
    bulkHops: context.bulk.hops,
    cells,
    read: (rows, inputs) =>
      (rechecks.length === 0 ? rows : rows.filter((row) => passes(rechecks, row, inputs))).map(readRow),
  };
}

function createContext(layout: Layout, offer: PushdownOffer, inBulk: boolean): Context {
  let aliases = 0;
  const context: Context = {
    graph: offer.graph,
    layout,
    samples: offer.inputs,
    parameters: new Parameters(),
    assumptions: new Assumptions(mayAssume(offer)),
    mayRetract: offer.mayRetract === true,
    bulk: { isOn: inBulk, hops: 0 },
    alias: (prefix) => (aliases < MAX_ALIASES ? `${prefix}${++aliases}` : decline()),
    plan: (plan, outer) => compilePlan(plan, outer, context),
    expression: (expression, block) => {
      const assumed = context.assumptions.count;
      const term = compileExpression(expression, block, context);
      // An operand that may fail is evaluated by the engine even if the result is null anyway.
      if (isNullTerm(term) && context.assumptions.count > assumed) return decline();
      // A variable's SQL is repeated wherever it is used, so a chain of them can double it again and again.
      return term.sql.length <= MAX_STATEMENT_LENGTH ? term : decline();
    },
    condition: (expression, block) => asCondition(context.expression(expression, block), context),
  };
  return context;
}
