import { HopgateError } from "../errors/error.js";
import { tokenize } from "./tokenize.js";

export interface TextTerm {
  readonly kind: "term";
  readonly token: string;
  /** It matches every token that starts with `token`. */
  readonly prefix: boolean;
  /** It matches every token within this many edits of `token`. */
  readonly edits: number;
}

export type TextQuery =
  | TextTerm
  /** The terms in order, with nothing between them. */
  | { readonly kind: "phrase"; readonly terms: readonly TextTerm[] }
  /** It matches nothing unless something is required. */
  | { readonly kind: "all"; readonly required: readonly TextQuery[]; readonly excluded: readonly TextQuery[] }
  | { readonly kind: "any"; readonly options: readonly TextQuery[] };

/** A phrase in quotes, a parenthesis, a sign that touches what follows it, or a keyword, which a `*` ends. */
const LEXEME = /"[^"]*"|[()]|[+-](?=\S)|[^\s()*+-][^\s()*]*\*?/g;
const FUZZY_KEYWORD = /^(.*)~(\d*)$/;
const DEFAULT_EDITS = 2;
const MAX_NESTING = 32;

/** Keywords must all match, unless `OR` stands between them. `NOT` or `-` excludes, and parentheses group. */
export function parseTextQuery(text: string): TextQuery {
  return parseOptions(Array.from(text.match(LEXEME) ?? []).reverse(), 0);
}

/** Whether the set of a text's tokens is enough to answer the query: it can have no phrase and no fuzzy term. */
export function isPlainTextQuery(text: string): boolean {
  return !/["~]/.test(text);
}

/** Takes lexemes off the end of `rest`, up to the parenthesis that closes this group. */
function parseOptions(rest: string[], depth: number): TextQuery {
  if (depth > MAX_NESTING) {
    throw new HopgateError("LIMIT_EXCEEDED", `A full-text query can nest ${MAX_NESTING} parentheses at most.`);
  }
  const options = [parseAll(rest, depth)];
  while (rest.pop() === "OR") options.push(parseAll(rest, depth));
  return { kind: "any", options };
}

function parseAll(rest: string[], depth: number): TextQuery {
  const required: TextQuery[] = [];
  const excluded: TextQuery[] = [];
  let negated = false;
  while (rest.length > 0 && rest.at(-1) !== "OR" && (rest.at(-1) !== ")" || depth === 0)) {
    const lexeme = rest.pop() as string;
    if (lexeme === "NOT" || lexeme === "-") negated = true;
    else if (lexeme !== "AND") {
      const part = lexeme === "(" ? parseOptions(rest, depth + 1) : parseKeyword(lexeme);
      if (part) (negated ? excluded : required).push(part);
      negated = false;
    }
  }
  return { kind: "all", required, excluded };
}

/** Punctuation alone is no keyword. One with punctuation inside, such as `night-ferry`, needs each of its tokens. */
function parseKeyword(keyword: string): TextQuery | undefined {
  const [, word = keyword, digits] = FUZZY_KEYWORD.exec(keyword) ?? [];
  const edits = digits === undefined ? 0 : Number(digits || DEFAULT_EDITS);
  const tokens = tokenize(word);
  const terms = tokens.map((token, i): TextTerm => {
    return { kind: "term", token, prefix: keyword.endsWith("*") && i === tokens.length - 1, edits };
  });
  if (terms.length <= 1) return terms[0];
  const isPhrase = keyword.startsWith('"') && keyword.endsWith('"');
  return isPhrase ? { kind: "phrase", terms } : { kind: "all", required: terms, excluded: [] };
}
