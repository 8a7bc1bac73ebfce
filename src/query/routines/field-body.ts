import { extended, isHidden, returning, START, variable } from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import { THIS } from "../../model/algebra/restriction.js";
import { partsWithin } from "../../model/algebra/variables.js";
import { writes } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { bind } from "../planner/bind/plan.js";
import { inBodyOf, parseBody, pointingAt } from "./body.js";
import { builtInsOf } from "./inline.js";

/** The rows of a computed field for one element, each with its value in the variable `result`. */
export type FieldBody = (element: Expression, result: string) => Plan;

/** A computed field's body, checked against the graph as it is now. */
export function compileFieldBody(name: string, text: string, graph: GraphDefinition): FieldBody {
  return inBodyOf(`the field "${name}"`, () => {
    const query = parseBody(text);
    const plan = builtInsOf(graph)(query.plan);
    if (writes(plan)) throw new HopgateError("INVALID_STATEMENT", "A field only reads. To write, create a procedure.");
    const parameter = partsWithin(plan).find((part) => part.kind === "parameter" && !isHidden(part.name));
    if (parameter) throw new HopgateError("INVALID_STATEMENT", "A field has no parameters.", parameter.at);

    const [column, other] = columnsOf(plan, graph);
    if (!query.result || column === undefined || other !== undefined) {
      throw new HopgateError("INVALID_STATEMENT", "A field must return exactly one column.");
    }
    const body = returning(pointingAt(plan, undefined), [{ variable: "value", value: variable(column) }]);
    return (element, result) => returning(applied(body, element), [{ variable: result, value: variable("value") }]);
  });
}

function applied(body: Plan, element: Expression): Plan {
  const input = extended(START, [{ variable: THIS, value: element }]);
  return { kind: "apply", mode: "inner", input, body, imports: [THIS] };
}

function columnsOf(body: Plan, graph: GraphDefinition): string[] {
  const whole: Plan = { ...returning(applied(body, { kind: "parameter", name: THIS }), []), star: true };
  const { columns = [] } = bind(whole, graph);
  return columns.map(({ name }) => name).filter((name) => name !== THIS);
}
