import type { GraphTypeSpecification } from "../algebra/command.js";
import { DEFAULT_SCHEMA_ID, type GraphDefinition } from "../catalog/catalog.js";
import { ELEMENT_KINDS } from "../values/element.js";
import { addEdgeKey } from "./edge-key.js";
import { checkDescription, checkName } from "./naming.js";
import { addSchemas } from "./schemas.js";

export const DEFAULT_GRAPH = "default";

/** A graph with only the two default schemas. */
export function newGraph(
  id: number,
  name: string,
  { open = false, description = "" }: { readonly open?: boolean; readonly description?: string } = {},
): GraphDefinition {
  checkName("graph", name);
  return {
    id,
    name,
    description: checkDescription(description),
    open,
    schemas: ELEMENT_KINDS.map((kind) => ({
      kind,
      id: DEFAULT_SCHEMA_ID,
      name: "default",
      description: "default schema",
      properties: [],
    })),
    indexes: [],
    constraints: [],
    objects: [],
    nextId: 1,
    nextSchemaId: DEFAULT_SCHEMA_ID + 1,
  };
}

export function withDeclaredSchemas(
  graph: GraphDefinition,
  { schemas, edgeKey }: GraphTypeSpecification,
): GraphDefinition {
  const edited = addSchemas(graph, schemas);
  return edgeKey ? addEdgeKey(edited, edgeKey) : edited;
}

/** What a graph gives to one that is made like it. A named graph type is stored in this form. */
export type GraphType = Pick<GraphDefinition, "open" | "schemas" | "constraints" | "nextId" | "nextSchemaId">;

export function typeOfGraph({ open, schemas, constraints, nextId, nextSchemaId }: GraphDefinition): GraphType {
  return { open, schemas, constraints, nextId, nextSchemaId };
}
