import type { Completion, CompletionSource } from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import { quoteName } from "../../../query/language/quote-name.js";
import { UQL_METHODS, UQL_STATEMENTS } from "../../../query/language/uql/words.js";
import type { Library } from "../api/library.js";
import type { Schema, Schemas } from "../api/schemas.js";
import type { Language } from "../api/statements.js";
import { KEYWORDS } from "./keywords.js";

interface Vocabulary {
  readonly language: Language;
  readonly schemas?: Schemas;
  readonly library?: Library;
}

const WORD = /[\p{L}\p{N}_]*$/u;
const WHOLE_WORD = /^[\p{L}\p{N}_]*$/u;
/** How far back the context of a word is looked for. */
const REACH = 2000;
const SYSTEM_PROPERTIES = ["_id", "_uuid", "_from", "_to"];

export function completionSource(vocabulary: Vocabulary): CompletionSource {
  return ({ state, pos, explicit }) => {
    if (/string|comment|number/.test(syntaxTree(state).resolveInner(pos, -1).name)) return null;
    const text = state.sliceDoc(Math.max(0, pos - REACH), pos);
    const word = WORD.exec(text.slice(-200))?.[0] ?? "";
    const before = text.slice(0, text.length - word.length);
    if (before.endsWith("$")) return null;
    const specific = optionsAfter(before, state.sliceDoc(0, pos + REACH), vocabulary);
    // A single letter is most often a variable.
    if (!specific && !explicit && word.length < 2) return null;
    return { from: pos - word.length, options: specific ?? anyWord(before, vocabulary), validFor: WHOLE_WORD };
  };
}

/** What can follow, where the text before a word settles its kind. */
function optionsAfter(before: string, whole: string, vocabulary: Vocabulary): Completion[] | undefined {
  const { language, library, schemas: { nodes = [], edges = [] } = {} } = vocabulary;
  if (/\balgo[.(]$/i.test(before)) {
    return library?.algorithms.map(({ name, description }) => ({ label: name, info: description, type: "function" }));
  }
  if (/\balgo\.\w+\.$/i.test(before)) return words(["run", "stream", "stats", "write"], "function");
  if (language === "UQL" && before.endsWith("@")) return [...schemaNames(nodes, "node"), ...schemaNames(edges, "edge")];
  if (language === "UQL" && /[)\]]\s*\.$/.test(before)) {
    return words(UQL_METHODS, "function").map((option, index) => ({ ...option, boost: -index }));
  }

  const bracket = /([([])\s*[\p{L}\p{N}_]*\s*:(?:[^\s:{}()[\]]*[|&!])?$/u.exec(before)?.[1];
  if (language === "GQL" && bracket) return bracket === "(" ? schemaNames(nodes, "node") : schemaNames(edges, "edge");

  const owner = /([\p{L}_][\p{L}\p{N}_]*)\.$/u.exec(before)?.[1];
  if (owner) return properties(schemasOf(owner, whole, [...nodes, ...edges]));
  return algorithmParameters(before, library);
}

/** The schemas that a name stands for: its own, that of its label as a variable, or else any. */
function schemasOf(owner: string, text: string, all: readonly Schema[]): readonly Schema[] {
  const inGql = new RegExp(`[(\\[]\\s*${owner}\\s*:\\s*([\\p{L}\\p{N}_]+)`, "u");
  const inUql = new RegExp(`@([\\p{L}\\p{N}_]+)[^@()]*\\)?\\s*as\\s+${owner}\\b`, "u");
  const label = (inGql.exec(text) ?? inUql.exec(text))?.[1] ?? owner;
  const named = all.filter(({ name }) => name === label);
  return named.length > 0 ? named : all;
}

function algorithmParameters(before: string, library?: Library): Completion[] | undefined {
  const name = /\balgo[.(](\w+)[^{}]*\{(?:[^{}]*,)?\s*$/i.exec(before)?.[1]?.toLowerCase();
  return library?.algorithms
    .find((algorithm) => algorithm.name === name)
    ?.parameters.map(({ name, type, description }) => ({
      label: name,
      detail: type,
      info: description,
      type: "property",
    }));
}

function anyWord(before: string, { language, library, schemas }: Vocabulary): Completion[] {
  const keywords = [...KEYWORDS[language]].map((word) => (language === "GQL" ? word.toUpperCase() : word));
  const functions = (library?.functions ?? []).map(({ name, operands, description }) => ({
    label: name,
    detail: `(${operands.map((operand) => operand.name).join(", ")})`,
    info: description,
    type: "function",
  }));
  const inBraces = before.lastIndexOf("{") > before.lastIndexOf("}");
  // UQL is detected by its first word, so that word must be on offer before it is known to be UQL.
  const offersUql = language === "UQL" || before.trim() === "";
  return [
    ...variables(before, language),
    ...words(keywords, "keyword"),
    ...functions,
    ...(offersUql ? words(UQL_STATEMENTS, "function") : []),
    ...(inBraces && schemas ? properties([...schemas.nodes, ...schemas.edges]) : []),
  ];
}

/** The names that open a pattern or follow `AS`. They come first, so that Tab leaves a finished one as it is. */
function variables(text: string, language: Language): Completion[] {
  const names = Array.from(
    text.matchAll(/(?:[([]|\bas\s+)([\p{L}_][\p{L}\p{N}_]*)(?![\p{L}\p{N}_(])/giu),
    ([, name = ""]) => name,
  );
  return [...new Set(names)]
    .filter((name) => !KEYWORDS[language].has(name.toLowerCase()))
    .map((label) => ({ label, type: "variable", boost: 2 }));
}

function words(labels: readonly string[], type: string): Completion[] {
  return labels.map((label) => ({ label, type }));
}

function schemaNames(schemas: readonly Schema[], detail: string): Completion[] {
  return schemas.map(({ name }) => ({ label: name, apply: quoteName(name), detail, type: "type" }));
}

function properties(schemas: readonly Schema[]): Completion[] {
  const types = new Map(schemas.flatMap((schema) => schema.properties.map(({ name, type }) => [name, type])));
  const own = [...types].map(([name, detail]) => ({ label: name, apply: quoteName(name), detail, boost: 1 }));
  return [...own.map((option) => ({ ...option, type: "property" })), ...words(SYSTEM_PROPERTIES, "property")];
}
