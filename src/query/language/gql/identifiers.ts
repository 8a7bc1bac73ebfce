import type { TerminalNode } from "antlr4ng";
import type { Parameter } from "../../../model/algebra/expression.js";
import type { ValueType } from "../../../model/values/type.js";
import { parseType } from "../../../model/values/type-name.js";
import type {
  ItemContext,
  NameContext,
  NamesContext,
  ValueTypeContext,
  VariableContext,
} from "../generated/GqlParser.js";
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

export function checkDistinct(names: readonly string[], syntax: Syntax): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) throw errorAt("INVALID_STATEMENT", `The variable "${name}" is defined twice.`, syntax);
    seen.add(name);
  }
}

/** In `RETURN all - 1` and `sum(all[0])`, the first word could be the quantifier `ALL` or a variable. */
export function refuseVariableAsAll(
  all: TerminalNode | null,
  first: ItemContext | null,
  translation: Translation,
): void {
  if (!all || !translation.declared.has(all.getText()) || !/^[-+[]/.test(first?.start?.text ?? "")) return;
  throw errorAt(
    "SYNTAX_ERROR",
    `Here "${all.getText()}" could be the keyword or the variable. Put the variable in backquotes.`,
    all,
  );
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
