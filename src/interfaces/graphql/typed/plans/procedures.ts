import { operation, property, START, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { ValueType } from "../../../../model/values/type.js";
import type { Value } from "../../../../model/values/value.js";
import type { ProcedureModel } from "../model/procedures.js";
import { scalarOfAny, valueOfInput } from "../model/scalars.js";
import { matching } from "./patterns.js";
import { columnName, type Input, type PlanBuilder, selected } from "./plan-builder.js";
import { firstValue } from "./related.js";

/** Calls a procedure once. An argument that is left out is null. `found` has those that have been looked up already. */
export function callPlan(
  { procedure, parameters, columns }: ProcedureModel,
  args: Input,
  draft: PlanBuilder,
  found: ReadonlyMap<string, Value>,
): Plan {
  const operands = [...parameters].map(([name, { type }]) =>
    found.has(name)
      ? draft.parameter(found.get(name) ?? null)
      : operandOf(Object.hasOwn(args, name) ? args[name] : null, type, draft),
  );
  const call: Plan = { kind: "callProcedure", input: START, name: procedure.name, operands };
  if (columns.size === 0) return call;
  const yields = [...columns.values()].map(({ name }, position) => ({ column: name, variable: columnName(position) }));
  return selected(
    { ...call, yields },
    yields.map((each) => variable(each.variable)),
  );
}

/** A node is given by its `_id`. */
export function operandOf(input: unknown, type: ValueType, draft: PlanBuilder): Expression {
  if (type.kind !== "node") return draft.parameter(valueOfInput(input, scalarOfAny(type)));
  const node = draft.fresh("node");
  const isNamed = operation("equal", [property(variable(node), "_id"), draft.parameter(valueOfInput(input, "ID"))]);
  return firstValue(matching([{ kind: "node", variable: node }], isNamed), variable(node));
}
