import { type ExecutionResult, GraphQLError } from "graphql";
import type { Plugin } from "graphql-yoga";
import { CONCEALED, mayHoldPassword } from "../../database/access/secrets.js";

/** The messages of GraphQL's parser, validator and coercion that repeat a value of the request. */
const QUOTES_VALUE = /^Syntax Error|cannot represent|got invalid value|^Expected value of type/;
const LOGIN = /\blogin\s*\(/;

interface Operation {
  readonly query?: string;
  readonly variables?: unknown;
}

/** The error without what it quotes, if the operation may hold a password. */
export function redactedError(error: GraphQLError, { query = "", variables }: Operation): GraphQLError {
  if (error.path || !QUOTES_VALUE.test(error.message)) return error;
  const texts = [query, error.message, ...textsIn(variables)];
  if (!LOGIN.test(query) && !texts.some(mayHoldPassword)) return error;
  const { source, positions, extensions } = error;
  return new GraphQLError(CONCEALED, { source, positions, extensions });
}

export function redactedResult<R extends Pick<ExecutionResult, "errors">>(result: R, operation: Operation): R {
  return result.errors ? { ...result, errors: result.errors.map((error) => redactedError(error, operation)) } : result;
}

function textsIn(variables: unknown): string[] {
  return Object.values(variables ?? {}).filter((value) => typeof value === "string");
}

export function useRedaction(): Plugin {
  return {
    onExecutionResult({ result, setResult, context }) {
      if (result && "errors" in result) setResult(redactedResult(result, context.params ?? {}));
    },
  };
}
