import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { request } from "./client.js";

export interface Graph {
  readonly name: string;
  /** Its elements carry their own labels and properties. */
  readonly open: boolean;
  /** The path of its typed schema. */
  readonly endpoint: string;
}

/** The graphs that the user may see. */
export function useGraphs(): UseQueryResult<readonly Graph[]> {
  return useQuery({
    queryKey: ["graphs"],
    queryFn: async ({ signal }) =>
      (await request<{ graphs: Graph[] }>({ query: "{ graphs { name open endpoint } }" }, signal)).graphs,
  });
}
