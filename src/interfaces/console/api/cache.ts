import { QueryClient } from "@tanstack/react-query";

/** What has been read of the catalog. The gateway is often on this machine, so being offline pauses nothing. */
export const cache = new QueryClient({
  defaultOptions: {
    queries: { retry: false, networkMode: "always", staleTime: 10_000 },
    mutations: { networkMode: "always" },
  },
});
