import type { Expression } from "../../model/algebra/expression.js";
import { HopgateError } from "../../model/errors/error.js";

/** A key to sort or group by. In SQL a number would mean a column, but here it would be a constant, and do nothing. */
export function checkedKey(key: Expression): Expression {
  if (key.kind !== "literal" || typeof key.value !== "bigint") return key;
  const message = `The key ${key.value} is a constant, not a column's position. Write the column's alias or expression.`;
  throw new HopgateError("INVALID_STATEMENT", message, key.at);
}
