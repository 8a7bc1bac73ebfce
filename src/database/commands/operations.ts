import { createRequire } from "node:module";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { fromJson } from "../../model/values/from-json.js";
import type { Language } from "../../model/values/language.js";
import { isRecord, type Value } from "../../model/values/value.js";
import { transact } from "../../storage/adapter/transact.js";
import { jobAsSeen, processAsSeen } from "../access/others-work.js";
import type { Job } from "../jobs/job.js";
import type { Process } from "../jobs/processes.js";
import type { CommandContext, ContextWith, Handler } from "./context.js";
import { type Columns, instantOf, tableOf } from "./tables.js";
import { readGraph, requireNoTransaction } from "./transactions.js";

export const showJobs: Handler<"showJobs"> = async ({ id }, context) => {
  const graph = await readGraph(context);
  const jobs = id === undefined ? await context.jobs.list(graph.id, context.signal) : [await jobOf(graph, id, context)];
  const seen = jobs.map((job) => jobAsSeen(job, graph.name, context.rights));
  return { tables: [tableOf("_job", seen, jobColumns(graph, context.language))] };
};

function jobColumns(graph: GraphDefinition, language: Language): Columns<Job> {
  const columns = {
    job_id: ({ id }) => id,
    graph_name: () => graph.name,
    type: ({ type }) => type,
    query: ({ query }) => query,
    status: ({ status }) => status,
    err_msg: ({ error }) => error ?? "",
    result: resultOf,
    start_time: ({ startedAt }) => instantOf(startedAt),
    end_time: ({ endedAt }) => instantOf(endedAt),
    progress: ({ progress }) => `${Math.floor(progress * 100)}%`,
  } satisfies Columns<Job>;
  if (language === "GQL") return columns;
  return {
    "Job ID": columns.job_id,
    "Graph Name": columns.graph_name,
    Type: columns.type,
    Query: columns.query,
    "Start Time": columns.start_time,
    "End Time": columns.end_time,
    Result: columns.result,
    "Error Msg": columns.err_msg,
    Status: columns.status,
    Progress: columns.progress,
  };
}

/** What the job returned, with the names of its files. */
function resultOf({ result, files }: Job): Value {
  const value = fromJson(result ?? null);
  if (files.length === 0) return value;
  const names = files.map(({ name }) => name);
  return new Map([...(isRecord(value) ? value : []), ["output_files", names]]);
}

export const stopJob: Handler<"stopJob"> = async ({ id }, context) => {
  requireNoTransaction(context, "Stopping a job");
  const { jobs, rights, signal } = context;
  const graph = await readGraph(context);
  const listed = rights.hasOn(graph.name, "STOP_JOB") ? [] : await jobs.list(graph.id, signal);
  const isOwn = listed.some((job) => job.id === id && job.owner?.name === rights.username);
  if (!isOwn) rights.requireOn(graph.name, "STOP_JOB");
  await jobs.stop((await jobOf(graph, id, context)).id, signal);
  return {};
};

export const clearJobs: Handler<"clearJobs"> = async ({ id }, context) => {
  const { jobs, adapter, signal } = context;
  requireNoTransaction(context, "Clearing jobs");
  const graph = await readGraph(context);
  if (id !== undefined) await jobs.clear((await jobOf(graph, id, context)).id, signal);
  else {
    await transact(adapter, { access: "write" }, signal, (transaction) =>
      jobs.clearEnded(transaction, graph.id, signal),
    );
  }
  return {};
};

async function jobOf(graph: GraphDefinition, id: string, { jobs, signal }: CommandContext): Promise<Job> {
  const job = await jobs.get(id, signal);
  if (job.graphId !== graph.id) throw unknownName(`job of the graph ${graph.name}`, id, []);
  return job;
}

export async function listProcesses({ processes, rights, signal }: ContextWith<"processes">): Promise<Process[]> {
  return (await processes.list(signal)).map((process) => processAsSeen(process, rights));
}

export const showProcesses: Handler<"showProcesses", "processes"> = async (_command, context) => {
  const { language } = context;
  const table = tableOf("_top", await listProcesses(context), {
    process_id: ({ id }) => id,
    process_query: ({ query }) => query,
    duration: ({ startedAt }) => (Date.now() - startedAt) / 1000,
    status: () => "RUNNING",
    ...(language === "GQL" ? { graph_name: ({ graph }) => graph, username: ({ username }) => username ?? "root" } : {}),
  });
  return { tables: [table] };
};

export const killProcess: Handler<"killProcess", "processes"> = async ({ id }, context) => {
  const { processes, processId, signal } = context;
  requireNoTransaction(context, "Killing a process");
  if (id === undefined) {
    const others = (await processes.list(signal)).filter((process) => process.id !== processId);
    for (const other of others) await processes.kill(other.id, signal);
  } else if (!(await processes.kill(id, signal))) throw unknownName("process", id, []);
  return {};
};

export const showStatistics: Handler<"showStatistics"> = async () => {
  const manifest: Record<"name" | "version" | "license", string> = createRequire(import.meta.url)(
    "hopgate/package.json",
  );
  const license = tableOf("license", [manifest], { license: ({ license }) => license });
  const version = tableOf("version", [manifest], {
    type: () => "gateway",
    identifier: ({ name }) => name,
    version: ({ version }) => version,
  });
  return { tables: [license, version] };
};
