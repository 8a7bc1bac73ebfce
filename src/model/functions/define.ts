import type { Json, Value } from "../values/value.js";
import type {
  AggregateFunction,
  FunctionContext,
  FunctionDeclaration,
  Implementation,
  Signature,
} from "./declaration.js";
import { checked, type Operand, type Operands } from "./operand.js";

export interface Documentation {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly operands: readonly Operand<unknown>[];
  /** The last operand may be given any number of times. */
  readonly variadic?: boolean;
  /** A GQL expression and the JSON that it gives. A test runs it. */
  readonly example: readonly [expression: string, result: Json];
}

export type DocumentedFunction = FunctionDeclaration & Documentation;

/** A section of the docs' function page. */
export interface Family {
  readonly title: string;
  readonly notes?: string;
  /** The GQL clauses that bind the variables of the examples. */
  readonly given?: string;
  readonly functions: readonly DocumentedFunction[];
}

interface ScalarDefinition<Types extends readonly unknown[]>
  extends Omit<Documentation, "operands">,
    Omit<Implementation, "evaluate"> {
  readonly operands: Operands<Types>;
  evaluate(operands: Types, context: FunctionContext): Value;
}

export function scalar<const Types extends readonly unknown[]>(
  definition: ScalarDefinition<Types>,
): DocumentedFunction {
  const evaluate = checked(`${definition.name}()`, definition.operands, definition.evaluate);
  return { ...definition, ...signatureOf(definition), kind: "scalar", evaluate };
}

export function aggregate(
  definition: Documentation & Omit<AggregateFunction, keyof Signature | "kind">,
): DocumentedFunction {
  return { ...definition, ...signatureOf(definition), kind: "aggregate" };
}

function signatureOf({ name, operands, variadic }: Documentation): Signature {
  return {
    name,
    minOperands: operands.filter((operand) => !operand.optional).length,
    maxOperands: variadic ? Number.POSITIVE_INFINITY : operands.length,
  };
}
