import type { Fragment, Plan, PushdownOffer } from "hopgate/adapter";
import { explainIndexes } from "../graph/explain.js";
import { scopeOf } from "../graph/reader.js";
import type { Layout } from "../layout/layout.js";
import type { Context } from "./context.js";
import { decline, unlessDeclined } from "./decline.js";
import { compileExpression } from "./expressions/compile-expression.js";
import { compilePlan } from "./operators/compile-plan.js";
import { termNamed } from "./operators/rows.js";
import { outputReader, rowReader } from "./outputs.js";
import { compileWithRechecks, passes } from "./recheck.js";
import { MAX_COLUMNS } from "./sql/block.js";
import { Parameters } from "./sql/parameters.js";

/** Postgres takes ever longer to plan a larger statement, and refuses one with too many parameters. */
const MAX_ALIASES = 200;
const MAX_STATEMENT_LENGTH = 200_000;
/** Up to this many rows are read in one piece. */
const FEW_ROWS = 2000n;

/** Answers an offer with one SQL statement that gives exactly the engine's rows, or declines it. */
export function createPushdown(layout: Layout): (offer: PushdownOffer) => Fragment | undefined {
  return (offer) => unlessDeclined(() => compile(layout, offer));
}

function compile(layout: Layout, offer: PushdownOffer): Fragment {
  const context = createContext(layout, offer);
  const { block, rechecks } = compileWithRechecks(offer.plan, context);
  const readers = offer.outputs.map(({ variable, reads }) => outputReader(termNamed(variable, block, context), reads));
  const columns = [...rechecks.map(({ subject }) => subject.sql), ...readers.flatMap((reader) => reader.columns)];
  if (block.stalls || columns.length + block.order.length > MAX_COLUMNS) return decline();
  const { text, cells } = context.parameters.finish(block.select(columns.join(", "), block.orderClause));
  // The engine does a plan that reads no table sooner than a round trip would.
  const readsTable = text.includes(layout.qualify(""));
  if (!readsTable || text.length > MAX_STATEMENT_LENGTH) return decline();

  const readRow = rowReader(readers, rechecks.length);
  const isSmall = hasFewRows(offer.plan);
  return {
    text,
    async *run(reader, inputs, signal) {
      const statement = { text, hasFewRows: isSmall || inputs.readWhole === true };
      for await (const rows of scopeOf(reader).channel.fragment(statement, cells(inputs), signal)) {
        const kept = rechecks.length === 0 ? rows : rows.filter((row) => passes(rechecks, row, inputs));
        if (kept.length > 0) yield kept.map(readRow);
      }
    },
    explain: (reader, inputs, signal) => explainIndexes(scopeOf(reader), offer.graph, text, cells(inputs), signal),
  };
}

function createContext(layout: Layout, { graph, inputs }: PushdownOffer): Context {
  let aliases = 0;
  const context: Context = {
    graph,
    layout,
    samples: inputs,
    parameters: new Parameters(),
    alias: (prefix) => (aliases < MAX_ALIASES ? `${prefix}${++aliases}` : decline()),
    plan: (plan, outer) => compilePlan(plan, outer, context),
    expression: (expression, block) => {
      // A variable's SQL is repeated wherever it is used, so a chain of them can double it again and again.
      const term = compileExpression(expression, block, context);
      return term.sql.length <= MAX_STATEMENT_LENGTH ? term : decline();
    },
  };
  return context;
}

/** Such a plan needs no cursor, which would cost a round trip and keep Postgres from using parallel workers. */
function hasFewRows(plan: Plan): boolean {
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
