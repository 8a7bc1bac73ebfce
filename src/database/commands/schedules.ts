import { randomUUID } from "node:crypto";
import type { Catalog, GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import {
  findSchedule,
  type PlacedSchedule,
  type Schedule,
  schedulesOf,
  withoutSchedule,
  withSchedule,
} from "../../model/definitions/schedules.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { parseGql } from "../../query/language/gql/parse.js";
import { checkNewBody, inBodyOf } from "../../query/routines/body.js";
import { accountsOf } from "../access/accounts.js";
import { withoutSecrets } from "../access/secrets.js";
import { checkTimetable, nextRunOf, SCHEDULED_RUNS, timetableText, withFate } from "../jobs/timetable.js";
import type { CommandContext, Handler } from "./context.js";
import { instantOf, tableOf } from "./tables.js";
import { defining, reading } from "./transactions.js";

/** Those on the graphs whose jobs the user may see. */
function visibleSchedules(catalog: Catalog, { rights }: CommandContext): PlacedSchedule[] {
  return schedulesOf(catalog).filter(({ graph }) => rights.hasOn(graph.name, "SHOW_JOB"));
}

function scheduleNamed(schedules: readonly PlacedSchedule[], name: string): PlacedSchedule {
  const names = schedules.map(({ schedule }) => schedule.name);
  const placed = schedules[names.indexOf(name)];
  if (!placed) throw unknownName("scheduled job", name, names);
  return placed;
}

export const showSchedules: Handler<"showSchedules"> = ({ name }, context) =>
  reading(context, async (transaction) => {
    const visible = visibleSchedules(transaction.catalog, context);
    const runs = (await SCHEDULED_RUNS.all(transaction, context.signal)).map(withFate);
    const rows = (name === undefined ? visible : [scheduleNamed(visible, name)]).map((placed) => ({
      ...placed,
      last: runs.find(({ scheduleId }) => scheduleId === placed.schedule.id),
    }));
    // A body may quote values that another user may not read.
    const mayRead = (schedule: Schedule): boolean =>
      mayControl(schedule, context) || context.rights.sightOf("*") === "";
    const table = tableOf("_scheduledJob", rows, {
      name: ({ schedule }) => schedule.name,
      graph_name: ({ graph }) => graph.name,
      schedule: ({ schedule }) => timetableText(schedule.timetable),
      query: ({ schedule }) => (mayRead(schedule) ? withoutSecrets(schedule.body) : "(hidden)"),
      status: ({ schedule }) => (schedule.paused ? "PAUSED" : "ACTIVE"),
      creator: ({ schedule }) => schedule.owner.name,
      next_run_time: ({ schedule, last }) => instantOf(nextRunOf(schedule, last)),
      last_run_time: ({ last }) => instantOf(last?.startedAt),
      last_status: ({ last }) => last?.status ?? null,
      // An error may quote values that only the owner may read.
      last_error: ({ schedule, last }) => (mayControl(schedule, context) && last?.error) || null,
    });
    return { tables: [table] };
  });

function mayControl({ owner }: Schedule, { rights }: CommandContext): boolean {
  return rights.isRoot || owner.name === rights.username;
}

export const createSchedule: Handler<"createSchedule"> = async (command, context) => {
  const { name, timetable, paused, body, graph = context.graph } = command;
  checkName("scheduled job", name);
  checkTimetable(timetable);
  checkNewBody(body);
  inBodyOf(`the scheduled job "${name}"`, () => parseGql(body));
  await defining(context, graph, async (transaction) => {
    const { catalog } = transaction;
    if (findSchedule(catalog, name)) {
      if (command.ifNotExists) return;
      throw alreadyExists("scheduled job", name);
    }
    const schedule = {
      id: randomUUID(),
      name,
      timetable,
      paused,
      body,
      owner: ownerOf(catalog, context),
      since: Date.now(),
    };
    await transaction.saveGraph(withSchedule(graphNamed(catalog, graph), schedule), context.signal);
  });
  return {};
};

function ownerOf(catalog: Catalog, { rights }: CommandContext): Schedule["owner"] {
  const account = accountsOf(catalog).user.get(rights.username);
  if (account) return { name: rights.username, createdAt: account.createdAt };
  throw new HopgateError(
    "FORBIDDEN",
    "A scheduled job runs as its creator, who must be a user of the database itself.",
  );
}

export const dropSchedule: Handler<"dropSchedule"> = async ({ name, ifExists }, context) => {
  await editSchedule(name, ifExists, context, ({ graph }) => withoutSchedule(graph, name));
  return {};
};

export const pauseSchedule: Handler<"pauseSchedule"> = async ({ name, paused }, context) => {
  await editSchedule(name, false, context, ({ graph, schedule }) => {
    if (!paused && !mayControl(schedule, context)) {
      throw new HopgateError("FORBIDDEN", `Only root and "${schedule.owner.name}", as whom it runs, can resume it.`);
    }
    return schedule.paused === paused ? graph : withSchedule(graph, { ...schedule, paused, since: Date.now() });
  });
  return {};
};

/** The statement names no graph, so the graph is found first, and the right to change it is checked here. */
async function editSchedule(
  name: string,
  ifExists: boolean,
  context: CommandContext,
  edit: (placed: PlacedSchedule) => GraphDefinition,
): Promise<void> {
  const visible = await reading(context, async ({ catalog }) => visibleSchedules(catalog, context));
  if (ifExists && visible.every(({ schedule }) => schedule.name !== name)) return;
  const { graph } = scheduleNamed(visible, name);
  context.rights.requireOn(graph.name, "STOP_JOB");
  await defining(context, graph.name, async (transaction) => {
    const current = schedulesOf(transaction.catalog).filter((placed) => placed.graph.id === graph.id);
    await transaction.saveGraph(edit(scheduleNamed(current, name)), context.signal);
  });
}
