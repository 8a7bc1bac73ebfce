/** Parses GraphQL documents within a bound, and keeps some of them. */
import { type DocumentNode, GraphQLError, parse, type Source } from "graphql";
import type { Plugin } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import { unauthenticated } from "../../database/access/resolve.js";
import { HopgateError } from "../../model/errors/error.js";
import { describeLimit, heapShare, type Limits } from "../../model/limits/declarations.js";
import type { Context } from "./context.js";
import { asGraphQLError } from "./errors.js";

/** A token is kept with its node and their location. */
const BYTES_PER_TOKEN = 350;
const BYTES_PER_DOCUMENT = 2000;
/** A caller whose credentials do not hold can only log in, or ask what the schema is. */
const WITHOUT_LOGIN = { tokens: 5000, length: 100_000 };
/** The place of each error is found by reading the text from its start, so the errors of a longer one have no place. */
const LOCATED = { lines: 1000, length: 50_000 };
/** The rest of a line that has a `#`. */
const COMMENT = /#[^\n\r]*/g;
const LINE_END = /\r\n?|\n/g;

const documents = new LRUCache<string, DocumentNode>({
  maxSize: heapShare(1 / 64),
  // A larger one has its data written in, and will not come again.
  maxEntrySize: heapShare(1 / 512),
  sizeCalculation: ({ tokenCount = 0 }, text) =>
    BYTES_PER_DOCUMENT + 2 * text.length + BYTES_PER_TOKEN * (tokenCount + countIn(text, COMMENT, Infinity)),
});

/** For Yoga, whose own caches go by the number of entries. An error holds its whole text, so none is kept. */
export const DOCUMENT_CACHES = {
  documentCache: documents,
  errorCache: { get: (): undefined => undefined, set: (): void => undefined },
};

export function useBoundedParser(limits: Limits): Plugin<Context> {
  return {
    onParse({ context: { principal }, setParseFn }) {
      setParseFn((source: string | Source) => {
        const text = typeof source === "string" ? source : source.body;
        if (principal.kind !== "refused") return parseWithin(text, limits.maxTokens) ?? refuse(tooLong(limits));
        const document = text.length > WITHOUT_LOGIN.length ? undefined : parseWithin(text, WITHOUT_LOGIN.tokens);
        return document ?? refuse(unauthenticated(principal));
      });
    },
  };
}

function refuse(error: HopgateError): never {
  throw asGraphQLError(error);
}

/** Undefined if the text has more tokens. */
function parseWithin(text: string, most: number): DocumentNode | undefined {
  // The parser keeps a token for each comment too, and does not count it.
  const maxTokens = most - countIn(text, COMMENT, most);
  if (maxTokens <= 0) return undefined;
  const noLocation = text.length > LOCATED.length || countIn(text, LINE_END, LOCATED.lines) === LOCATED.lines;
  try {
    return parse(text, { maxTokens, noLocation });
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    if (error.message.endsWith("tokens. Parsing aborted.")) return undefined;
    // Yoga gives this code only over HTTP.
    error.extensions.code = "GRAPHQL_PARSE_FAILED";
    throw error;
  }
}

/** The matches of a global pattern, counted up to `most`. */
function countIn(text: string, pattern: RegExp, most: number): number {
  let count = 0;
  pattern.lastIndex = 0;
  while (count < most && pattern.test(text)) count++;
  return count;
}

function tooLong(limits: Limits): HopgateError {
  const message = `The document has more words and symbols than the limit of ${describeLimit(limits, "maxTokens")}.`;
  return new HopgateError("LIMIT_EXCEEDED", `${message} Pass the data as variables, or use an import.`);
}
