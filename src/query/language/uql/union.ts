import type { Plan } from "../../../model/algebra/plan.js";
import type { UnionOperatorContext } from "../generated/UqlParser.js";
import { errorAt, positionOf } from "../source.js";
import type { Result } from "./shaping.js";

/** Columns are paired by name if both sides have the same names, and otherwise by position. */
export function unite(left: Result, right: Result, syntax: UnionOperatorContext): Result {
  if (!left.columns || !right.columns) {
    throw errorAt("INVALID_STATEMENT", "Both sides of a union must end in return.", syntax);
  }
  const others = right.columns;
  if (left.columns.length !== others.length) {
    const counts = `${left.columns.length} and ${others.length}`;
    throw errorAt("INVALID_STATEMENT", `Both sides of a union must return as many items, not ${counts}.`, syntax);
  }
  const byName = left.columns.every((column) => others.some((other) => other.name === column.name));
  const columns = left.columns.map((column, index) => {
    const other = byName ? others.find(({ name }) => name === column.name) : others[index];
    return { ...column, element: column.element === other?.element ? column.element : undefined };
  });
  const plan: Plan = {
    kind: "setOperation",
    operator: "union",
    all: syntax.ALL() !== null,
    left: left.plan,
    right: right.plan,
    pairing: byName ? "name" : "position",
    at: positionOf(syntax),
  };
  return { plan, columns, tableName: left.tableName };
}
