import type { Expression } from "../../../model/algebra/expression.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import type { GraphDefinition, SchemaDefinition } from "../../../model/catalog/catalog.js";
import { findProperty, schemasOf } from "../../../model/catalog/lookup.js";
import { matchesLabels } from "../../../model/elements/access.js";
import type { ElementKind } from "../../../model/values/element.js";
import { comparisonOf, isLabelTest, isVariable } from "./predicates.js";

/** The schemas whose elements could meet all the conditions as the value of a variable. */
export function possibleSchemas(
  graph: GraphDefinition,
  kind: ElementKind,
  name: string,
  conditions: readonly Expression[],
): SchemaDefinition[] {
  const schemas = schemasOf(graph, kind);
  if (graph.open) return schemas;
  return conditions.reduce((left, condition) => left.filter(admits(graph, name, condition)), schemas);
}

function admits(graph: GraphDefinition, name: string, condition: Expression): (schema: SchemaDefinition) => boolean {
  if (condition.kind === "textSearch" && isVariable(condition.subject, name)) {
    const indexes = graph.indexes.filter((index) => index.type === "fulltext" && index.name === condition.index);
    return ({ kind, id }) =>
      indexes.some((index) => index.kind === kind && index.fields.some((field) => field.schemaId === id));
  }
  if (isLabelTest(condition, name)) return (schema) => matchesLabels([schema.name], condition.labels);
  const compared = comparisonOf(condition, name)?.name;
  if (compared === undefined || compared.startsWith("_")) return () => true;
  return (schema) => findProperty(schema, compared) !== undefined;
}

/** Narrows a variable to the ids of its possible schemas, and drops the label tests that those ids settle. */
export function narrow(
  graph: GraphDefinition,
  kind: ElementKind,
  name: string,
  conditions: readonly Expression[],
): { readonly schemaIds: number[]; readonly remaining: Expression[] } {
  const schemaIds = possibleSchemas(graph, kind, name, conditions).map(({ id }) => id);
  return { schemaIds, remaining: conditions.filter((condition) => graph.open || !isLabelTest(condition, name)) };
}

export function narrowHop(
  graph: GraphDefinition,
  hop: Hop,
  conditions: readonly Expression[],
): { readonly hop: Hop; readonly remaining: Expression[] } {
  const edge = narrow(graph, "edge", hop.edge, conditions);
  const node = narrow(graph, "node", hop.node, edge.remaining);
  return { hop: { ...hop, edgeSchemaIds: edge.schemaIds, nodeSchemaIds: node.schemaIds }, remaining: node.remaining };
}
