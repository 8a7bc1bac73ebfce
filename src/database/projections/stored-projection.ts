import { randomUUID } from "node:crypto";
import { choice, flag, itemsOf } from "../../algorithms/framework/plain-parameters.js";
import type { ProjectionSpelling } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { objectsOf } from "../../model/catalog/objects.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { readRecord, readText } from "../../model/values/options.js";
import type { Value } from "../../model/values/value.js";
import { EVERYTHING, type Extent, type Wanted } from "../../storage/projections/extent.js";

export const PROJECTION = "projection";

/** The definition of a projection or HDC graph. It is kept in the catalog as JSON, so these names never change. */
export type StoredProjection = {
  /** Tells it from an earlier projection of the same name, which some gateway may still hold. */
  readonly id: string;
  readonly name: string;
  readonly spelling: ProjectionSpelling;
  readonly server: string | null;
  readonly scope: Extent;
  readonly update: "static" | "sync";
};

export function projectionsOf(graph: GraphDefinition): StoredProjection[] {
  return objectsOf(graph, PROJECTION).map(({ body }) => body as StoredProjection);
}

export function projectionNamed(graph: GraphDefinition, name: string): StoredProjection {
  const all = projectionsOf(graph);
  const found = all.find((projection) => projection.name === name);
  if (found) return found;
  throw unknownName(
    "projection or HDC graph",
    name,
    all.map((projection) => projection.name),
  );
}

const OPTIONS = ["nodes", "edges", "direction", "load_id", "update", "query", "default"];
const DIRECTION = choice("", ["undirected", "in", "out"], { default: "undirected" });
const UPDATE = choice("", ["static", "sync"], { default: "static" });

export function defineProjection(
  {
    name,
    spelling,
    server,
  }: { readonly name: string; readonly spelling: ProjectionSpelling; readonly server?: string },
  given: Value | undefined,
): StoredProjection {
  const options = readRecord(given, "the projection's options", OPTIONS);
  const option = (key: string): [Value, string] => [options.get(key) ?? null, key];
  // Two older options. Every projection answers queries, and none is used unless it is named.
  choice("", ["query"], {}).parse(...option("query"));
  if (flag("").parse(...option("default"))) {
    throw new HopgateError("UNSUPPORTED", "Hopgate does not support default projections. Name one where it is used.");
  }
  const direction = DIRECTION.parse(...option("direction"));
  const scope: Extent = {
    node: readWanted(...option("nodes")),
    edge: readWanted(...option("edges")),
    direction: direction === "undirected" ? "both" : direction,
    loadIds: flag("", true).parse(...option("load_id")),
  };
  return { id: randomUUID(), name, spelling, server: server ?? null, scope, update: UPDATE.parse(...option("update")) };
}

function readWanted(value: Value, key: string): Wanted {
  if (value === null) return { [EVERYTHING]: [EVERYTHING] };
  const entries = [...readRecord(value, key)].map(([schema, names]) => [
    schema,
    itemsOf(names).map((name) => readText(name, `a property of "${schema}" in ${key}`)),
  ]);
  return Object.fromEntries(entries);
}
