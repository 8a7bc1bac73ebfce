import type { BufferedTokenStream, Token } from "antlr4ng";
import { HopgateError } from "../../model/errors/error.js";
import { describeLimit, type Limits } from "../../model/limits/declarations.js";
import { positionOf } from "./source.js";

const MAX_DEPTH = 600;
const BASE_SIZE = 100_000;
const SIZE_PER_CHARACTER = 10;

const OPENING = new Set(["(", "[", "{"]);
const CLOSING = new Set([")", "]", "}"]);

export function checkLength(text: string, limits: Limits): void {
  if (text.length <= limits.maxTextLength) return;
  throw new HopgateError(
    "LIMIT_EXCEEDED",
    `The text has ${text.length} characters, and the limit is ${describeLimit(limits, "maxTextLength")}. Split it, or use an import.`,
  );
}

/** Reads all the tokens. Their number bounds the time and the memory that a parse can take. */
export function readTokens(tokens: BufferedTokenStream, limits: Limits): void {
  if (!tokens.sync(limits.maxTokens + 1)) return;
  throw new HopgateError(
    "LIMIT_EXCEEDED",
    `The text has more words and symbols than the limit of ${describeLimit(limits, "maxTokens")}. Pass the data as parameters, or use an import.`,
  );
}

/** The parser has no depth guard of its own. `literalOf` gives the fixed text of a token type, if it has one. */
export function checkNesting(
  tokens: readonly Token[],
  literalOf: (type: number) => string | undefined,
  limits: Limits,
): void {
  let depth = 0;
  for (const token of tokens) {
    const text = literalOf(token.type) ?? "";
    if (OPENING.has(text)) depth++;
    else if (CLOSING.has(text) && depth > 0) depth--;
    if (depth > limits.maxNesting) {
      const message = `Brackets nest deeper than the limit of ${describeLimit(limits, "maxNesting")}.`;
      throw new HopgateError("LIMIT_EXCEEDED", message, positionOf(token));
    }
  }
}

/** Goes by the semicolons, so that a text of very many statements is refused before it is parsed. */
export function checkStatementCount(
  tokens: readonly Token[],
  literalOf: (type: number) => string | undefined,
  limits: Limits,
): void {
  // The last token is the end of the text, and a semicolon just before it starts no statement.
  const separators = tokens.slice(0, -2).filter(({ type }) => literalOf(type) === ";");
  const excess = separators[limits.maxStatements - 1];
  if (!excess) return;
  const message = `The request has more statements than the limit of ${describeLimit(limits, "maxStatements")}.`;
  throw new HopgateError("LIMIT_EXCEEDED", `${message} Split it, or use an import.`, positionOf(excess));
}

/**
 * Later phases recurse over the algebra, and visit a shared part once for each use. So its depth is capped, and so
 * is its size with the sharing undone, which could otherwise double with each few words of text.
 */
export function checkAlgebra(root: unknown, textLength: number): void {
  let budget = BASE_SIZE + SIZE_PER_CHARACTER * textLength;
  const pending = [{ node: root, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth } = next;
    if (depth > MAX_DEPTH || --budget < 0) throw tooDeep();
    const childDepth = Array.isArray(node) ? depth : depth + 1;
    for (const child of Object.values(node as object)) {
      if (Array.isArray(child) || child?.constructor === Object) pending.push({ node: child, depth: childDepth });
    }
  }
}

function tooDeep(): HopgateError {
  return new HopgateError("LIMIT_EXCEEDED", "The statement nests too deeply, or chains too many operators or clauses.");
}

/** Runs a recursive step. Nesting without brackets, as in `NOT NOT NOT …`, shows only when the stack runs out. */
export function guardStack<T>(step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof RangeError && error.message.includes("call stack")) throw tooDeep();
    throw error;
  }
}
