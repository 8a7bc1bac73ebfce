import type { Command } from "../../model/algebra/command.js";
import type { Commands } from "../../model/algebra/statement.js";
import { newGraph } from "../../model/definitions/graphs.js";
import { toJson } from "../../model/elements/json.js";
import { locate } from "../../model/errors/error.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { readCatalog } from "../access/accounts.js";
import { authorizeCommand } from "../access/command-needs.js";
import type { CommandContext, CommandParts, ValueTable } from "../commands/context.js";
import { withCurrentGraph } from "../commands/current-graph.js";
import { commandWrites, runCommand } from "../commands/run.js";
import type { Job } from "../jobs/job.js";
import { KillError } from "../jobs/processes.js";
import { evaluateConstant } from "./constant.js";
import type { Table } from "./request.js";
import { callersTester } from "./rule-testers.js";
import { visibleGraph } from "./run-query.js";
import type { Session } from "./session.js";

/** What commands take and give holds no element, so any graph serves to evaluate and encode it. */
const NO_GRAPH = newGraph(0, "none", { open: true });

/** Applies chained commands one by one, so those before a failure stay. */
export async function runCommands(statement: Commands, session: Session, transaction?: Transaction): Promise<Table[]> {
  const tables: Table[] = [];
  for (const command of statement.commands) {
    tables.push(...(await runOne(withCurrentGraph(command, session.graph), session, transaction)).map(encode));
    if (!transaction && commandWrites(command)) session.progress.appliedMethods += 1;
  }
  return tables;
}

async function runOne(command: Command, session: Session, transaction?: Transaction): Promise<readonly ValueTable[]> {
  const { services, request, language, processId, signal, parameters } = session;
  const catalog = transaction?.catalog ?? (await readCatalog(services.adapter, signal));
  const rights = session.rightsBy(catalog);
  try {
    authorizeCommand(command, { rights, catalog, graph: session.graph });
  } catch (error) {
    throw locate(error, command.at);
  }
  const { adapter, jobs, processes, analytics, accessWatch, cache } = services;
  const context: CommandContext & CommandParts = {
    adapter,
    jobs,
    processes,
    analytics,
    accessWatch,
    cache,
    rights,
    parameters,
    graph: session.graph,
    language,
    text: session.publicText,
    processId,
    signal,
    transaction,
    evaluate: (expression) => evaluateConstant(expression, NO_GRAPH, parameters, session.budget),
    visible: (open, graph) => visibleGraph(open, graph, session),
    ruleTester: (open, graph, own) =>
      callersTester(open, graph, services, { principal: request.principal, signal: own }),
    warn: (message) => session.warnings.add(message),
  };
  const { tables = [], job, graph } = await runCommand(command, context);
  session.graph = graph ?? session.graph;
  session.job = job ?? session.job;
  if (job && !request.detach) {
    session.timeLimit.pause();
    session.job = await waitFor(job, session);
    session.timeLimit.resume();
  }
  return tables;
}

/** Killing a request stops the job that it waits for. A connection that merely breaks leaves it running. */
async function waitFor({ id, type }: Job, { services: { jobs }, signal, progress }: Session): Promise<Job> {
  try {
    return await jobs.wait(id, signal);
  } catch (error) {
    const ended = signal.reason instanceof KillError ? await jobs.cancel(id) : undefined;
    if (ended?.status === "FINISHED") return ended;
    if (ended) progress.stoppedJob = { id, type };
    throw error;
  }
}

function encode({ name, columns, rows }: ValueTable): Table {
  return { name, columns, rows: rows.map((row) => row.map((value) => toJson(value, NO_GRAPH))) };
}
