import { HIDDEN_PREFIX, SESSION_USER, variable } from "../../model/algebra/build.js";
import { mapExpressions } from "../../model/algebra/children.js";
import type { ProcedureSpecification } from "../../model/algebra/command.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Binding, CallProcedure, Plan } from "../../model/algebra/plan.js";
import { freeVariables, partsWithin } from "../../model/algebra/variables.js";
import { operatorsOf, rewriteOperators, rewriteParts } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { procedureNamed } from "../../model/definitions/procedures.js";
import { HopgateError, locate, required } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { bind } from "../planner/bind/plan.js";
import { isConstant } from "../planner/purity.js";
import { inBodyOf, parseBody, pointingAt } from "./body.js";
import { type Callee, operandsFor } from "./callee.js";

/** Replaces the calls that a body may make itself. */
export type InlineBuiltIns = (plan: Plan) => Plan;

/** A procedure's body, checked against the graph as it is now. */
export function compileProcedure(
  procedure: ProcedureSpecification,
  graph: GraphDefinition,
  inlineBuiltIns: InlineBuiltIns,
): Pick<Callee, "plan" | "columns"> {
  return inBodyOf(`the procedure "${procedure.name}"`, () => {
    const query = parseBody(procedure.body);
    const plan = inlineBuiltIns(query.plan);
    const declared = procedure.parameters.map(({ name }) => name);
    for (const part of partsWithin(plan)) {
      if (part.kind === "parameter" && part.name !== SESSION_USER && !declared.includes(part.name)) {
        throw unknownName("parameter", part.name, declared, part.at);
      }
    }
    const { columns = [] } = bind(plan, graph);
    const names = query.result ? columns.map(({ name }) => name) : [];
    return { plan, columns: declaredColumns(procedure, names) };
  });
}

/** `RETURNS` pairs with the body's columns by name if it has the same names, and otherwise by position. */
function declaredColumns({ name: procedure, returns }: ProcedureSpecification, names: readonly string[]): Binding[] {
  if (returns.length === 0) return names.map((name) => ({ variable: name, value: variable(name) }));
  if (returns.length !== names.length) {
    const message = `The procedure "${procedure}" declares ${returns.length} columns, but its body returns ${names.length}.`;
    throw new HopgateError("INVALID_STATEMENT", message);
  }
  const byName = returns.every(({ name }) => names.includes(name));
  return returns.map(({ name, type }, position) => {
    const subject = variable(byName ? name : required(names[position], "column"));
    return { variable: name, value: { kind: "cast", subject, type } };
  });
}

export function storedProcedure(call: CallProcedure, graph: GraphDefinition, inlineBuiltIns: InlineBuiltIns): Callee {
  const procedure = procedureNamed(graph, call.name, call.at);
  const operands = operandsFor(
    call,
    procedure.parameters.map(({ name }) => `$${name}`),
  );
  const inputs: Binding[] = [];
  const values = new Map<string, Expression>();
  for (const [position, { name, type }] of procedure.parameters.entries()) {
    const subject = required(operands[position], "operand");
    const value: Expression = { kind: "cast", subject, type, at: subject.at ?? call.at };
    const input = `${HIDDEN_PREFIX}$${name}`;
    // A constant goes right into the body, where a LIMIT or an index can use it.
    if (!isConstant(subject)) inputs.push({ variable: input, value });
    values.set(name, isConstant(subject) ? value : variable(input));
  }
  try {
    const { plan, columns } = pointingAt(compileProcedure(procedure, graph, inlineBuiltIns), call.at);
    return { inputs, plan: withArguments(plan, values), columns };
  } catch (error) {
    throw locate(error, call.at);
  }
}

function withArguments(body: Plan, values: ReadonlyMap<string, Expression>): Plan {
  const substitute = (part: Expression): Expression => (part.kind === "parameter" && values.get(part.name)) || part;
  const plan = rewriteOperators(body, (step) => mapExpressions(step, (whole) => rewriteParts(whole, substitute)));
  const bounds = operatorsOf(plan).flatMap((step) => (step.kind === "slice" ? [step.skip, step.limit] : []));
  if (bounds.every((bound) => !bound || freeVariables(bound).length === 0)) return plan;
  throw new HopgateError("INVALID_STATEMENT", "An argument that SKIP or LIMIT uses must be the same for every row.");
}
