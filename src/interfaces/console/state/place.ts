import { create } from "zustand";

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

export function linkTo(place: Required<Place>): string {
  return `#${new URLSearchParams(place)}`;
}
