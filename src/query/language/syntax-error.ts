import { type Parser, Token } from "antlr4ng";
import type { HopgateError } from "../../model/errors/error.js";
import { didYouMean } from "../../model/errors/unknown-name.js";
import { type Checkpoint, findDeadEnd } from "./expected.js";
import { errorAt, sourceText } from "./source.js";

/**
 * Words for parts of a grammar, by their names in it: a rule (`expression`), a token (`STRING`), or a token within
 * one rule (`operand.PLUS`).
 */
export type Descriptions = Readonly<Record<string, string>>;

const MAX_LISTED = 20;
const MAX_SHOWN_LENGTH = 40;
const END_OF_TEXT = "the end of the text";
const WORD = /^\w+$/;
const TYPO = /^[a-z]{3,20}$/i;

export function syntaxError(
  parser: Parser,
  tokens: readonly Token[],
  from: Checkpoint,
  descriptions: Descriptions,
): HopgateError {
  const describeRule = (rule: number): string | undefined => descriptions[parser.ruleNames[rule] ?? ""];
  const deadEnd = findDeadEnd(parser.atn, from, tokens, (rule) => describeRule(rule) !== undefined);
  const rules = [...deadEnd.rules].flatMap((rule) => describeRule(rule) ?? []);
  const words = deadEnd.tokens.map(({ type, rule }) => describeToken(parser, type, rule, descriptions));
  const expected = [...new Set([...rules, ...words])];

  if (deadEnd.token.type === Token.EOF) {
    return errorAt("SYNTAX_ERROR", `The text ends too soon: expected ${listed(expected)}.`, deadEnd.token);
  }
  const found = sourceText(deadEnd.token);
  if (found.startsWith("/*")) {
    return errorAt("SYNTAX_ERROR", "The comment that opens here is never closed: expected */.", deadEnd.token);
  }
  const message = `Unexpected ${shown(found)}: expected ${listed(expected)}.`;
  const couldBeTypo = TYPO.test(found) && parser.vocabulary.getLiteralName(deadEnd.token.type) === null;
  const suggestion = couldBeTypo ? didYouMean(found, allowedKeywords(parser, tokens, from)) : "";
  return errorAt("SYNTAX_ERROR", message + suggestion, deadEnd.token);
}

function describeToken(parser: Parser, type: number, rule: number, descriptions: Descriptions): string {
  if (type === Token.EOF) return END_OF_TEXT;
  const name = parser.vocabulary.getSymbolicName(type) ?? "";
  const text = parser.vocabulary.getLiteralName(type)?.slice(1, -1) ?? name;
  const description = descriptions[`${parser.ruleNames[rule]}.${name}`] ?? descriptions[name];
  return description ?? (WORD.test(text) ? text : `"${text}"`);
}

function shown(text: string): string {
  const short = text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  return /^["'`]/.test(text) ? short : `"${short}"`;
}

function listed(choices: readonly string[]): string {
  if (choices.length > MAX_LISTED) return `${choices.slice(0, MAX_LISTED).join(", ")}, or the like`;
  return choices.length > 1 ? `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}` : (choices[0] ?? END_OF_TEXT);
}

/** Every keyword that could stand at the dead end, those that start a described rule included. */
function allowedKeywords(parser: Parser, tokens: readonly Token[], from: Checkpoint): string[] {
  return findDeadEnd(parser.atn, from, tokens, () => false)
    .tokens.map(({ type }) => parser.vocabulary.getLiteralName(type)?.slice(1, -1) ?? "")
    .filter((text) => WORD.test(text));
}
