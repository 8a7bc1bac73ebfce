import type { Token } from "antlr4ng";
import { returning, START } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { THIS } from "../../../model/algebra/restriction.js";
import type { Query, Statement, TransactionControl } from "../../../model/algebra/statement.js";
import * as Gql from "../generated/GqlParser.js";
import { HiddenNames, userVariable } from "../names.js";
import { errorAt, positionOf, present, unhandled } from "../source.js";
import { commandOf } from "./commands/command.js";
import { expressionOf } from "./expressions.js";
import { hdcCommandOf } from "./hdc-calls.js";
import { countOf, nameOf, optionalName, parameterOf } from "./identifiers.js";
import { namedCallOf, writebackOf } from "./procedures.js";
import { completeQueryOf, nestedQueryOf, queryOf } from "./queries.js";
import type { Translated, Translation } from "./translation.js";

/** A statement that is followed at once by `COMMIT` or `ROLLBACK` starts a transaction, unless one is open. */
export function statementsOf(script: Gql.ScriptContext): Statement[] {
  const statements: Statement[] = [];
  let isOpen = false;
  const append = (statement: Statement): void => {
    statements.push(statement);
    if (statement.kind !== "transaction") return;
    if (statement.action === "start") isOpen = true;
    if (statement.action === "commit" || statement.action === "rollback") isOpen = false;
  };
  for (const activity of script.activity()) {
    const [start, statement, ending] = [activity.startTransaction(), activity.statement(), activity.ending()];
    if (start || (ending && !isOpen)) {
      append({ kind: "transaction", action: "start", readOnly: Boolean(start?.ONLY()), at: positionOf(activity) });
    }
    if (statement) append(statementOf(statement));
    if (ending)
      append({ kind: "transaction", action: ending.COMMIT() ? "commit" : "rollback", at: positionOf(ending) });
  }
  return statements;
}

function statementOf(syntax: Gql.StatementContext): Statement {
  const control = syntax.transactionControl();
  if (control) return transactionControlOf(control);

  const query = syntax.query();
  const translation = newTranslation(query?.start ?? null);
  const common = { tolerant: syntax.TRY() !== null, at: positionOf(syntax) };
  if (!query) return { kind: "commands", commands: [commandOf(present(syntax.command()), translation)], ...common };

  const mode = modeOf(syntax);
  const projection = optionalName(syntax._projection);
  const call = standaloneCall(query);
  const hdcCommand = call && mode === "run" && hdcCommandOf(call, translation);
  if (hdcCommand) return { kind: "commands", commands: [hdcCommand], ...common };
  const writeback = call && writebackOf(call, translation);
  if (writeback) {
    if (mode !== "run") throw errorAt("INVALID_STATEMENT", `A writeback has no plan to ${mode}.`, syntax);
    return {
      kind: "commands",
      commands: [{ ...writeback, projection: writeback.projection ?? projection }],
      ...common,
    };
  }
  const written: Translated = call
    ? { plan: namedCallOf(START, call, translation), returns: false }
    : completeQueryOf(query, translation);
  const implied = !written.returns && translation.writes === 0 && query.stop?.type !== Gql.GqlParser.FINISH;
  const plan = implied ? { ...returning(written.plan, []), star: true } : written.plan;
  const result = written.returns || implied ? { tableName: written.tableName, implied } : undefined;
  return { kind: "query", plan, result, projection, graph: translation.graph, mode, ...common };
}

function newTranslation(firstToken: Token | null): Translation {
  const translation: Translation = {
    hidden: new HiddenNames(),
    declared: new Set(),
    writes: 0,
    calls: 0,
    firstToken,
    nested: (inner) => nestedQueryOf(inner, translation),
  };
  return translation;
}

/** The clauses of a trigger, and the variable by which they know its element. */
export interface TriggerBody extends Translated {
  readonly entity: string;
}

export function triggerBodyOf(syntax: Gql.TriggerBodyContext): TriggerBody {
  const translation = newTranslation(null);
  const entity = userVariable(parameterOf(syntax.PARAMETER()).name, syntax);
  translation.declared.add(entity);
  return { ...queryOf(START, syntax.query(), translation), entity };
}

export function ruleConditionOf(syntax: Gql.RuleConditionContext): Expression {
  const translation = newTranslation(null);
  translation.declared.add(THIS);
  return expressionOf(syntax.expression(), translation);
}

function modeOf(syntax: Gql.StatementContext): Query["mode"] {
  if (syntax.EXPLAIN()) return "explain";
  return syntax.PROFILE() ? "profile" : "run";
}

/** The named call that is the whole query. It needs no `RETURN`. */
function standaloneCall(query: Gql.QueryContext): Gql.NamedCallContext | undefined {
  const clause = query.compositeQuery().linearQuery(0)?.clause(0);
  const isWhole = clause?.start === query.start && clause?.stop === query.stop;
  return isWhole && clause instanceof Gql.NamedCallContext ? clause : undefined;
}

function transactionControlOf(syntax: Gql.TransactionControlContext): TransactionControl {
  const base = { kind: "transaction", at: positionOf(syntax) } as const;
  if (syntax instanceof Gql.CommitContext) return { ...base, action: "commit" };
  if (syntax instanceof Gql.SavepointContext) return { ...base, action: "savepoint", name: nameOf(syntax.name()) };
  if (syntax instanceof Gql.RollbackContext) {
    const name = optionalName(syntax.name());
    return name === undefined ? { ...base, action: "rollback" } : { ...base, action: "rollbackTo", name };
  }
  if (syntax instanceof Gql.SetTimeoutContext) {
    return { ...base, action: "setTimeout", milliseconds: countOf(syntax.INTEGER()) };
  }
  return unhandled(syntax);
}
