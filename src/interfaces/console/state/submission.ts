import { isObject } from "../api/elements.js";
import { Failure, type Position } from "../api/failure.js";
import type { Json, Statement } from "../api/statements.js";
import { JsonText } from "../api/transport.js";
import type { Draft } from "./draft.js";

export type Mode = "run" | "stream" | "explain" | "profile";

const QUOTED_OR_COMMENT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`|\/\*.*?\*\/|\/\/[^\n]*/gs;

/** The part of a draft that is sent: its selection, or else all of it. */
export class Submission {
  readonly text: string;
  /** Its offset in the draft. */
  readonly start: number;
  #lineStarts: number[] | undefined;

  constructor(readonly draft: Draft) {
    const { from = 0, to } = draft.selection ?? {};
    this.text = draft.text.slice(from, to);
    this.start = from;
  }

  statementOn(graph: string): Statement {
    const { language } = this.draft;
    return { text: this.text, graph, language: language === "Auto" ? undefined : language, params: this.#params() };
  }

  /** Where in the draft a position of the gateway's is. */
  offsetOf({ line, column }: Position): number {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)];
    let offset = this.#lineStarts[line - 1] ?? this.text.length;
    for (let passed = 1; passed < column; passed += 1) offset += (this.text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
    return this.start + Math.min(offset, this.text.length);
  }

  /** Parameters that are not valid hold up only a text that uses one. */
  #params(): JsonText | undefined {
    const { params } = this.draft;
    const fault = faultOfParams(params);
    if (!fault) return params.trim() === "" ? undefined : new JsonText(params);
    if (this.text.replace(QUOTED_OR_COMMENT, "").includes("$")) throw new Failure("BAD_PARAMETERS", fault);
    return undefined;
  }
}

export function faultOfParams(params: string): string | undefined {
  if (params.trim() === "") return undefined;
  try {
    const value: Json = JSON.parse(params);
    return isObject(value) ? undefined : 'The parameters must be a JSON object, such as {"least": 5000}.';
  } catch (error) {
    return `The parameters are not JSON: ${Failure.from(error).message}`;
  }
}
