import { CharStream, type Token } from "antlr4ng";
import { GqlLexer } from "../language/generated/GqlLexer.js";

/** The names in a stored text. Which schema a variable has is known only as it runs, so this goes by the words. */
export interface Mentions {
  /** Those that stand where a property can: after a dot, before a colon, or in quotes. */
  readonly properties: ReadonlySet<string>;
  /** Those that do not follow a dot. */
  readonly others: ReadonlySet<string>;
}

export function mentionsIn(text: string): Mentions {
  const lexer = new GqlLexer(CharStream.fromString(text));
  lexer.removeErrorListeners();
  const tokens = lexer.getAllTokens();
  const [properties, others] = [new Set<string>(), new Set<string>()];
  for (const [position, token] of tokens.entries()) {
    const isAfterDot = tokens[position - 1]?.type === GqlLexer.DOT;
    const isField = tokens[position + 1]?.type === GqlLexer.COLON && !opensPattern(tokens[position - 1]);
    if (isAfterDot || isField || token.type === GqlLexer.STRING) properties.add(nameIn(token));
    if (!isAfterDot) others.add(nameIn(token));
  }
  return { properties, others };
}

function opensPattern(token: Token | undefined): boolean {
  return token?.type === GqlLexer.LEFT_PAREN || token?.type === GqlLexer.LEFT_BRACKET;
}

function nameIn({ type, text = "" }: Token): string {
  return type === GqlLexer.STRING || type === GqlLexer.QUOTED_NAME ? text.replace(/^@?.|.$/gs, "") : text;
}
