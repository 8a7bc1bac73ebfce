import { create } from "zustand";
import { keep, recall } from "./tab-storage.js";

export const PAGES = ["query", "schema", "jobs"] as const;

/** Where the user is. It is kept in the address, as `#page=schema&graph=demo`. */
interface Place {
  readonly page: (typeof PAGES)[number];
  readonly graph?: string;
}

function readPlace(): Place {
  const fields = new URLSearchParams(location.hash.slice(1));
  return {
    page: PAGES.find((page) => page === fields.get("page")) ?? "query",
    graph: fields.get("graph") ?? undefined,
  };
}

export const usePlace = create<Place>()(readPlace);

addEventListener("hashchange", () => usePlace.setState(readPlace()));

/** Puts a graph in the address without a step in the history, so that a reload stays on it. */
export function settleOn(graph: string): void {
  history.replaceState(null, "", linkTo({ page: usePlace.getState().page, graph }));
  usePlace.setState(readPlace());
}

/** The graph that this tab was last on. */
export const lastGraph = { recall: () => recall<string>("graph"), keep: (graph: string) => keep("graph", graph) };

export function linkTo(place: Required<Place>): string {
  return `#${new URLSearchParams(place)}`;
}
