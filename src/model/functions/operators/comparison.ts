import { compare, equals } from "../../values/compare.js";
import type { Implementation } from "../declaration.js";
import { not } from "./logic.js";
import { binary, type OperatorTable } from "./table.js";

function ordering(holds: (order: number) => boolean): Implementation {
  return binary((left, right) => {
    const order = compare(left, right);
    return order === null ? null : holds(order);
  });
}

export const COMPARISON_OPERATORS = {
  equal: binary(equals),
  notEqual: binary((left, right) => not(equals(left, right))),
  less: ordering((order) => order < 0),
  lessOrEqual: ordering((order) => order <= 0),
  greater: ordering((order) => order > 0),
  greaterOrEqual: ordering((order) => order >= 0),
} satisfies OperatorTable;
