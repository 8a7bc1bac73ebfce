import {
  type AtomContext,
  AtomExpressionContext,
  type ExpressionContext,
  FunctionCallContext,
  type ItemContext,
  type NameContext,
  type OperandsContext,
  ParenthesizedContext,
  ReferenceContext,
  type WordContext,
} from "../generated/UqlParser.js";
import { unquote } from "../literals.js";
import { present, type Syntax, sourceText } from "../source.js";

function withoutBackquotes(text: string): string {
  return text.startsWith("`") ? text.slice(1, -1) : text;
}

export function nameOf(syntax: NameContext | WordContext): string {
  return withoutBackquotes(syntax.getText());
}

/** The name of a record's field or of a projection, which may also be written as a string. */
export function nameOrString(name: NameContext | WordContext | null, string: Syntax | null): string {
  return name ? nameOf(name) : unquote(present(string));
}

/** The name in `@name`. It is undefined for `@*`, which means every schema. */
export function schemaNameOf(token: Syntax): string | undefined {
  const text = sourceText(token).slice(1);
  return text === "*" ? undefined : withoutBackquotes(text);
}

function withoutParentheses(syntax: ExpressionContext): ExpressionContext {
  const atom = syntax instanceof AtomExpressionContext ? syntax.atom() : undefined;
  return atom instanceof ParenthesizedContext ? withoutParentheses(atom.expression()) : syntax;
}

/** The one atom that an expression consists of, if it has no operator. */
export function atomOf(syntax: ExpressionContext): AtomContext | undefined {
  const bare = withoutParentheses(syntax);
  return bare instanceof AtomExpressionContext ? bare.atom() : undefined;
}

/** The name that an expression consists of, if it is nothing else. */
export function bareNameOf(syntax: ExpressionContext): string | undefined {
  const atom = atomOf(syntax);
  return atom instanceof ReferenceContext ? nameOf(atom.name()) : undefined;
}

export function itemsOf(operands: OperandsContext | null): ItemContext[] {
  return operands?.items()?.item() ?? [];
}

/** The expression as a call of the function with this lower-case name, if it is one. */
export function callOf(syntax: ExpressionContext, name: string): FunctionCallContext | undefined {
  const atom = atomOf(syntax);
  const isCall = atom instanceof FunctionCallContext && nameOf(atom.name()).toLowerCase() === name;
  return isCall ? atom : undefined;
}
