import type { Apply, SetOperation } from "../../../model/algebra/plan.js";
import { isWrite, operatorsOf } from "../../../model/algebra/walk.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import type { Binder, BoundPlan, Column } from "./binder.js";
import { meaningOf, type Scope, variableMeaning, widen } from "./scope.js";

export function bindApply(binder: Binder, apply: Apply, input: BoundPlan): BoundPlan {
  const imported = apply.imports?.map((name) => [name, meaningOf(input.scope, name, apply.at)] as const);
  const outer: Scope = imported ? new Map(imported) : input.scope;
  const body = binder.bindPlan(binder, apply.body, outer);
  const plan: Apply = { kind: "apply", input: input.plan, mode: apply.mode, body: body.plan, at: apply.at };
  if (apply.mode === "effect") return { plan, scope: input.scope };
  const added = [...body.scope].filter(([name, meaning]) => {
    const before = outer.get(name);
    return before === undefined || (meaning !== before && meaning.copyOf !== before);
  });
  return { plan, scope: widen(input.scope, added) };
}

export function bindSetOperation(binder: Binder, operation: SetOperation, outer: Scope): BoundPlan {
  refuseSharedWrites(operation);
  const left = binder.bindPlan(binder, operation.left, outer);
  const right = binder.bindPlan(binder, operation.right, outer);
  const pairs = pairColumns(operation, left.columns, right.columns);
  const columns = pairs.map(([{ name, category, copyOf, isAmbiguous }, other]): Column => {
    const variable = binder.fresh(name);
    const meaning = variableMeaning(variable, category === other.category ? category : "unknown");
    return {
      name,
      variable,
      ...meaning,
      copyOf: copyOf === other.copyOf ? copyOf : undefined,
      isAmbiguous: isAmbiguous || other.isAmbiguous,
    };
  });
  const feeds = pairs.map(([first, second], index) => ({
    variable: required(columns[index], "column").variable,
    left: first.variable,
    right: second.variable,
  }));
  const scope = widen(
    outer,
    columns.map((column) => [column.name, column]),
  );
  return { plan: { ...operation, left: left.plan, right: right.plan, columns: feeds }, scope, columns };
}

/** Both sides run what comes before them, which is harmless only if it just reads. */
function refuseSharedWrites({ left, right, at }: SetOperation): void {
  const leftWrites = new Set(operatorsOf(left).filter(isWrite));
  if (!operatorsOf(right).some((operator) => leftWrites.has(operator))) return;
  throw new HopgateError("UNSUPPORTED", "A composite query cannot follow a write in the same statement.", at);
}

function pairColumns(
  { operator, pairing, at }: SetOperation,
  left: readonly Column[] | undefined,
  right: readonly Column[] | undefined,
): [Column, Column][] {
  const refuse = (rule: string): HopgateError =>
    new HopgateError("INVALID_STATEMENT", `Both sides of ${operator.toUpperCase()} must ${rule}.`, at);
  if (!left || !right) throw refuse("return a result");
  const list = (columns: readonly Column[]): string => columns.map(({ name }) => name).join(", ");
  const mismatch = (): HopgateError => refuse(`return the same columns, not (${list(left)}) and (${list(right)})`);
  if (left.length !== right.length) throw mismatch();
  // Columns that share a name pair in order.
  const unpaired = new Map(right.map(({ name }): [string, Column[]] => [name, []]));
  for (const column of right.toReversed()) unpaired.get(column.name)?.push(column);
  return left.map((column, index) => {
    const other = pairing === "name" ? unpaired.get(column.name)?.pop() : right[index];
    if (!other) throw mismatch();
    return [column, other];
  });
}
