import type { TerminalNode } from "antlr4ng";
import type { Parameter } from "../../../model/algebra/expression.js";
import type { ValueType } from "../../../model/values/type.js";
import { parseType } from "../../../model/values/type-name.js";
import type { NameContext, NamesContext, ValueTypeContext, VariableContext } from "../generated/GqlParser.js";
import { numberOf, unquote } from "../literals.js";
import { userVariable } from "../names.js";
import { errorAt, positionOf, type Syntax, sourceText } from "../source.js";
import type { Translation } from "./translation.js";

export function nameOf(syntax: NameContext | VariableContext): string {
  const text = sourceText(syntax);
  return /^[`'"@]/.test(text) ? unquote(syntax) : text;
}

export function optionalName(syntax: NameContext | null | undefined): string | undefined {
  return syntax ? nameOf(syntax) : undefined;
}

export function namesOf(syntax: NamesContext): string[] {
  return syntax.name().map(nameOf);
}

export function variableName(syntax: NameContext | VariableContext): string {
  return userVariable(nameOf(syntax), syntax);
}

export function declare(syntax: NameContext | VariableContext, translation: Translation): string {
  const name = variableName(syntax);
  translation.declared.add(name);
  return name;
}

export function parameterOf(token: TerminalNode): Parameter {
  const name = token.getText().slice(1);
  return { kind: "parameter", name: name.replace(/^`(.*)`$/s, "$1"), at: positionOf(token) };
}

/** A whole number that is part of the syntax, such as the bound of a quantifier. */
export function countOf(syntax: Syntax): number {
  const count = Number(numberOf(syntax));
  if (!Number.isSafeInteger(count)) throw errorAt("INVALID_VALUE", "This number is too large.", syntax);
  return count;
}

export function valueTypeOf(syntax: ValueTypeContext): ValueType {
  return parseType(syntax.getText(), positionOf(syntax));
}
