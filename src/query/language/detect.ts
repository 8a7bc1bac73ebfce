import { editsBetween } from "../../model/errors/unknown-name.js";
import type { Language } from "../../model/values/language.js";

/** Spaces, comments, and the words that may stand before a statement in either language. */
const PREAMBLE = /\s+|;|(?:\/\/|--)[^\n]*|\/\*.*?\*\/|(?:explain|profile|try|optional)\b|(?:exec|call)\s*\{/isy;
/** `find().`, or `delete().`, whose first word GQL has too. */
const METHOD_CHAIN = /^\w+\s*\(\s*\)\s*\./;
/** `n(…)`, `algo(…)` or `hdc.graph`. */
const CALL = /^(\w{1,100})\s*[(.]/;
/** The words that GQL or Cypher follows with a parenthesis. */
const GQL_OPENERS = ["match", "insert", "upsert", "delete", "return", "filter", "call", "select", "merge", "create"];
/** GQL has `WITH` only as an extension, and has `LET` to open a query with. */
const UQL_CLAUSE = /^(?:uncollect|with)\b/i;

/** The language that a text's first words suggest. What could be either is GQL. */
export function likelyLanguage(text: string): Language {
  let start = 0;
  PREAMBLE.lastIndex = 0;
  while (PREAMBLE.test(text)) start = PREAMBLE.lastIndex;
  const opening = text.slice(start);
  const called = CALL.exec(opening)?.[1]?.toLowerCase();
  // A slip in such a word must still get GQL's error, which can suggest it.
  const isUqlCall = called !== undefined && GQL_OPENERS.every((word) => editsBetween(called, word) > 1);
  return isUqlCall || METHOD_CHAIN.test(opening) || UQL_CLAUSE.test(opening) ? "UQL" : "GQL";
}
