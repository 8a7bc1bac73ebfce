import { ParserRuleContext, TerminalNode, type Token } from "antlr4ng";
import { type ErrorCode, HopgateError, type Position, required } from "../../model/errors/error.js";

/** Any piece of a parse tree. */
export type Syntax = ParserRuleContext | TerminalNode | Token;

function firstToken(syntax: Syntax): Token {
  if (syntax instanceof ParserRuleContext) return required(syntax.start ?? undefined, "first token");
  return syntax instanceof TerminalNode ? syntax.symbol : syntax;
}

export function positionOf(syntax: Syntax): Position {
  const token = firstToken(syntax);
  return { line: token.line, column: token.column + 1 };
}

/** The text as it was typed, with its inner spaces and comments. */
export function sourceText(syntax: Syntax): string {
  const first = firstToken(syntax);
  const last = syntax instanceof ParserRuleContext ? (syntax.stop ?? first) : first;
  return first.inputStream?.getTextFromRange(first.start, last.stop) ?? "";
}

export function errorAt(code: ErrorCode, message: string, syntax: Syntax): HopgateError {
  return new HopgateError(code, message, positionOf(syntax));
}

/** For valid syntax that Hopgate does not build. `what` starts the sentence. */
export function unsupported(what: string, syntax: Syntax): HopgateError {
  return errorAt("UNSUPPORTED", `${what} is not supported.`, syntax);
}

/** A child that the grammar guarantees, though its generated type does not. */
export function present<T>(child: T | null | undefined): T {
  return required(child ?? undefined, "part of the parse tree");
}

/** Ends a chain of tests on the alternatives of a rule, which the compiler cannot check for completeness. */
export function unhandled(syntax: ParserRuleContext): never {
  throw new Error(`No translation for ${syntax.constructor.name}`);
}
