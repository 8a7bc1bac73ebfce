import { HopgateError } from "../errors/error.js";
import { cast } from "./coerce.js";
import { equals } from "./compare.js";
import type { ValueType } from "./type.js";
import type { Value } from "./value.js";

/** The value of this type that `=` finds equal to `value`, such as the date that a text spells, if there is one. */
export function equivalentOfType(value: Value, type: ValueType): Value | undefined {
  try {
    const converted = cast(value, type);
    return equals(converted, value) ? converted : undefined;
  } catch (error) {
    if (error instanceof HopgateError) return undefined;
    throw error;
  }
}
