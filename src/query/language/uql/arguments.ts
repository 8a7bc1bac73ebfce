import type { Direction } from "../../../model/algebra/pattern.js";
import type { HopgateError } from "../../../model/errors/error.js";
import {
  type ArgumentContext,
  type ExpressionContext,
  type FieldContext,
  ListContext,
  LiteralContext,
  MemberContext,
  RecordAtomContext,
  SchemaContext,
} from "../generated/UqlParser.js";
import { unquote } from "../literals.js";
import { errorAt, type Syntax } from "../source.js";
import { type Method, optionalArgument } from "./chain.js";
import { atomOf, bareNameOf, nameOf, schemaNameOf } from "./syntax.js";

/** A number of edges, from `min` to `max`. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

/** `@schema.property`. The schema is undefined for `@*`. */
export interface PropertyName {
  readonly schema?: string;
  readonly property: string;
}

export function expected(what: string, syntax: Syntax): HopgateError {
  return errorAt("SYNTAX_ERROR", `Expected ${what}.`, syntax);
}

export function stringIn(syntax: ExpressionContext): string | undefined {
  const atom = atomOf(syntax);
  const token = atom instanceof LiteralContext ? atom.STRING() : null;
  return token ? unquote(token) : undefined;
}

export function digitsIn(syntax: ExpressionContext): string | undefined {
  const atom = atomOf(syntax);
  return atom instanceof LiteralContext ? atom.INTEGER()?.getText() : undefined;
}

/** A name or other text, with or without quotes. */
export function textOf(syntax: ExpressionContext): string {
  const text = stringIn(syntax) ?? bareNameOf(syntax);
  if (text === undefined) throw expected("a string", syntax);
  return text;
}

export function optionalText(method: Method | undefined, index = 0): string | undefined {
  const syntax = optionalArgument(method, index);
  return syntax && textOf(syntax);
}

export function countOf(syntax: ExpressionContext): number {
  const count = Number(digitsIn(syntax));
  if (!Number.isSafeInteger(count)) throw expected("a whole number, written in digits", syntax);
  return count;
}

export function listOf(syntax: ExpressionContext): ExpressionContext[] {
  const atom = atomOf(syntax);
  if (!(atom instanceof ListContext)) throw expected("a list", syntax);
  return atom.expression();
}

export function fieldsIn(syntax: ExpressionContext): FieldContext[] | undefined {
  const atom = atomOf(syntax);
  return atom instanceof RecordAtomContext ? atom.record().field() : undefined;
}

/** `n`, `:n` (from 1) or `m:n`. */
export function rangeOf(syntax: ArgumentContext): Range {
  const low = syntax._low ? countOf(syntax._low) : 1;
  const high = syntax._high ? countOf(syntax._high) : low;
  if (low > high) throw errorAt("INVALID_STATEMENT", `The range from ${low} to ${high} is empty.`, syntax);
  return { min: low, max: high };
}

export function directionOf(method: Method | undefined): Direction {
  const syntax = optionalArgument(method);
  if (!syntax) return "both";
  const side = (stringIn(syntax) ?? bareNameOf(syntax))?.toLowerCase();
  if (side !== "left" && side !== "right") throw expected("left or right", syntax);
  return side === "left" ? "in" : "out";
}

/** `@name` or `"name"`. It is undefined for `@*` and `"*"`, which mean every schema. */
export function schemaChoiceOf(syntax: ExpressionContext): string | undefined {
  const atom = atomOf(syntax);
  const token = atom instanceof SchemaContext && !atom.operands() ? atom.SCHEMA() : null;
  if (token) return schemaNameOf(token);
  const text = stringIn(syntax);
  if (text === undefined) throw expected("a schema, such as @person", syntax);
  return text === "*" ? undefined : text;
}

export function schemaOf(syntax: ExpressionContext): string {
  const name = schemaChoiceOf(syntax);
  if (name === undefined) throw expected("one schema, not all of them", syntax);
  return name;
}

export function propertyNameOf(syntax: ExpressionContext): PropertyName {
  if (syntax instanceof MemberContext && !syntax.operands()) {
    const word = syntax.word();
    if (word) return { schema: schemaChoiceOf(syntax.expression()), property: nameOf(word) };
  }
  throw expected("a property, such as @person.age", syntax);
}
