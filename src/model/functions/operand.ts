import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";
import { momentFrom, temporalFrom } from "../values/convert.js";
import { EdgeValue, isElement, NodeValue, PathValue } from "../values/element.js";
import { asNumeric, toFloat, toWhole } from "../values/numeric.js";
import { describeValue } from "../values/text.js";
import { isList, isRecord, type Value } from "../values/value.js";
import type { FunctionContext } from "./declaration.js";

/** One operand of a function: how it is documented, checked and handed to the function's body. */
export interface Operand<T> {
  readonly name: string;
  /** What it must be, to follow "must be": `a string`. */
  readonly expected: string;
  readonly optional?: boolean;
  /** Without it, a null here makes the whole result null. */
  readonly takesNull?: boolean;
  /** The operand has a fixed set of spellings or a format, so a string that fails is a bad value, not a bad type. */
  readonly parsesText?: boolean;
  /** Gives undefined for a value that will not do. */
  read(value: Value): T | undefined;
}

export type Operands<Types extends readonly unknown[]> = { readonly [I in keyof Types]: Operand<Types[I]> };

/** Makes a kind of operand, which a declaration then only has to name. */
export function operandKind<T>(
  expected: string,
  read: (value: Value) => T | undefined,
  traits?: Pick<Operand<T>, "takesNull" | "parsesText">,
): (name: string) => Operand<T> {
  return (name) => ({ name, expected, read, ...traits });
}

export const anything = operandKind("any value or null", (value) => value, { takesNull: true });
export const material = operandKind("any value", (value) => value ?? undefined);
export const text = operandKind("a string", (value) => (typeof value === "string" ? value : undefined));
export const numeric = operandKind("a number", asNumeric);
export const float = operandKind("a number", (value) => {
  const number = asNumeric(value);
  return number === undefined ? undefined : toFloat(number);
});
export const integer = operandKind("an integer", (value) => {
  const number = asNumeric(value);
  return number === undefined ? undefined : toWhole(number);
});
export const list = operandKind("a list", (value) => (isList(value) ? value : undefined));
export const record = operandKind("a record", (value) => (isRecord(value) ? value : undefined));
export const element = operandKind("a node or an edge", (value) => (isElement(value) ? value : undefined));
export const node = operandKind("a node", (value) => (value instanceof NodeValue ? value : undefined));
export const edge = operandKind("an edge", (value) => (value instanceof EdgeValue ? value : undefined));
export const path = operandKind("a path", (value) => (value instanceof PathValue ? value : undefined));
export const duration = operandKind("a duration", (value) => (value instanceof Temporal.Duration ? value : undefined));
export const moment = operandKind("a date or a datetime", momentFrom, { parsesText: true });
export const temporal = operandKind("a date, a time or a datetime", temporalFrom, { parsesText: true });

export function optional<T>(operand: Operand<T>): Operand<T | undefined> {
  return { ...operand, optional: true };
}

export function either<A, B>(first: Operand<A>, second: Operand<B>): Operand<A | B> {
  const expected = `${first.expected} or ${second.expected}`;
  return { name: first.name, expected, read: (value) => first.read(value) ?? second.read(value) };
}

/** One of a few words, in any letter case. */
export function oneOf<Word extends string>(name: string, words: readonly Word[]): Operand<Word> {
  const byFoldedCase = new Map(words.map((word) => [word.toLowerCase(), word]));
  return {
    name,
    expected: `one of ${words.map((word) => `"${word}"`).join(", ")}`,
    parsesText: true,
    read: (value) => (typeof value === "string" ? byFoldedCase.get(value.toLowerCase()) : undefined),
  };
}

/** `owner` is what the user wrote: `left()` or `CONTAINS`. */
export function readOperand<T>(owner: string, operand: Operand<T>, value: Value): T {
  const result = operand.read(value);
  if (result !== undefined) return result;
  const code = operand.parsesText && typeof value === "string" ? "INVALID_VALUE" : "TYPE_ERROR";
  const rule = `The operand "${operand.name}" of ${owner} must be ${operand.expected}`;
  throw new HopgateError(code, `${rule}, but is ${describeValue(value)}.`);
}

/** Wraps `body` so that it sees only operands of the declared types. Values beyond the last operand repeat it. */
export function checked<const Types extends readonly unknown[]>(
  owner: string,
  operands: Operands<Types>,
  body: (operands: Types, context: FunctionContext) => Value,
): (values: readonly Value[], context: FunctionContext) => Value {
  return (values, context) => {
    const read: unknown[] = [];
    for (let i = 0; i < values.length; i++) {
      const operand = operands[Math.min(i, operands.length - 1)] as Operand<unknown>;
      const value = values[i] ?? null;
      if (value === null && !operand.takesNull) return null;
      read.push(readOperand(owner, operand, value));
    }
    return body(read as readonly unknown[] as Types, context);
  };
}
