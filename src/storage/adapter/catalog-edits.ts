/** For an adapter that keeps the catalog as one value. It gives the result a new `version` itself. */
import type { Catalog, GraphDefinition } from "../../model/catalog/catalog.js";
import type { Json } from "../../model/values/value.js";

/** The catalog after `saveGraph` or, without a definition, after `dropGraph`. */
export function catalogWithGraph(catalog: Catalog, id: number, definition: GraphDefinition | undefined): Catalog {
  return { ...catalog, graphs: replace(catalog.graphs, (graph) => graph.id === id, definition) };
}

/** The catalog after `saveObject`. */
export function catalogWithObject(catalog: Catalog, kind: string, name: string, body: Json | undefined): Catalog {
  const saved = body === undefined ? undefined : { kind, name, body };
  const objects = replace(catalog.objects, (object) => object.kind === kind && object.name === name, saved);
  return { ...catalog, objects };
}

/** Puts `item` where the match stood, or else last. Without an item, it only removes the match. */
function replace<T>(items: readonly T[], matches: (item: T) => boolean, item: T | undefined): T[] {
  const position = items.findIndex(matches);
  return items.toSpliced(position < 0 ? items.length : position, 1, ...(item === undefined ? [] : [item]));
}
