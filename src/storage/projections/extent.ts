import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { propertyNamed, schemaNamed, schemasOf } from "../../model/catalog/lookup.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { ELEMENT_KINDS, type ElementKind, type Selection } from "../../model/values/element.js";
import type { Direction } from "./projection.js";

export const EVERYTHING = "*";

/** Property names by schema, or in an open graph by label. `*` stands for every schema or every property. */
export type Wanted = { readonly [schema: string]: readonly string[] };

/** Which part of a graph to load, and how. */
export type Extent = {
  readonly node: Wanted;
  readonly edge: Wanted;
  readonly direction: Direction;
  readonly loadIds: boolean;
};

/** The properties wanted of an element with these labels or this schema, or undefined if it is not wanted at all. */
export function selectionFor(wanted: Wanted, labels: readonly string[]): Selection | undefined {
  const lists = [EVERYTHING, ...labels].filter((label) => Object.hasOwn(wanted, label)).map((label) => wanted[label]);
  if (lists.length === 0) return undefined;
  const names = new Set(lists.flatMap((list) => list ?? []));
  return names.has(EVERYTHING) ? "all" : [...names];
}

/** The schema with only its wanted properties, or undefined if it is not wanted. */
export function narrowSchema(schema: SchemaDefinition, scope: Extent): SchemaDefinition | undefined {
  const selection = selectionFor(scope[schema.kind], [schema.name]);
  if (selection === undefined) return undefined;
  return {
    ...schema,
    properties: schema.properties.filter(({ name }) => selection === "all" || selection.includes(name)),
  };
}

/** What a projection of `graph` shows of it. Throws if the scope names something that the graph lacks. */
export function narrowDefinition(graph: GraphDefinition, scope: Extent): GraphDefinition {
  if (graph.open) return { ...graph, indexes: [], constraints: [] };
  for (const kind of ELEMENT_KINDS) checkNames(graph, kind, scope[kind]);
  const schemas = graph.schemas.flatMap((schema) => narrowSchema(schema, scope) ?? []);
  return { ...graph, schemas, indexes: [], constraints: [] };
}

function checkNames(graph: GraphDefinition, kind: ElementKind, wanted: Wanted): void {
  const declared = schemasOf(graph, kind).flatMap(({ properties }) => properties.map(({ name }) => name));
  for (const [schemaName, names] of Object.entries(wanted)) {
    const schema = schemaName === EVERYTHING ? undefined : schemaNamed(graph, kind, schemaName);
    for (const name of names.filter((each) => each !== EVERYTHING)) {
      if (schema) propertyNamed(schema, name);
      else if (!declared.includes(name)) throw unknownName(`${kind} property`, name, declared);
    }
  }
}
