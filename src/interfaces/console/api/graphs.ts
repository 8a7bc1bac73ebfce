import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { useMemo } from "react";
import { create } from "zustand";
import { cache, refreshCatalog } from "./cache.js";
import { request } from "./client.js";
import { Failure } from "./failure.js";

const POLL_MS = 3000;
const AWAY_POLL_MS = 1000;
/** A gateway that takes this long to list its graphs counts as away until it does. */
const PATIENCE_MS = 8000;
const GIVE_UP_MS = 30_000;

export interface Graph {
  readonly name: string;
  /** Its elements carry their own labels and properties. */
  readonly open: boolean;
  /** The path of its typed schema. */
  readonly endpoint: string;
}

/** What does not answer, if anything. */
export const useOutage = create<{ readonly away?: "gateway" | "storage" }>()(() => ({}));

useOutage.subscribe(({ away }, before) => {
  if (before.away && !away) void refreshCatalog({ exceptGraphs: true });
});

const GRAPHS = { queryKey: ["graphs"], queryFn: readGraphs };

/** The graphs that the user may see. */
export function useGraphs(): UseQueryResult<readonly Graph[]> {
  return useQuery(GRAPHS);
}

/** The same, polled. That notices a new or renamed graph, a gateway that goes or comes, and the end of a token. */
export function useWatchedGraphs(): UseQueryResult<readonly Graph[]> {
  const { away } = useOutage();
  return useQuery({ ...GRAPHS, refetchInterval: away ? AWAY_POLL_MS : POLL_MS, refetchOnWindowFocus: "always" });
}

/** By the latest list. */
export function isListed(name: string): boolean {
  return cache.getQueryData<readonly Graph[]>(GRAPHS.queryKey)?.some((graph) => graph.name === name) ?? false;
}

export function refreshGraphs(): Promise<void> {
  return cache.refetchQueries({ queryKey: GRAPHS.queryKey }, { cancelRefetch: false });
}

/** A graph that is not listed is taken for a typed one, so that statements on it get the gateway's own error. */
export function useGraph(name: string): Graph {
  const listed = useGraphs().data?.find((graph) => graph.name === name);
  const unlisted = useMemo(() => ({ name, open: false, endpoint: "/graphql" }), [name]);
  return listed ?? unlisted;
}

async function readGraphs(): Promise<readonly Graph[]> {
  const patience = setTimeout(() => useOutage.setState({ away: "gateway" }), PATIENCE_MS);
  const signal = AbortSignal.timeout(GIVE_UP_MS);
  try {
    const { graphs } = await request<{ graphs: Graph[] }>({ query: "{ graphs { name open endpoint } }" }, signal);
    useOutage.setState({ away: undefined });
    return graphs;
  } catch (error) {
    const { code } = Failure.from(error);
    const isGone = signal.aborted || code === "UNREACHABLE" || code === "BUSY";
    useOutage.setState({ away: isGone ? "gateway" : code === "STORAGE_UNAVAILABLE" ? "storage" : undefined });
    throw error;
  } finally {
    clearTimeout(patience);
  }
}
