/** The commonest conditions, answered straight from the arrays without making an element of each row. */
import type { Expression, Operator } from "../../model/algebra/expression.js";
import { freeVariables } from "../../model/algebra/variables.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import { matchesLabels } from "../../model/elements/access.js";
import { type ElementKind, NodeValue } from "../../model/values/element.js";
import type { Execution } from "../executor/execution.js";
import { parameterValue } from "../executor/expressions/evaluate.js";
import { compileEvaluate } from "../executor/expressions/evaluator.js";
import type { Compiler } from "../executor/operator.js";
import { isLabelTest, isVariable } from "../planner/patterns/predicates.js";
import type { ElementTable } from "./arrays/element-table.js";
import { type NodeTest, type RowTest, type Scene, schemaTest } from "./element-tests.js";

/** Whether a value below, equal to and above the constant passes. */
const OUTCOMES: Partial<Record<Operator, readonly [boolean, boolean, boolean]>> = {
  less: [true, false, false],
  lessOrEqual: [true, true, false],
  equal: [false, true, false],
  notEqual: [true, false, true],
  greaterOrEqual: [false, true, true],
  greater: [false, false, true],
};

/** For a condition that a node is, or is not, one given node: by itself or by its `_id`. */
export function compileIdentityTest(
  compiler: Compiler,
  condition: Expression,
  variable: string,
): ((scene: Scene) => NodeTest | undefined) | undefined {
  if (condition.kind !== "operation" || !["equal", "notEqual"].includes(condition.operator)) return undefined;
  const own = condition.operands.find((side) => freeVariables(side).includes(variable));
  const other = condition.operands.find((side) => !freeVariables(side).includes(variable));
  const isById = own?.kind === "property" && own.name === "_id" && isVariable(own.subject, variable);
  if (!other || !(isById || isVariable(own, variable))) return undefined;
  const [evaluate, isWanted] = [compileEvaluate(compiler, other), condition.operator === "equal"];
  return ({ view, execution, row }) => {
    const value = evaluate(row, execution);
    if (isById ? typeof value !== "string" : !(value instanceof NodeValue)) return undefined;
    const given = value instanceof NodeValue ? view.nodeWithUuid(value.uuid) : view.nodeWithId(String(value));
    return (node) => (node === given) === isWanted;
  };
}

/** For a test of labels, or a comparison of a packed property with a number. */
export function directTest(
  condition: Expression,
  variable: string,
  kind: ElementKind,
  { view, execution }: Scene,
): { readonly test: RowTest | undefined } | undefined {
  const table = view.shared[kind];
  if (!isLabelTest(condition, variable)) {
    const test = comparisonTest(condition, variable, table, execution);
    return test && { test };
  }
  if (!execution.graph.open) {
    const schemas = schemasOf(execution.graph, kind).filter(({ name }) => matchesLabels([name], condition.labels));
    const schemaIds = schemas.map(({ id }) => id);
    return { test: schemaTest(table, schemaIds) };
  }
  return { test: (row) => matchesLabels(table.labelsAt(row), condition.labels) };
}

function comparisonTest(
  condition: Expression,
  variable: string,
  table: ElementTable,
  execution: Execution,
): RowTest | undefined {
  if (condition.kind !== "operation") return undefined;
  const isTurned = condition.operands[0]?.kind !== "property";
  const [subject, other] = isTurned ? condition.operands.toReversed() : condition.operands;
  const outcomes = OUTCOMES[condition.operator];
  if (!outcomes || subject?.kind !== "property" || !isVariable(subject.subject, variable)) return undefined;
  const numbers = subject.name.startsWith("_") ? undefined : table.numbersOf(subject.name);
  const bound = other && numberIn(other, execution);
  if (!numbers || bound === undefined) return undefined;
  const [below = false, same = false, above = false] = isTurned ? outcomes.toReversed() : outcomes;
  return (row) => {
    const number = numbers[row] as number;
    // Null is NaN, which is neither.
    return number < bound ? below : number > bound ? above : same && number === bound;
  };
}

/** A constant that a double holds exactly. */
function numberIn(expression: Expression, { parameters }: Execution): number | undefined {
  if (expression.kind !== "literal" && expression.kind !== "parameter") return undefined;
  const value = expression.kind === "literal" ? expression.value : parameterValue(parameters, expression.name);
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
  return typeof value === "number" && !Number.isNaN(value) ? value : undefined;
}
