import { literal, operation, property } from "../../../model/algebra/build.js";
import { mapExpressions } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { rewriteOperators, rewriteParts, subqueryPlansOf } from "../../../model/algebra/walk.js";
import type { GraphDefinition, IndexDefinition, IndexField } from "../../../model/catalog/catalog.js";
import { propertyWithId, schemaWithId } from "../../../model/catalog/lookup.js";
import type { PlanningContext } from "../patterns/partial-plan.js";
import { isVolatile } from "../purity.js";

/** Adds to a test that no store can run exactly a weaker one that it implies, and that an index can search. */
export function implyIndexKeys(plan: Plan, { graph, statistics }: PlanningContext): Plan {
  if (statistics.source === "snapshot") return plan;
  const points = indexedNames(graph, ({ type }) => type === "spatial");
  const texts = indexedNames(graph, (_, { transform }) => transform === "lower" || transform === "upper");
  if (points.size + texts.size === 0) return plan;
  const withImplied = (test: Expression): Expression => {
    const implied = bandOf(test, points) ?? foldedEqualityOf(test, texts);
    return implied ? operation("and", [implied, test], test.at) : test;
  };
  return rewriteOperators(plan, (step) =>
    step.kind === "filter" || step.kind === "match"
      ? mapExpressions(step, (whole) => rewriteParts(whole, withImplied))
      : step,
  );
}

function indexedNames(
  graph: GraphDefinition,
  isWanted: (index: IndexDefinition, field: IndexField) => boolean,
): Set<string> {
  const names = graph.indexes.flatMap((index) =>
    index.fields
      .filter((field) => isWanted(index, field))
      .map(({ schemaId, propertyId }) => propertyWithId(schemaWithId(graph, index.kind, schemaId), propertyId).name),
  );
  return new Set(names);
}

function isPropertyAmong(operand: Expression, names: ReadonlySet<string>): boolean {
  return operand.kind === "property" && operand.subject.kind === "variable" && names.has(operand.name);
}

/** For `lower(n.p) = value`. A value that is no string is converted to compare, and so narrows nothing. */
function foldedEqualityOf(test: Expression, names: ReadonlySet<string>): Expression | undefined {
  if (test.kind !== "operation" || test.operator !== "equal") return undefined;
  const value = test.operands.find(isFixed);
  const cased = test.operands.find((operand) => operand.kind === "call" && ["lower", "upper"].includes(operand.name));
  const text = cased?.kind === "call" ? cased.operands[0] : undefined;
  if (!value || !text || !isPropertyAmong(text, names)) return undefined;
  const key = operation("foldedKey", [text]);
  const wanted = operation("foldedKey", [value]);
  const options = [operation("equal", [key, wanted]), operation("equal", [key, literal("")])];
  return operation("or", [...options, operation("isNull", [wanted])]);
}

/** For `distance(n.p, centre) < radius`: a range of the first coordinate. */
function bandOf(test: Expression, names: ReadonlySet<string>): Expression | undefined {
  const [distance, radius] = smallerFirst(test);
  if (distance?.kind !== "call" || distance.name !== "distance" || !radius || !isFixed(radius)) return undefined;
  const centre = distance.operands.find(isFixed);
  const point = distance.operands.find((operand) => isPropertyAmong(operand, names));
  if (!centre || !point) return undefined;

  const coordinate = property(point, "x", point.at);
  const band = operation("coordinateBand", [centre, radius]);
  const bound = (position: bigint): Expression => operation("index", [band, literal(position)]);
  const inside = operation("and", [
    operation("greaterOrEqual", [coordinate, bound(0n)]),
    operation("lessOrEqual", [coordinate, bound(1n)]),
  ]);
  const outside = [operation("less", [coordinate, bound(2n)]), operation("greater", [coordinate, bound(3n)])];
  return operation("or", [inside, ...outside]);
}

/** The operands of an inequality. */
function smallerFirst(test: Expression): readonly Expression[] {
  if (test.kind !== "operation") return [];
  if (test.operator === "less" || test.operator === "lessOrEqual") return test.operands;
  return test.operator === "greater" || test.operator === "greaterOrEqual" ? test.operands.toReversed() : [];
}

function isFixed(expression: Expression): boolean {
  return freeVariables(expression).length === 0 && subqueryPlansOf(expression).length === 0 && !isVolatile(expression);
}
