import { pack } from "../../../model/values/packed.js";
import type { Value } from "../../../model/values/value.js";
import { bitsOf } from "../../../storage/snapshot/column.js";
import type { Builder } from "../builder.js";
import { NULL, type Operand, packed } from "../operand.js";
import type { Run } from "../runtime/run.js";

/** Parameters are told apart by magnitude in steps of this many bits, so that few pipelines serve them all. */
const BITS_STEP = 16;

function bitsFor(integer: number, isLiteral: boolean): number {
  return isLiteral ? bitsOf(integer) : Math.min(53, BITS_STEP * Math.ceil(bitsOf(integer) / BITS_STEP));
}

/** A value that is the same for every row. The pipeline is compiled for its kind. */
export function constantOperand(builder: Builder, constant: (run: Run) => Value, isLiteral: boolean): Operand {
  const { code } = builder;
  const assume: Builder["assume"] = (describe) => builder.assume(describe, isLiteral);
  const kind = assume((run) => (constant(run) === null ? "null" : pack(constant(run))?.kind));
  if (kind === "null") return NULL;
  if (kind === undefined) return { type: "value", code: code.argument(constant).code, constant };
  const numberIn = (run: Run): number => pack(constant(run))?.number ?? Number.NaN;
  const bits = kind === "integer" ? assume((run) => bitsFor(numberIn(run), isLiteral)) : undefined;
  return { ...packed(kind, code.argument(numberIn).code, bits), constant };
}

/** The text of a constant that is a string in this run, and so in every run of the pipeline. */
export function constantText(builder: Builder, { type, constant }: Operand): ((run: Run) => string) | undefined {
  if (type !== "value" || !constant || !builder.assume((run) => typeof constant(run) === "string")) return undefined;
  return constant as (run: Run) => string;
}
