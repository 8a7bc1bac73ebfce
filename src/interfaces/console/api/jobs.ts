import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { request } from "./client.js";

const BUSY_POLL_MS = 500;
const IDLE_POLL_MS = 2000;

export interface Job {
  readonly id: string;
  readonly status: "RUNNING" | "FINISHED" | "FAILED" | "STOPPED";
  readonly type: string;
  readonly query: string;
  /** From 0 to 1. */
  readonly progress: number;
  readonly startedAt: string;
  readonly endedAt: string | null;
  readonly result: unknown;
  readonly error: string | null;
  readonly files: readonly { readonly name: string; readonly url: string }[];
}

export const JOB_FIELDS = "id status type query progress startedAt endedAt result error files { name url }";

/** A graph's jobs, newest first. They are polled, since any client may start one. */
export function useJobs(graph: string): UseQueryResult<readonly Job[]> {
  const query = `query ($graph: String!) { graph(name: $graph) { jobs { ${JOB_FIELDS} } } }`;
  return useQuery({
    queryKey: ["jobs", graph],
    queryFn: async ({ signal }) => {
      const data = await request<{ graph: { jobs: Job[] } }>({ query, variables: { graph } }, signal);
      return data.graph.jobs.toReversed();
    },
    staleTime: 0,
    refetchInterval: ({ state }) => (state.data?.some(isRunning) ? BUSY_POLL_MS : IDLE_POLL_MS),
  });
}

/** Follows a job until it ends. */
export function useLiveJob(job: Job): Job {
  const query = `query ($id: ID!) { job(id: $id) { ${JOB_FIELDS} } }`;
  return useQuery({
    queryKey: ["job", job.id],
    queryFn: async ({ signal }) => (await request<{ job: Job }>({ query, variables: { id: job.id } }, signal)).job,
    initialData: job,
    enabled: ({ state }) => isRunning(state.data ?? job),
    refetchInterval: BUSY_POLL_MS,
  }).data;
}

export function isRunning(job: Job): boolean {
  return job.status === "RUNNING";
}
