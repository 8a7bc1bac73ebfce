import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression, Subquery, TextSearch } from "../../../model/algebra/expression.js";
import { partsOf } from "../../../model/algebra/walk.js";
import { required } from "../../../model/errors/error.js";
import type { Value } from "../../../model/values/value.js";
import type { Execution } from "../execution.js";
import { Holding } from "../holding.js";
import { compileNested } from "../nested.js";
import type { Compiler } from "../operator.js";
import { mergeNeeds, needsOf } from "../reads.js";
import { type Batch, type Row, seedOf } from "../row.js";
import { compileExpression, type Evaluate, truthOf } from "./evaluate.js";
import { prepareScores } from "./text-search.js";

/** Does, for a whole batch, all the waiting that some expressions need: subqueries, and reading elements. */
export type Prepare = (rows: Batch, execution: Execution) => Promise<void>;

/** The rows for which a condition is true. */
export type Keep = (rows: Batch, execution: Execution) => Promise<Batch>;

export function compileEvaluate(compiler: Compiler, expression: Expression): Evaluate {
  const evaluate = compileExpression(expression, (source) => compiler.slot(source));
  if (expression.kind === "variable" || expression.kind === "literal") return evaluate;
  return (row, context) => {
    context.budget.pace.startExpression();
    return evaluate(row, context);
  };
}

export function compilePrepare(compiler: Compiler, expressions: readonly Expression[]): Prepare {
  const parts = expressions.flatMap((expression) => partsOf(expression));
  const subqueries = parts.filter((part) => part.kind === "subquery").map((part) => compileSubquery(compiler, part));
  const loads = [...needsOf(expressions, compiler.graph)].map(([source, need]) => ({
    slot: compiler.slot(source),
    need: mergeNeeds(need, compiler.needOf(source)),
  }));
  const scores = parts
    .filter((part) => part.kind === "textSearch" && part.result === "score")
    .map((part) => compileScores(compiler, part as TextSearch));
  return async (rows, execution) => {
    for (const run of subqueries) await run(rows, execution);
    for (const { slot, need } of loads) {
      const values = rows.map((row) => row[slot] ?? null);
      await execution.elements.load(values, need);
    }
    for (const run of scores) await run(rows, execution);
  };
}

/** For each row, the values of all the expressions. */
export function compileValues(
  compiler: Compiler,
  expressions: readonly Expression[],
): (rows: Batch, execution: Execution) => Promise<Value[][]> {
  const prepare = compilePrepare(compiler, expressions);
  const evaluators = expressions.map((expression) => compileEvaluate(compiler, expression));
  return async (rows, execution) => {
    await prepare(rows, execution);
    const holding = new Holding(execution, evaluators);
    const results: Value[][] = [];
    for (const row of rows) {
      // A sort keeps these, and an array that grows by itself takes many times the room.
      const values = new Array<Value>(evaluators.length);
      for (let position = 0; position < values.length; position++) {
        if (execution.isDue()) await execution.checkpoint();
        const value = (evaluators[position] as Evaluate)(row, execution);
        values[position] = value;
        holding.addValue(value, position);
      }
      results.push(values);
    }
    return results;
  };
}

/** For each row, the value of the expression. */
export function compileValue(
  compiler: Compiler,
  expression: Expression,
): (rows: Batch, execution: Execution) => Promise<Value[]> {
  const [prepare, evaluate] = [compilePrepare(compiler, [expression]), compileEvaluate(compiler, expression)];
  return async (rows, execution) => {
    await prepare(rows, execution);
    return evaluateEach(evaluate, rows, execution);
  };
}

/** The value for each row. A batch of them can take long and be large, even if no one of them does. */
export async function evaluateEach(evaluate: Evaluate, rows: Batch, execution: Execution): Promise<Value[]> {
  const holding = new Holding(execution, evaluate);
  const values: Value[] = [];
  for (const row of rows) {
    if (execution.isDue()) await execution.checkpoint();
    const value = evaluate(row, execution);
    holding.addValue(value);
    values.push(value);
  }
  return values;
}

/** Tests one conjunct at a time, so that nothing is loaded, and no subquery runs, for a row that has already failed. */
export function compileKeep(compiler: Compiler, condition: Expression | undefined): Keep {
  const stages = conjuncts(condition).map((conjunct) => ({
    at: conjunct.at,
    values: compileValue(compiler, conjunct),
  }));
  return async (rows, execution) => {
    let kept = rows;
    for (const { at, values } of stages) {
      if (kept.length === 0) break;
      const truths = await values(kept, execution);
      kept = kept.filter((_, index) => truthOf(truths[index] ?? null, at));
    }
    return kept;
  };
}

function compileSubquery(compiler: Compiler, subquery: Subquery): Prepare {
  const { plan, mode } = subquery;
  const slot = compiler.slot(subquery);
  const column =
    mode === "value" && plan.kind === "project" ? compiler.slot(required(plan.variables[0], "column")) : -1;
  const run = compileNested(compiler, plan, "firstRow");
  return async (rows, execution) => {
    for (const row of rows) row[slot] = mode === "exists" ? false : null;
    let answered = -1;
    for await (const batch of run(execution, rows)) {
      for (const found of batch) {
        if (seedOf(found) === answered) continue;
        answered = seedOf(found);
        (rows[answered] as Row)[slot] = mode === "exists" ? true : (found[column] ?? null);
      }
    }
  };
}

function compileScores(compiler: Compiler, search: TextSearch): Prepare {
  const query = compileEvaluate(compiler, search.query);
  return async (rows, execution) => {
    for (const text of new Set(rows.map((row) => query(row, execution)))) {
      if (typeof text === "string") await prepareScores(search.index, text, execution);
    }
  };
}
