/** Turns operands into values, and calls the row operators' own code for whatever has no fast form. */
import { variable } from "../../../model/algebra/build.js";
import { mapOperands } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { freeVariables, localsIn } from "../../../model/algebra/variables.js";
import { partsOf } from "../../../model/algebra/walk.js";
import { required } from "../../../model/errors/error.js";
import type { Selection } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";
import { compileExpression } from "../../executor/expressions/evaluate.js";
import { type Need, needsOf, type Source } from "../../executor/reads.js";
import type { Builder } from "../builder.js";
import { type Code, Decline, type Js, joined, js } from "../code.js";
import { isElementOperand, type Operand, type Row } from "../operand.js";
import type { Run } from "../runtime/run.js";

const THE_RUN = Symbol("run");

export function runOf(code: Code): Js {
  return code.argument((run) => run, THE_RUN).code;
}

/** An expression of the source that gives the operand as a `Value`. Elements come with `selection` if it is loaded. */
export function boxed(code: Code, operand: Operand, selection?: Selection): Js {
  const { code: held, constant } = operand;
  if (operand.type === "value" || operand.type === "null") return held;
  if (constant) return code.argument(constant).code;
  if (operand.type === "text") return js`(${held} < 0 ? null : ${code.fixed(operand.dictionary)}.textOf(${held}))`;
  if (operand.type !== "packed") {
    const method = { node: js`node`, edge: js`edge`, path: js`path` }[operand.type];
    return js`${runOf(code)}.${method}(${held}, ${code.argument(() => selection).code})`;
  }
  if (operand.kind === "integer") return js`(${held} === ${held} ? BigInt(${held}) : null)`;
  if (operand.kind === "float") return js`(${held} === ${held} ? ${held} : null)`;
  return js`unpack(${code.argument(() => operand.kind, operand.kind).code}, ${held})`;
}

export function asValue(code: Code, value: Js): Operand {
  return { type: "value", code: code.constant(value) };
}

/** Applies the top of an expression to operands that are computed already, at the cost of one call. */
export function applied(builder: Builder, expression: Expression, operands: readonly Operand[]): Operand {
  let count = 0;
  const shallow = mapOperands(expression, () => variable(String(count++)));
  return evaluated(builder, shallow, new Map(operands.map((operand, position) => [String(position), operand])));
}

/** Evaluates a whole expression, such as one that goes through a list, from the variables that it names. */
export function interpreted(builder: Builder, expression: Expression, row: Row): Operand {
  const parts = partsOf(expression);
  const locals = localsIn(parts);
  const inputs = new Map<Source, Operand>(
    freeVariables(expression).map((name) => [name, required(row.variables.get(name), "variable")]),
  );
  for (const part of parts) {
    // A score reads the whole index first.
    if (part.kind === "textSearch") throw new Decline();
    if (part.kind !== "subquery") continue;
    if (freeVariables(part).some((name) => locals.includes(name))) throw new Decline();
    inputs.set(part, builder.value(part, row));
  }
  return evaluated(builder, expression, inputs);
}

function evaluated(builder: Builder, expression: Expression, inputs: ReadonlyMap<Source, Operand>): Operand {
  const { code, snapshot } = builder;
  const slots = [...inputs.keys(), ...localsIn(partsOf(expression))];
  const evaluate = compileExpression(expression, (source) => slots.indexOf(source));
  const needs = needsOf([expression], snapshot.definition);
  const values = [...inputs].map(([source, operand]) => loaded(builder, operand, needs.get(source)));
  const call = code.argument(({ execution }: Run) => (row: Value[]) => {
    execution.budget.pace.startExpression();
    return evaluate(row, execution);
  });
  const result = asValue(code, js`${call.code}([${joined(values, js`, `)}])`);
  code.pauseIf(js`${runOf(code)}.execution.isDue()`);
  return result;
}

function loaded({ code, snapshot }: Builder, operand: Operand, need: Need | undefined): Js {
  const value = boxed(code, operand, need?.selection);
  const mayHoldElements = !operand.constant && !["packed", "text"].includes(operand.type);
  if (!need || !mayHoldElements) return value;
  if (isElementOperand(operand)) {
    // The row operators would fetch what is missing for many rows at once.
    if (!operand.tables.every((table) => snapshot.heldNames(table, need.selection))) throw new Decline();
    if (!need.ends || operand.type === "node") return value;
  } else if (need.selection === "all" && snapshot.definition.open) {
    throw new Decline();
  }
  const [held, run, wanted] = [code.constant(value), runOf(code), code.fixed(need)];
  code.when(js`!${run}.fill(${held}, ${wanted})`, () =>
    code.awaited(js`${run}.execution.elements.load([${held}], ${wanted})`),
  );
  return held;
}
