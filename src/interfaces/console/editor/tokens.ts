import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Language } from "../api/statements.js";
import { KEYWORDS } from "./keywords.js";

interface State {
  /** What closes the string or comment that is open. */
  closer?: string;
  /** The brackets that are open. A colon in braces ends a key, and any other starts a label. */
  brackets: string;
  /** The last token, if it decides what a name after it is. */
  before?: "dot" | "label" | "as";
}

const NAME = /^(?:[\p{L}_][\p{L}\p{M}\p{N}_]*|`[^`]*`?)/u;
const NUMBER = /^(?:0[xob][\da-f_]+|\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?[mfd]?)/i;
const ATOMS = new Set(["true", "false", "null"]);

function readEnclosed(stream: StringStream, state: State, closer: string): string {
  const isComment = closer === "*/";
  state.closer = closer;
  while (!stream.eol() && state.closer) {
    if (stream.match(closer)) state.closer = undefined;
    else if (stream.next() === "\\" && !isComment) stream.next();
  }
  return isComment ? "comment" : "string";
}

function classifyName(stream: StringStream, state: State, language: Language): string | null {
  const word = stream.current().toLowerCase();
  const isCalled = stream.peek() === "(";
  if (state.before === "as") return null;
  if (state.before === "label") return "typeName";
  if (state.before === "dot") return isCalled ? "variableName.function" : "propertyName";
  if (state.brackets.endsWith("{") && stream.match(/^\s*:/, false)) return "propertyName";
  if (ATOMS.has(word)) return "atom";
  if (KEYWORDS[language].has(word)) return "keyword";
  return isCalled ? "variableName.function" : null;
}

function readSymbol(stream: StringStream, state: State, language: Language): string {
  const symbol = stream.next() ?? "";
  if ("([{".includes(symbol)) state.brackets += symbol;
  if (")]}".includes(symbol)) state.brackets = state.brackets.slice(0, -1);
  const startsLabel = language === "GQL" && symbol === ":" && !state.brackets.endsWith("{");
  const joinsLabels = "|&!".includes(symbol) && /:[^\s:]*$/.test(stream.string.slice(0, stream.start).slice(-200));
  if (startsLabel || joinsLabels) state.before = "label";
  else state.before = symbol === "." ? "dot" : undefined;
  return "punctuation";
}

function readWord(stream: StringStream, state: State, language: Language): string | null | undefined {
  if (stream.match(NUMBER)) return "number";
  if (stream.match(/^\$[\p{L}\p{N}_]*/u)) return "atom";
  if (stream.match(NAME)) return classifyName(stream, state, language);
  if (language === "GQL" || !stream.eat("@")) return undefined;
  stream.match(NAME);
  return "typeName";
}

function readToken(stream: StringStream, state: State, language: Language): string | null {
  if (state.closer) return readEnclosed(stream, state, state.closer);
  if (stream.eatSpace()) return null;
  if (stream.match(language === "GQL" ? /^(?:\/\/|--).*/ : /^\/\/.*/)) return "comment";
  if (stream.match("/*")) return readEnclosed(stream, state, "*/");
  if (stream.eat(/['"]/)) return readEnclosed(stream, state, stream.current());
  const style = readWord(stream, state, language);
  if (style === undefined) return readSymbol(stream, state, language);
  state.before = stream.current().toLowerCase() === "as" ? "as" : undefined;
  return style;
}

function define(language: Language): StreamLanguage<State> {
  return StreamLanguage.define<State>({
    name: language,
    startState: () => ({ brackets: "" }),
    token: (stream, state) => readToken(stream, state, language),
    languageData: { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "[", "{", "'", '"', "`"] } },
  });
}

/** Tells tokens apart well enough to colour them. Only the gateway parses. */
export const SYNTAX: Readonly<Record<Language, StreamLanguage<State>>> = { GQL: define("GQL"), UQL: define("UQL") };
