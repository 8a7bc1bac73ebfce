/** The defaults and checks of a definition, which the catalog holds as text. */
import { Temporal } from "temporal-polyfill";
import { CLAIMS, extended, isHidden, literal, SESSION_USER, START } from "../../model/algebra/build.js";
import { expressionsOf } from "../../model/algebra/children.js";
import type { Expression } from "../../model/algebra/expression.js";
import { partsOf } from "../../model/algebra/walk.js";
import type {
  ConstraintDefinition,
  GraphDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../model/catalog/catalog.js";
import { enumerationOf } from "../../model/catalog/lookup.js";
import { constrainedNames } from "../../model/definitions/constraints.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { Budget } from "../../model/limits/budget.js";
import { DEFAULT_LIMITS } from "../../model/limits/declarations.js";
import { fitToProperty } from "../../model/values/coerce.js";
import { toLiteral } from "../../model/values/text.js";
import type { Value } from "../../model/values/value.js";
import { unlistedIn } from "../../storage/writes/constraints.js";
import type { Formulas } from "../../storage/writes/formulas.js";
import type { EvaluationContext } from "../executor/execution.js";
import { compileExpression, type Evaluate, truthOf } from "../executor/expressions/evaluate.js";
import { THIS } from "../language/gql/formulas.js";
import { parseFormula } from "../language/gql/parse.js";
import { valueFor } from "../planner/bind/exact-digits.js";
import { bind } from "../planner/bind/plan.js";
import { isVolatile } from "../planner/purity.js";

interface Compiled {
  readonly expression: Expression;
  /** The variables, in the order of their slots. */
  readonly names: readonly string[];
  readonly evaluate: Evaluate;
}

const compiled = new WeakMap<PropertyDefinition | ConstraintDefinition, Compiled>();

/** `parameters` are the request's, of which a default can see only who is asking. */
export function formulasFor(
  parameters: ReadonlyMap<string, Value>,
  budget = new Budget(DEFAULT_LIMITS, { bytes: 0 }),
): Formulas {
  let now: Temporal.Instant | undefined;
  function run({ evaluate }: Compiled, row: Value[], graph: GraphDefinition): Value {
    now ??= Temporal.Now.instant();
    budget.pace.startExpression();
    return evaluate(row, { graph, parameters, budget, now });
  }
  return {
    defaultOf: (graph, schema, property) =>
      inFormula(`the DEFAULT of ${schema.name}.${property.name}`, () =>
        fitToProperty(run(compileDefault(graph, property), [], graph), property.type, property.name),
      ),
    holds: (graph, check, values) =>
      inFormula(`the constraint "${check.name}"`, () => {
        const formula = compileCheck(graph, check);
        const row = formula.names.map((name) => (name === THIS ? values : (values.get(name) ?? null)));
        return truthOf(run(formula, row, graph), undefined) !== false;
      }),
  };
}

/** For writes that are no request's, such as an import's. */
export function formulasOfUser(username: string): Formulas {
  return formulasFor(
    new Map([
      [SESSION_USER, username],
      [CLAIMS, null],
    ]),
  );
}

/** Throws if a default or a check that `after` has changed or gained cannot work. */
export function checkFormulas(before: GraphDefinition | undefined, after: GraphDefinition, formulas: Formulas): void {
  for (const check of after.constraints) {
    if (check.type !== "check" || before?.constraints.includes(check)) continue;
    inFormula(`the constraint "${check.name}"`, () => requireStable(compileCheck(after, check).expression, after));
  }
  const known = new Set(before?.schemas.flatMap(({ properties }) => properties));
  for (const schema of after.schemas) {
    for (const property of schema.properties.filter((each) => each.default !== undefined)) {
      const enumeration = enumerationOf(after, property);
      const isKnown = known.has(property) && (!enumeration || before?.constraints.includes(enumeration));
      if (!isKnown) checkDefault(formulas.defaultOf(after, schema, property), schema, property, enumeration);
    }
  }
}

function checkDefault(
  value: Value,
  schema: SchemaDefinition,
  { name }: PropertyDefinition,
  enumeration: ConstraintDefinition | undefined,
): void {
  const unlisted = enumeration && unlistedIn(value, enumeration);
  if (unlisted === undefined) return;
  const message = `The DEFAULT of ${schema.name}.${name} gives ${toLiteral(unlisted)}, which its ENUM does not list.`;
  throw new HopgateError("INVALID_VALUE", message);
}

/** An element that met a check must go on meeting it, or a backup could not be restored. */
function requireStable(condition: Expression, graph: GraphDefinition): void {
  const refuse = (): never => {
    throw new HopgateError(
      "INVALID_STATEMENT",
      "A CHECK cannot depend on the time, the user or chance. A trigger can.",
    );
  };
  const parts = partsOf(condition);
  if (isVolatile(condition) || parts.some(({ kind }) => kind === "parameter")) refuse();
  const clockless: EvaluationContext = {
    graph,
    parameters: new Map(),
    budget: new Budget(DEFAULT_LIMITS, { bytes: 0 }),
    get now() {
      return refuse();
    },
  };
  clockless.budget.pace.startExpression();
  // The functions that read the clock take no operand.
  for (const part of parts)
    if (part.kind === "call" && part.operands.length === 0) compileExpression(part, () => 0)([], clockless);
}

function compileDefault(graph: GraphDefinition, property: PropertyDefinition): Compiled {
  const parse = (): Expression => valueFor(property.name, parseFormula(required(property.default, "default")), graph);
  return compiled.get(property) ?? compile(property, parse(), [], graph);
}

function compileCheck(graph: GraphDefinition, check: ConstraintDefinition): Compiled {
  const names = (): string[] => [THIS, ...(check.kind === "node" ? ["_id"] : []), ...constrainedNames(graph, check)];
  return compiled.get(check) ?? compile(check, parseFormula(required(check.condition, "condition")), names(), graph);
}

function compile(
  owner: PropertyDefinition | ConstraintDefinition,
  written: Expression,
  names: readonly string[],
  graph: GraphDefinition,
): Compiled {
  const parameter = partsOf(written).find((part) => part.kind === "parameter" && !isHidden(part.name));
  if (parameter)
    throw new HopgateError("INVALID_STATEMENT", "It outlives its statement, so it cannot use a parameter.");
  const scope = extended(
    START,
    names.map((variable) => ({ variable, value: literal(null) })),
  );
  const { plan } = bind(extended(scope, [{ variable: "~value", value: written }]), graph);
  const expression = required(expressionsOf(plan)[0], "expression");
  const slots: unknown[] = [...names];
  const evaluate = compileExpression(expression, (source) =>
    slots.includes(source) ? slots.indexOf(source) : slots.push(source) - 1,
  );
  const formula = { expression, names, evaluate };
  compiled.set(owner, formula);
  return formula;
}

/** A position in the formula's text would be taken for one in the request's. */
function inFormula<T>(owner: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HopgateError)) throw error;
    throw new HopgateError(error.code, `In ${owner}: ${error.message}`, undefined, { details: error.details });
  }
}
