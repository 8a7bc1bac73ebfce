import { setTimeout as sleep } from "node:timers/promises";
import { raceSignal } from "race-signal";
import { readCatalog } from "../../../database/access/accounts.js";
import { INDEX_NOUNS, PROJECTION_NOUNS } from "../../../database/access/command-needs.js";
import { authorizeJob, jobAsSeen } from "../../../database/access/others-work.js";
import type { GraphPrivilege } from "../../../database/access/privileges.js";
import { rightsOf } from "../../../database/access/resolve.js";
import type { Rights } from "../../../database/access/rights.js";
import type { Database } from "../../../database/engine/database.js";
import type { Job } from "../../../database/jobs/job.js";
import { projectionsOf } from "../../../database/projections/stored-projection.js";
import type { Catalog, GraphDefinition } from "../../../model/catalog/catalog.js";
import { graphNamed } from "../../../model/catalog/lookup.js";
import type { Transaction } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import type { Context } from "../context.js";

// Every catalog field reads the store through this file.

export function reading<T>(
  { database, principal, signal }: Context,
  work: (transaction: Transaction, rights: Rights) => Promise<T>,
): Promise<T> {
  return transact(database.adapter, { access: "read" }, signal, (transaction) =>
    work(transaction, rightsOf(transaction.catalog, principal)),
  );
}

export function readRights(context: Context): Promise<Rights> {
  return reading(context, async (_transaction, rights) => rights);
}

/** Those that the user has anything to do with. */
export function readGraphs(context: Context): Promise<readonly GraphDefinition[]> {
  return reading(context, async ({ catalog }, rights) =>
    catalog.graphs.filter(({ name }) => isListed(name, rights)).map((graph) => graphAsSeen(graph, rights)),
  );
}

export function readGraph(context: Context, name: string): Promise<GraphDefinition> {
  return reading(context, async ({ catalog }, rights) => {
    if (!isListed(name, rights)) rights.require("SHOW_GRAPH");
    return graphAsSeen(graphNamed(catalog, name), rights);
  });
}

function isListed(graph: string, rights: Rights): boolean {
  return rights.has("SHOW_GRAPH") || rights.hasAnyOn(graph);
}

/** A part that the user may not see is empty, so that one query can list graphs with unlike privileges. */
function graphAsSeen(graph: GraphDefinition, rights: Rights): GraphDefinition {
  if (rights.isRoot) return graph;
  const has = (privilege: GraphPrivilege): boolean => rights.hasOn(graph.name, privilege);
  const { schemas, indexes } = rights.viewOf(graph)?.definition ?? graph;
  const showsSchemas = has("READ") || has("SHOW_SCHEMA");
  const projections = projectionsOf(graph).filter(({ spelling }) => has(`SHOW_${PROJECTION_NOUNS[spelling]}`));
  return {
    ...graph,
    schemas: showsSchemas ? schemas : [],
    indexes: indexes.filter(({ type }) => showsSchemas && has(`SHOW_${INDEX_NOUNS[type]}`)),
    constraints: [],
    objects: graph.objects.filter(({ body }) => projections.some((projection) => projection === body)),
  };
}

/** Without `SHOW_JOB`, only the user's own. */
export async function readJobs(context: Context, graph: GraphDefinition): Promise<Job[]> {
  const rights = await readRights(context);
  const jobs = await context.database.jobs.list(graph.id, context.signal);
  return jobs
    .filter(({ owner }) => owner?.name === rights.username || rights.hasOn(graph.name, "SHOW_JOB"))
    .map((job) => jobAsSeen(job, graph.name, rights));
}

export async function readJob(context: Context, id: string): Promise<Job> {
  const [catalog, rights] = await reading(context, async (transaction, held) => [transaction.catalog, held] as const);
  return authorizeJob(await context.database.jobs.get(id, context.signal), catalog, rights);
}

const JOB_POLL_MS = 200;
const JOB_READ_TIMEOUT_MS = 60_000;

/** The coming look at each job, which all who follow it share. */
const looks = new WeakMap<Database, Map<string, Promise<readonly [Catalog, Job]>>>();

/** The job as it is a moment from now. */
export async function readJobLater({ database, principal, signal }: Context, id: string): Promise<Job> {
  const byJob = looks.get(database) ?? new Map<string, Promise<readonly [Catalog, Job]>>();
  const look = byJob.get(id) ?? lookLater(database, id).finally(() => byJob.delete(id));
  looks.set(database, byJob.set(id, look));
  // Whoever began it may have left.
  look.catch(() => undefined);
  const [catalog, job] = await raceSignal(look, signal).finally(() => signal.throwIfAborted());
  return authorizeJob(job, catalog, rightsOf(catalog, principal));
}

async function lookLater(
  { adapter, jobs }: Pick<Database, "adapter" | "jobs">,
  id: string,
): Promise<readonly [Catalog, Job]> {
  await sleep(JOB_POLL_MS);
  const signal = AbortSignal.timeout(JOB_READ_TIMEOUT_MS);
  return [await readCatalog(adapter, signal), await jobs.get(id, signal)];
}
