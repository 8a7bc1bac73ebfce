import { GraphQLError } from "graphql";
import { HopgateError } from "../../model/errors/error.js";
import type { GatewaySettings } from "./options.js";

/** An error, with more for its `extensions` to say. */
export class DetailedError extends Error {
  constructor(
    cause: unknown,
    readonly details: Readonly<Record<string, unknown>>,
  ) {
    super("The request failed", { cause });
  }
}

/** Any error as a client may see it: with a code, and with no word of a fault's cause. */
export function toClientError(error: unknown, onFault: GatewaySettings["onFault"]): GraphQLError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;

  if (error instanceof GraphQLError && cause instanceof GraphQLError) {
    error.extensions.code ??= "BAD_REQUEST";
    return error;
  }
  const details = cause instanceof DetailedError ? cause.details : {};
  if (cause instanceof DetailedError) cause = cause.cause;
  const place = error instanceof GraphQLError ? { nodes: error.nodes, path: error.path } : {};
  if (cause instanceof HopgateError) {
    return new GraphQLError(cause.message, {
      ...place,
      extensions: { code: cause.code, ...cause.at, ...cause.details, ...details },
    });
  }
  onFault(cause);
  return new GraphQLError("Unexpected error.", { ...place, extensions: { code: "INTERNAL_SERVER_ERROR", ...details } });
}

/** Refuses a request before it runs. */
export function refusal(status: number, code: HopgateError["code"] | "BAD_REQUEST", message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code, http: { status } } });
}

/** For a refusal that is made while a document is parsed or validated. */
export function asGraphQLError({ code, message }: HopgateError): GraphQLError {
  return new GraphQLError(message, { extensions: { code } });
}
