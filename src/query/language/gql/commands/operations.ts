import type { Command } from "../../../../model/algebra/command.js";
import * as Gql from "../../generated/GqlParser.js";
import { numberOf, unquote } from "../../literals.js";
import { userVariable } from "../../names.js";
import { present, unhandled } from "../../source.js";
import { definedValueOf } from "../expressions.js";
import { parameterOf } from "../identifiers.js";
import type { Translation } from "../translation.js";

export function operationsCommandOf(syntax: Gql.OperationsCommandContext, translation: Translation): Command {
  if (syntax instanceof Gql.SetParameterContext) return setParameterOf(syntax, translation);
  const written = syntax.getRuleContext(0, Gql.IdContext);
  const id = written ? idOf(written) : undefined;
  if (syntax instanceof Gql.ShowJobsContext) return { kind: "showJobs", id };
  if (syntax instanceof Gql.StopJobContext) return { kind: "stopJob", id: present(id) };
  if (syntax instanceof Gql.ClearJobsContext) return { kind: "clearJobs", id };
  if (syntax instanceof Gql.ShowProcessesContext) return { kind: "showProcesses" };
  if (syntax instanceof Gql.ShowSessionsContext) return { kind: "showSessions" };
  if (syntax instanceof Gql.ShowTransactionsContext) return { kind: "showTransactions" };
  if (syntax instanceof Gql.KillProcessContext) return { kind: "killProcess", id };
  if (syntax instanceof Gql.ShowStatisticsContext) return { kind: "showStatistics" };
  return unhandled(syntax);
}

function setParameterOf(syntax: Gql.SetParameterContext, translation: Translation): Command {
  const name = userVariable(parameterOf(syntax.PARAMETER()).name, syntax);
  return {
    kind: "setParameter",
    name,
    value: definedValueOf(syntax, translation),
    ifNotExists: syntax.ifNotExists() !== null,
  };
}

function idOf(syntax: Gql.IdContext): string {
  return syntax.STRING() ? unquote(syntax) : String(numberOf(syntax));
}
