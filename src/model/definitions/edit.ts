import type { GraphDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { HopgateError } from "../errors/error.js";

/** The graph with `schema` in the place of the one that has its kind and id. */
export function withSchema(graph: GraphDefinition, schema: SchemaDefinition): GraphDefinition {
  const schemas = graph.schemas.map((old) => (old.kind === schema.kind && old.id === schema.id ? schema : old));
  return { ...graph, schemas };
}

/** `things` is a plural, such as "indexes". */
export function requireTyped(graph: GraphDefinition, things: string): void {
  if (graph.open)
    throw new HopgateError("INVALID_STATEMENT", `The graph "${graph.name}" is open, so it has no ${things}.`);
}
