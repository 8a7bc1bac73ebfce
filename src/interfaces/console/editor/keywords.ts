import gqlLexer from "../../../../grammar/GqlLexer.g4";
import uqlLexer from "../../../../grammar/UqlLexer.g4";
import type { Language } from "../api/statements.js";

/** A token that is named after the word that it matches, such as `MATCH: 'MATCH'` or `SKIP_ROWS: 'skip'`. */
const KEYWORD_RULE = /\b(\w+?)(?:_|_ROWS)?: \(?'(\1)'/gi;

function keywordsOf(lexer: string): ReadonlySet<string> {
  return new Set(Array.from(lexer.matchAll(KEYWORD_RULE), ([, , word = ""]) => word.toLowerCase()));
}

/** In lower case. They are read from the grammars, so that the editor cannot fall behind them. */
export const KEYWORDS: Readonly<Record<Language, ReadonlySet<string>>> = {
  GQL: keywordsOf(gqlLexer),
  UQL: keywordsOf(uqlLexer),
};
