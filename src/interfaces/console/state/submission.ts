import { isObject } from "../api/elements.js";
import { Failure, type Position } from "../api/failure.js";
import type { Json, Statement } from "../api/statements.js";
import { JsonText } from "../api/transport.js";
import type { Draft } from "./draft.js";

export type Mode = "run" | "stream" | "explain" | "profile";

const PREFIXES: Readonly<Record<Mode, string>> = { run: "", stream: "", explain: "EXPLAIN ", profile: "PROFILE " };
const TYPED_PREFIX = /^\s*(?:explain|profile)\s+/i;

/** The part of a draft that is sent: its selection or else all of it, with the prefix of the mode. */
export class Submission {
  readonly typed: string;
  readonly #sent: string;
  /** What to add to an offset in the text that was sent, to get the offset in the draft. */
  readonly #shift: number;

  constructor(
    readonly draft: Draft,
    readonly mode: Mode,
  ) {
    const { from = 0, to } = draft.selection ?? {};
    const prefix = PREFIXES[mode];
    this.typed = draft.text.slice(from, to);
    this.#sent = prefix ? prefix + this.typed.replace(TYPED_PREFIX, "") : this.typed;
    this.#shift = from + this.typed.length - this.#sent.length;
  }

  statementOn(graph: string): Statement {
    const { language, params } = this.draft;
    return { text: this.#sent, graph, language: language === "Auto" ? undefined : language, params: checked(params) };
  }

  /** Where in the draft a position of the gateway's is. */
  offsetOf({ line, column }: Position): number {
    const lines = this.#sent.split("\n");
    const before = [...(lines[line - 1] ?? "")].slice(0, column - 1).join("");
    return Math.max(0, this.#shift + [...lines.slice(0, line - 1), before].join("\n").length);
  }
}

function checked(params: string): JsonText | undefined {
  if (params.trim() === "") return undefined;
  let value: Json;
  try {
    value = JSON.parse(params);
  } catch (error) {
    throw new Failure("BAD_PARAMETERS", `The parameters are not JSON: ${Failure.from(error).message}`);
  }
  if (isObject(value)) return new JsonText(params);
  throw new Failure("BAD_PARAMETERS", 'The parameters must be a JSON object, such as {"least": 5000}.');
}
