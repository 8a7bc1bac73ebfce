import type { Command, Timetable, TriggerEvent } from "../../../../model/algebra/command.js";
import * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { errorAt, present, unhandled } from "../../source.js";
import { countOf, nameOf, optionalName, parameterOf, valueTypeOf, variableName } from "../identifiers.js";
import { commentOf, elementOf, ifTakenOf, optionalElement } from "./definitions.js";
import { createFieldOf, dropFieldOf } from "./fields.js";

const UNITS = ["SECOND", "MINUTE", "HOUR", "DAY"] as const;

export function routineCommandOf(syntax: Gql.RoutineCommandContext): Command {
  if (syntax instanceof Gql.ShowProceduresContext) return { kind: "showProcedures", name: optionalName(syntax.name()) };
  if (syntax instanceof Gql.CreateProcedureContext) return createProcedureOf(syntax);
  if (syntax instanceof Gql.DropProcedureContext) {
    return { kind: "dropProcedure", name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.ShowTriggersContext) {
    return { kind: "showTriggers", element: optionalElement(syntax.elementKind()) };
  }
  if (syntax instanceof Gql.CreateTriggerContext) return createTriggerOf(syntax);
  if (syntax instanceof Gql.DropTriggerContext) {
    const element = elementOf(syntax.elementKind());
    return { kind: "dropTrigger", element, name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.ShowFieldsContext) return { kind: "showFields" };
  if (syntax instanceof Gql.CreateFieldContext) return createFieldOf(syntax);
  if (syntax instanceof Gql.DropFieldContext) return dropFieldOf(syntax);
  if (syntax instanceof Gql.ShowSchedulesContext) return { kind: "showSchedules", name: optionalName(syntax.name()) };
  if (syntax instanceof Gql.CreateScheduleContext) return createScheduleOf(syntax);
  if (syntax instanceof Gql.DropScheduleContext) {
    return { kind: "dropSchedule", name: nameOf(syntax.name()), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.PauseScheduleContext) {
    return { kind: "pauseSchedule", name: nameOf(syntax.name()), paused: syntax.PAUSE() !== null };
  }
  return unhandled(syntax);
}

function createProcedureOf(syntax: Gql.CreateProcedureContext): Command {
  return {
    kind: "createProcedure",
    name: nameOf(syntax.name()),
    parameters: syntax.typedParameter().map((parameter) => ({
      name: parameterOf(parameter.PARAMETER()).name,
      type: valueTypeOf(parameter.typeAnnotation().valueType()),
    })),
    returns: syntax.typedColumn().map((column) => ({
      name: variableName(column.name()),
      type: valueTypeOf(column.typeAnnotation().valueType()),
    })),
    description: commentOf(syntax.comment()) ?? "",
    body: unquote(syntax.STRING()),
    ...(syntax.DEFINER() && { runsAsCreator: true }),
    ifTaken: ifTakenOf(syntax),
  };
}

function createTriggerOf(syntax: Gql.CreateTriggerContext): Command {
  return {
    kind: "createTrigger",
    name: nameOf(present(syntax.name(0))),
    element: elementOf(syntax.elementKind()),
    schema: nameOf(present(syntax.name(1))),
    description: commentOf(syntax.comment()) ?? "",
    timing: syntax.BEFORE() ? "before" : "after",
    event: present(syntax._event?.text).toLowerCase() as TriggerEvent,
    body: unquote(syntax.STRING()),
    ifTaken: ifTakenOf(syntax),
  };
}

function createScheduleOf(syntax: Gql.CreateScheduleContext): Command {
  return {
    kind: "createSchedule",
    name: nameOf(present(syntax.name(0))),
    graph: optionalName(syntax.name(1)),
    timetable: timetableOf(syntax),
    paused: syntax.DISABLED() !== null,
    body: unquote(present(syntax._body)),
    ifNotExists: syntax.ifNotExists() !== null,
  };
}

function timetableOf(syntax: Gql.CreateScheduleContext): Timetable {
  if (syntax._cron) return { cron: unquote(syntax._cron) };
  const word = present(syntax.IDENTIFIER());
  const unit = UNITS.find((name) => name === word.getText().toUpperCase().replace(/S$/, ""));
  if (!unit) throw errorAt("SYNTAX_ERROR", `Expected one of ${UNITS.join(", ")}.`, word);
  return { count: countOf(present(syntax.INTEGER())), unit };
}
