/** What a user is shown of jobs and processes. Their statements, errors and results can all quote stored values. */
import { createHash } from "node:crypto";
import type { Catalog } from "../../model/catalog/catalog.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { Job, JobOwner } from "../jobs/job.js";
import type { Process } from "../jobs/processes.js";
import { EVERY } from "./permit.js";
import type { Rights } from "./rights.js";

const HIDDEN = "(hidden)";

export function jobOwner(rights: Rights, graph: string): JobOwner {
  return { name: rights.username, sight: createHash("sha256").update(rights.sightOf(graph)).digest("base64url") };
}

/** The details are for one who can read everything in the graph, and for the owner while able to read the same. */
export function jobAsSeen(job: Job, graph: string, rights: Rights): Job {
  const { name, sight } = jobOwner(rights, graph);
  if (rights.sightOf(graph) === "" || (job.owner?.name === name && job.owner.sight === sight)) return job;
  return { ...job, query: HIDDEN, result: undefined, error: job.error && HIDDEN, files: [] };
}

/** A job that is asked for by its id. Its owner needs no `SHOW_JOB`. */
export function authorizeJob(job: Job, catalog: Catalog, rights: Rights): Job {
  if (rights.isRoot) return job;
  const graph = catalog.graphs.find(({ id }) => id === job.graphId)?.name;
  if (graph === undefined) throw unknownName("job", job.id, []);
  if (job.owner?.name !== rights.username || !rights.hasAnyOn(graph)) rights.requireOn(graph, "SHOW_JOB");
  return jobAsSeen(job, graph, rights);
}

/** A request can move to any graph, so its text is for its sender and for those who can read them all. */
export function processAsSeen(process: Process, rights: Rights): Process {
  return process.username === rights.username || rights.sightOf(EVERY) === "" ? process : { ...process, query: HIDDEN };
}
