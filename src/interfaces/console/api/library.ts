import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { CONSTANT } from "./cache.js";
import { request } from "./client.js";

interface Described {
  readonly name: string;
  readonly description: string;
}

/** What statements can call. */
export interface Library {
  readonly functions: readonly (Described & { readonly operands: readonly { readonly name: string }[] })[];
  readonly algorithms: readonly (Described & { readonly parameters: readonly (Described & { type: string })[] })[];
}

const LIBRARY = `{
  functions { name description operands { name } }
  algorithms { name description parameters { name description type } }
}`;

export function useLibrary(): UseQueryResult<Library> {
  return useQuery({
    queryKey: ["library"],
    queryFn: ({ signal }) => request<Library>({ query: LIBRARY }, signal),
    ...CONSTANT,
  });
}
