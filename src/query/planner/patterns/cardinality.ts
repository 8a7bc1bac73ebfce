import type { Expression } from "../../../model/algebra/expression.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { GraphDefinition, SchemaDefinition } from "../../../model/catalog/catalog.js";
import { findProperty, schemasOf } from "../../../model/catalog/lookup.js";
import type { ElementKind } from "../../../model/values/element.js";
import { isList } from "../../../model/values/value.js";
import type { Statistics } from "../statistics.js";
import { comparisonOf, isLabelTest, keyConditionOf } from "./predicates.js";
import { possibleSchemas } from "./schemas.js";

/** The share of rows that each kind of condition is taken to keep. */
const KEEPS = { indexedEquality: 1e-4, textSearch: 1e-3, equality: 0.01, indexedRange: 0.1, range: 0.3, other: 0.5 };
const ASSUMED_LIST_LENGTH = 10;

export function totalSize(statistics: Statistics, kind: ElementKind): number {
  return sum(schemasOf(statistics.graph, kind).map((schema) => sizeOf(statistics, schema)));
}

/** Roughly how many elements meet those of the conditions that are about the variable. */
export function cardinality(
  statistics: Statistics,
  kind: ElementKind,
  name: string,
  conditions: readonly Expression[],
): number {
  const own = conditions.filter((condition) => freeVariables(condition).includes(name));
  const { graph } = statistics;
  const sizes = possibleSchemas(graph, kind, name, own).map((schema) =>
    own.reduce((size, condition) => size * share(graph, schema, name, condition), sizeOf(statistics, schema)),
  );
  return sum(sizes);
}

/** Never zero, so that conditions still tell the starts apart in a graph that was empty when it was measured. */
function sizeOf(statistics: Statistics, schema: SchemaDefinition): number {
  return statistics.sizeOf(schema) + 1;
}

export function listLength(list: Expression): number {
  if (list.kind === "operation" && list.operator === "list") return list.operands.length;
  return list.kind === "literal" && isList(list.value) ? list.value.length : ASSUMED_LIST_LENGTH;
}

/** Whether an index or a unique constraint leads with the property. */
export function isIndexed(graph: GraphDefinition, schema: SchemaDefinition, name: string): boolean {
  const id = findProperty(schema, name)?.id;
  const byIndex = graph.indexes.some(
    ({ kind, type, fields: [first] }) =>
      kind === schema.kind &&
      type === "property" &&
      first?.schemaId === schema.id &&
      first.propertyId === id &&
      !first.transform,
  );
  const byConstraint = graph.constraints.some(
    ({ kind, type, targets }) =>
      kind === schema.kind &&
      (type === "unique" || type === "key") &&
      targets.some(({ schemaId, propertyIds }) => schemaId === schema.id && propertyIds[0] === id),
  );
  return byIndex || byConstraint;
}

function share(graph: GraphDefinition, schema: SchemaDefinition, name: string, condition: Expression): number {
  if (condition.kind === "textSearch") return KEEPS.textSearch;
  if (!graph.open && isLabelTest(condition, name)) return 1;
  const comparison = comparisonOf(condition, name);
  const isKey = keyConditionOf(condition, name) !== undefined;
  if (!comparison) return isKey ? KEEPS.indexedEquality : KEEPS.other;
  const indexed = isKey || isIndexed(graph, schema, comparison.name);
  const equality = indexed ? KEEPS.indexedEquality : KEEPS.equality;
  if (comparison.operator === "equal") return equality;
  if (comparison.operator === "in") return Math.min(KEEPS.other, equality * listLength(comparison.value));
  return indexed ? KEEPS.indexedRange : KEEPS.range;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
