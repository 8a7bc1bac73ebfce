import { focusManager, hashKey, QueryClient, type QueryKey, type UseQueryOptions } from "@tanstack/react-query";

/** What has been read of the catalog. The gateway is often on this machine, so being offline pauses nothing. */
export const cache = new QueryClient({
  defaultOptions: {
    queries: { retry: false, networkMode: "always", staleTime: 10_000 },
    mutations: { networkMode: "always" },
  },
});

/** Reads anew whatever is on the screen, and what has failed to load. The rest follows when it is shown. */
export function refreshCatalog({ exceptGraphs = false } = {}): Promise<void> {
  return cache.invalidateQueries({
    predicate: ({ queryKey, meta, state }) =>
      !(exceptGraphs && queryKey[0] === "graphs") && !(meta?.isConstant && state.data !== undefined),
  });
}

/** The options of a query whose answer never changes. */
export const CONSTANT = { staleTime: Number.POSITIVE_INFINITY, meta: { isConstant: true } };

// A terminal beside the window takes the focus, and leaves the page visible.
addEventListener("focus", () => focusManager.onFocus());

/** An answer stays fresh for this many times as long as it took. */
const FRESH_PER_COST = 20;
const costs = new Map<string, number>();

/** The options of a query that may scan a graph. The longer it takes, the less often it is repeated unasked. */
export function costly<T>(
  queryKey: QueryKey,
  read: (signal: AbortSignal) => Promise<T>,
  leastFreshMs = 0,
): UseQueryOptions<T> {
  const key = hashKey(queryKey);
  return {
    queryKey,
    async queryFn({ signal }) {
      const start = performance.now();
      const answer = await read(signal);
      costs.set(key, performance.now() - start);
      return answer;
    },
    staleTime: () => Math.max(leastFreshMs, FRESH_PER_COST * (costs.get(key) ?? 0)),
  };
}
