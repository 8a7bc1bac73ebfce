import type { Language } from "../../../model/values/language.js";
import { likelyLanguage } from "../../../query/language/detect.js";
import { quoteName } from "../../../query/language/quote-name.js";
import { UQL_METHODS, UQL_STATEMENTS } from "../../../query/language/uql/words.js";
import type { Connection } from "../connection/connection.js";
import { visible } from "../wording.js";
import { type Settings, SHELL_COMMANDS } from "./commands.js";
import { LEXERS } from "./entry.js";

/** The keyboard waits for the answer. */
const PATIENCE_MS = 3000;
const WORD = /[\p{L}\p{N}_]*$/u;
const SYSTEM_PROPERTIES = ["_id", "_uuid", "_from", "_to"];
const SCHEMAS = "{ name properties { name } }";
const NAMES = `{
  functions { name } algorithms { name }
  graphs { name nodeSchemas ${SCHEMAS} edgeSchemas ${SCHEMAS} }
}`;

interface Named {
  readonly name: string;
}

type Schemas = readonly (Named & { readonly properties: readonly Named[] })[];

interface Names {
  readonly functions: readonly Named[];
  readonly algorithms: readonly Named[];
  readonly graphs: readonly (Named & { readonly nodeSchemas: Schemas; readonly edgeSchemas: Schemas })[];
}

const NO_NAMES: Names = { functions: [], algorithms: [], graphs: [] };

export class Completion {
  #names: Promise<Names> | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly settings: Settings,
  ) {}

  /** A statement has run, and may have defined something. */
  forget(): void {
    this.#names = undefined;
  }

  /** As readline wants it: the ways to finish the last word of `text`, and that word. */
  async complete(text: string): Promise<[string[], string]> {
    const command = /^\s*(\\\w*)$/.exec(text)?.[1];
    if (command) return [[...SHELL_COMMANDS.keys()].filter((name) => name.startsWith(command)), command];
    const word = WORD.exec(text.slice(-200))?.[0] ?? "";
    // Without the names, as for a user who may not list them, keywords still complete.
    this.#names ??= this.connection.describe<Names>(NAMES, {}, AbortSignal.timeout(PATIENCE_MS)).catch(() => NO_NAMES);
    const options = this.#optionsAfter(text.slice(0, text.length - word.length), word, await this.#names);
    const fitting = options.filter((option) => option.startsWith(word) && visible(option) === option);
    return [[...new Set(fitting)].sort(), word];
  }

  #optionsAfter(before: string, word: string, { functions, algorithms, graphs }: Names): readonly string[] {
    const { graph, params } = this.settings;
    const language = this.settings.language ?? likelyLanguage(before);
    const { nodeSchemas = [], edgeSchemas = [] } = graphs.find(({ name }) => name === graph) ?? {};
    const schemas = [...nodeSchemas, ...edgeSchemas];
    const properties = [...namesOf(schemas.flatMap((schema) => schema.properties)), ...SYSTEM_PROPERTIES];
    const bracket = /([([])\s*[\p{L}\p{N}_]*\s*:(?:[^\s:{}()[\]]*[|&!])?$/u.exec(before.slice(-200))?.[1];

    if (before.endsWith("$")) return [...params.keys()];
    if (/\b(?:use|graph)\s+$/i.test(before)) return namesOf(graphs);
    if (/\balgo[.(]$/i.test(before)) return namesOf(algorithms);
    if (before.endsWith("@")) return namesOf(schemas);
    if (bracket) return namesOf(bracket === "(" ? nodeSchemas : edgeSchemas);
    if (language === "UQL" && /[)\]]\s*\.$/.test(before)) return UQL_METHODS;
    if (before.endsWith(".")) return properties;
    if (word === "") return [];
    const inBraces = before.lastIndexOf("{") > before.lastIndexOf("}");
    if (inBraces && properties.some((name) => name.startsWith(word))) return properties;
    // UQL is detected by its first word, so that word must be on offer before it is known to be UQL.
    const statements = language === "UQL" || before.trim() === "" ? UQL_STATEMENTS : [];
    const words = [...keywordsOf(language), ...functions.map(({ name }) => name)];
    return [...words.map((each) => inCaseOf(word, each)), ...statements];
  }
}

function namesOf(named: readonly Named[]): string[] {
  return named.map(({ name }) => quoteName(name));
}

/** A keyword's token is named after it, and is listed before the first sign. */
function keywordsOf(language: Language): string[] {
  const { literalNames, symbolicNames } = LEXERS[language];
  const firstSign = literalNames.findIndex((literal) => /^'\W/.test(literal ?? ""));
  return symbolicNames.slice(0, firstSign).flatMap((name, type) => literalNames[type]?.slice(1, -1) ?? name ?? []);
}

function inCaseOf(typed: string, word: string): string {
  if (typed === typed.toLowerCase()) return word.toLowerCase();
  return typed === typed.toUpperCase() ? word.toUpperCase() : typed.charAt(0) + word.slice(1).toLowerCase();
}
