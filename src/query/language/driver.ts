import {
  BailErrorStrategy,
  BaseErrorListener,
  CharStream,
  CommonTokenStream,
  type Lexer,
  ParseCancellationException,
  type Parser,
  PredictionMode,
  type TokenStream,
} from "antlr4ng";
import { HopgateError } from "../../model/errors/error.js";
import { DEFAULT_LIMITS, type Limits } from "../../model/limits/declarations.js";
import type { Checkpoint } from "./expected.js";
import { checkAlgebra, checkLength, checkNesting, checkStatementCount, guardStack, readTokens } from "./limits.js";
import { type Descriptions, syntaxError } from "./syntax-error.js";

const MAX_CACHED_STATES = 20_000;

/**
 * A generated lexer and parser. The lexer skips spaces and comments, and gives each bracket a token of its own. The
 * parser's first rule is the one that `start` calls, and ends in `EOF`.
 */
export interface Grammar<P extends Parser, Tree> {
  readonly lexer: new (input: CharStream) => Lexer;
  readonly parser: new (input: TokenStream) => P;
  readonly start: (parser: P) => Tree;
  readonly descriptions: Descriptions;
}

/** Parses a text and hands its tree to `translate`. Bad text gives `SYNTAX_ERROR` or `LIMIT_EXCEEDED`. */
export function parseWith<P extends Parser, Tree, Result>(
  grammar: Grammar<P, Tree>,
  text: string,
  translate: (tree: Tree) => Result,
  limits: Limits = DEFAULT_LIMITS,
): Result {
  checkLength(text, limits);
  const tokens = tokenize(new grammar.lexer(CharStream.fromString(text)), limits);
  const result = guardStack(() => translate(parseTokens(grammar, tokens)));
  checkAlgebra(result, text.length);
  return result;
}

function tokenize(lexer: Lexer, limits: Limits): CommonTokenStream {
  lexer.removeErrorListeners();
  lexer.addErrorListener(new RefuseBadCharacter(lexer));
  // By default the lexer caches its steps for Latin-1 alone, and reads any other script ten times slower.
  lexer.options.maxDFAEdge = 0xffff;
  const tokens = new CommonTokenStream(lexer);
  readTokens(tokens, limits);
  const literals = lexer.vocabulary.getLiteralNames().map((name) => name?.slice(1, -1));
  for (const check of [checkNesting, checkStatementCount]) check(tokens.getTokens(), (type) => literals[type], limits);
  return tokens;
}

/** SLL prediction is many times faster than LL, and what it accepts is right. Only a failure needs the second pass. */
function parseTokens<P extends Parser, Tree>(grammar: Grammar<P, Tree>, tokens: CommonTokenStream): Tree {
  const parser = new grammar.parser(tokens);
  const strategy = new StopAtFirstError();
  parser.removeErrorListeners();
  parser.errorHandler = strategy;
  trimPredictionCache(parser);
  for (const mode of [PredictionMode.SLL, PredictionMode.LL]) {
    parser.reset();
    parser.interpreter.predictionMode = mode;
    try {
      return grammar.start(parser);
    } catch (error) {
      if (!(error instanceof ParseCancellationException)) throw error;
    }
  }
  const beginning = { state: parser.atn.ruleToStartState[0]?.stateNumber ?? 0, context: null, tokenIndex: 0 };
  throw syntaxError(parser, tokens.getTokens(), strategy.lastMatch ?? beginning, grammar.descriptions);
}

/** The cache is shared by every parse and only grows, so unusual texts could fill the memory. */
function trimPredictionCache({ interpreter }: Parser): void {
  const states = interpreter.decisionToDFA.reduce((sum, decision) => sum + decision.length, 0);
  if (states > MAX_CACHED_STATES) interpreter.clearDFA();
}

class StopAtFirstError extends BailErrorStrategy {
  lastMatch?: Checkpoint;

  override reportMatch(parser: Parser): void {
    this.lastMatch = { state: parser.state, context: parser.context, tokenIndex: parser.tokenStream.index };
  }

  /** The message is written later, from `lastMatch`. */
  override reportError(): void {}
}

class RefuseBadCharacter extends BaseErrorListener {
  constructor(private readonly lexer: Lexer) {
    super();
  }

  override syntaxError(_recognizer: unknown, _symbol: unknown, line: number, column: number): never {
    const start = this.lexer.tokenStartCharIndex;
    const character = this.lexer.inputStream.getTextFromRange(start, start);
    const message = "'\"`".includes(character)
      ? `The quote that opens here is never closed: expected ${character}.`
      : `Unexpected character ${JSON.stringify(character)}.`;
    throw new HopgateError("SYNTAX_ERROR", message, { line, column: column + 1 });
  }
}
