/** Which share of the rows a condition keeps. */
import { Temporal } from "temporal-polyfill";
import type { Expression, Operation } from "../../../model/algebra/expression.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { findProperty, schemaWithId } from "../../../model/catalog/lookup.js";
import { OPERATORS } from "../../../model/functions/operators.js";
import { findFunction } from "../../../model/functions/registry.js";
import { type GroupKey, groupKey } from "../../../model/values/compare.js";
import { isList, type Value } from "../../../model/values/value.js";
import { comparisonOf, isLabelTest, isVariable, keyConditionOf } from "../patterns/predicates.js";
import type { Group, Statistics } from "./statistics.js";

/** What each kind of condition is taken to keep where there is no sample. */
const KEEPS = { indexedEquality: 1e-4, textSearch: 1e-3, equality: 0.01, indexedRange: 0.1, range: 0.3, other: 0.5 };
const ASSUMED_LIST_LENGTH = 10;
/** A longer text is not worth converting for the sake of an estimate. */
const MOST_CONVERTED_LENGTH = 64;
const SAMPLED: ReadonlySet<string> = new Set(["equal", "notEqual", "less", "lessOrEqual", "greater", "greaterOrEqual"]);

export function listLength(list: Expression): number {
  if (list.kind === "operation" && list.operator === "list") return list.operands.length;
  return list.kind === "literal" && isList(list.value) ? list.value.length : ASSUMED_LIST_LENGTH;
}

/** Whether an index or a unique constraint leads with the property. */
export function isIndexed(
  graph: GraphDefinition,
  { kind, schemaId }: Pick<Group, "kind" | "schemaId">,
  name: string,
): boolean {
  const id = findProperty(schemaWithId(graph, kind, schemaId), name)?.id;
  const byIndex = graph.indexes.some(
    ({ kind: own, type, fields: [first] }) =>
      own === kind &&
      type === "property" &&
      first?.schemaId === schemaId &&
      first.propertyId === id &&
      !first.transform,
  );
  const byConstraint = graph.constraints.some(
    ({ kind: own, type, targets }) =>
      own === kind &&
      (type === "unique" || type === "key") &&
      targets.some((target) => target.schemaId === schemaId && target.propertyIds[0] === id),
  );
  return byIndex || byConstraint;
}

/** Whether the elements that meet a condition are found without reading the others. */
export function isSought({ graph, source }: Statistics, group: Group, name: string, condition: Expression): boolean {
  const comparison = comparisonOf(condition, name);
  if (source === "snapshot") return comparison?.operator === "equal" && !comparison.name.startsWith("_");
  if (source === "plainStore") return false;
  return condition.kind === "textSearch" || (comparison !== undefined && isIndexed(graph, group, comparison.name));
}

/** For a condition on the variable `name`, whose value is an element of the group. */
export function shareIn(graph: GraphDefinition, group: Group, name: string, condition: Expression): number {
  if (condition.kind === "textSearch") return KEEPS.textSearch;
  if (isLabelTest(condition, name)) return 1;
  const key = keyConditionOf(condition, name);
  if (key) return Math.min(1, (key.many ? listLength(key.value) : 1) / (group.size + 1));
  const sampled = condition.kind === "operation" ? sampledShare(graph, group, name, condition) : undefined;
  if (sampled !== undefined) return sampled;
  const comparison = comparisonOf(condition, name);
  if (!comparison) return shareOf(condition);
  const indexed = isIndexed(graph, group, comparison.name);
  const sample = group.sampleOf?.(comparison.name);
  const equality = sample ? 1 / distinctIn(sample, group.size) : indexed ? KEEPS.indexedEquality : KEEPS.equality;
  if (comparison.operator === "equal") return equality;
  if (comparison.operator === "in") return Math.min(KEEPS.other, equality * listLength(comparison.value));
  return indexed ? KEEPS.indexedRange : KEEPS.range;
}

/** For a condition of which nothing more is known. */
export function shareOf(condition: Expression): number {
  if (condition.kind !== "operation") return KEEPS.other;
  const [first] = condition.operands;
  if (condition.operator === "notEqual") return 1;
  if (condition.operator === "not" && first?.kind === "operation" && ["sharesEdge", "isNull"].includes(first.operator))
    return 1;
  if (condition.operator !== "equal") return KEEPS.other;
  return condition.operands.every(({ kind }) => kind === "property" || kind === "variable")
    ? KEEPS.equality
    : KEEPS.range;
}

/** For a comparison of a property with a constant. */
function sampledShare(graph: GraphDefinition, group: Group, name: string, condition: Operation): number | undefined {
  const { operator, operands } = condition;
  const side = operands.findIndex((operand) => operand.kind === "property" && isVariable(operand.subject, name));
  const [subject, other] = [operands[side], operands[1 - side]];
  if (!SAMPLED.has(operator) || subject?.kind !== "property" || !other) return undefined;
  const sample = group.sampleOf?.(subject.name);
  const constant = sample && constantOf(other, graph);
  if (!sample || constant === undefined) return undefined;
  const context = { graph, now: Temporal.Now.instant() };
  const holds = (value: Value): boolean =>
    OPERATORS[operator].evaluate(side === 0 ? [value, constant] : [constant, value], context) === true;
  const found = sample.filter(holds).length;
  // A value that the sample has once may be as rare as any that it lacks.
  if (operator !== "equal" || found > 1) return Math.max(found, 0.5) / sample.length;
  return Math.min(1 / sample.length, 1 / distinctIn(sample, group.size));
}

/** A short literal, or what a function of one gives, as in `date('2024-01-31')`. */
function constantOf(expression: Expression, graph: GraphDefinition): Value | undefined {
  if (expression.kind === "literal") {
    const { value } = expression;
    return isList(value) || (typeof value === "string" && value.length > MOST_CONVERTED_LENGTH) ? undefined : value;
  }
  const [operand, ...others] = expression.kind === "call" ? expression.operands : [];
  const declaration = expression.kind === "call" ? findFunction(expression.name) : undefined;
  const value = operand?.kind === "literal" && others.length === 0 ? constantOf(operand, graph) : undefined;
  if (typeof value !== "string" || declaration?.kind !== "scalar") return undefined;
  try {
    return declaration.evaluate([value], { graph, now: Temporal.Now.instant() });
  } catch {
    // The statement will say what is wrong with it.
    return undefined;
  }
}

const distinctCounts = new WeakMap<readonly Value[], number>();

/** Chao's estimate: the more values a sample has just once, the more it lacks. */
export function distinctIn(sample: readonly Value[], size: number): number {
  let estimate = distinctCounts.get(sample);
  if (estimate === undefined) {
    const counts = new Map<GroupKey, number>();
    for (const value of sample) counts.set(groupKey(value), (counts.get(groupKey(value)) ?? 0) + 1);
    const seen = (times: number): number => [...counts.values()].filter((count) => count === times).length;
    estimate = seen(1) === sample.length ? Infinity : counts.size + (seen(1) * (seen(1) - 1)) / (2 * (seen(2) + 1));
    distinctCounts.set(sample, estimate);
  }
  return Math.max(1, Math.min(size, estimate));
}
