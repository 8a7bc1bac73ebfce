/** Reads what has been typed with the languages' own lexers, so that the shell never disagrees with them. */
import { BaseErrorListener, CharStream, type Lexer, type Token } from "antlr4ng";
import { CURRENT_GRAPH } from "../../../model/algebra/commands/graphs.js";
import type { Statement } from "../../../model/algebra/statement.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Language } from "../../../model/values/language.js";
import { likelyLanguage } from "../../../query/language/detect.js";
import { GqlLexer } from "../../../query/language/generated/GqlLexer.js";
import { UqlLexer } from "../../../query/language/generated/UqlLexer.js";
import { parse } from "../../../query/language/parse.js";

export const LEXERS = { GQL: GqlLexer, UQL: UqlLexer } as const;

/** The lines that have been typed since the last statement ran. */
export class Entry {
  /** It holds nothing but spaces, comments and semicolons. */
  readonly isBlank: boolean;
  readonly #tokens: readonly Token[];
  readonly #hasOpenQuote: boolean;

  constructor(
    readonly text: string,
    private readonly language: Language | undefined,
  ) {
    const lexer = new LEXERS[language ?? likelyLanguage(text)](CharStream.fromString(text));
    const errors = new LexerErrors(lexer);
    lexer.removeErrorListeners();
    lexer.addErrorListener(errors);
    this.#tokens = lexer.getAllTokens();
    this.#hasOpenQuote = errors.hasOpenQuote;
    this.isBlank = !errors.any && this.#tokens.every(({ text }) => text === ";");
  }

  /** A transaction lasts only for one request, so it is collected up to its end. */
  isComplete(): boolean {
    if (this.#hasOpenQuote || this.#tokens.at(-1)?.text !== ";") return false;
    const actions = this.#statements().flatMap((statement) =>
      statement.kind === "transaction" ? statement.action : [],
    );
    return actions.findLast((action) => ["start", "commit", "rollback"].includes(action)) !== "start";
  }

  /** The graph that its last `USE` statement names. */
  usedGraph(): string | undefined {
    const commands = this.#statements().flatMap((statement) =>
      statement.kind === "commands" ? statement.commands : [],
    );
    return commands.filter((command) => command.kind === "useGraph").findLast(({ name }) => name !== CURRENT_GRAPH)
      ?.name;
  }

  /** With the same meaning, for a line editor. Comments that end a line are left out. */
  onOneLine(): string {
    const characters = [...this.text];
    let end = 0;
    const parts = this.#tokens.map(({ start, stop, text = "" }) => {
      const gap = characters.slice(end, start).join("");
      end = stop + 1;
      return (gap.includes("\n") ? " " : gap) + text.replaceAll("\n", "\\n");
    });
    return parts.join("").trim();
  }

  /** A text that does not parse is sent all the same, and the error comes from there. */
  #statements(): readonly Statement[] {
    try {
      return parse(this.text, this.language).statements;
    } catch (error) {
      if (error instanceof HopgateError) return [];
      throw error;
    }
  }
}

class LexerErrors extends BaseErrorListener {
  any = false;
  hasOpenQuote = false;

  constructor(private readonly lexer: Lexer) {
    super();
  }

  override syntaxError(): void {
    const { inputStream, tokenStartCharIndex: start } = this.lexer;
    this.any = true;
    this.hasOpenQuote ||= /^[@$]?['"`]/.test(inputStream.getTextFromRange(start, start + 1));
  }
}
