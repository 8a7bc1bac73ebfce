import type { IncomingMessage } from "node:http";
import type { GraphQLSchema } from "graphql";
import { createYoga, type Plugin, type YogaServerInstance } from "graphql-yoga";
import type { Context } from "./context.js";
import { useDocumentLimits } from "./document-limits.js";
import { DOCUMENT_CACHES, useBoundedParser } from "./documents.js";
import { toClientError } from "./errors.js";
import type { GatewaySettings } from "./options.js";
import { useRedaction } from "./redaction.js";
import { useJsonRequests } from "./request-parser.js";
import { useSubscriptionGuard } from "./subscription-guard.js";
import { useVerbatimLists } from "./verbatim.js";

/** Runs the operations of one schema, for HTTP and for WebSocket. */
export type Endpoint = YogaServerInstance<Context & { readonly req: IncomingMessage }, object>;

export interface EndpointDefinition {
  readonly path: string;
  readonly schema: GraphQLSchema;
  readonly plugins?: readonly Plugin[];
}

export function createEndpoint(
  { path, schema, plugins = [] }: EndpointDefinition,
  settings: GatewaySettings,
): Endpoint {
  return createYoga({
    schema,
    graphqlEndpoint: path,
    maskedErrors: { maskError: (error) => toClientError(error, settings.onFault) },
    parserAndValidationCache: DOCUMENT_CACHES,
    plugins: [
      useRoutedPath(path),
      useJsonRequests(settings.limits),
      useBoundedParser(settings.limits),
      useDocumentLimits(),
      useVerbatimLists(),
      useSubscriptionGuard(settings),
      useRedaction(),
      ...plugins,
    ],
    // The gateway does these itself, for every route.
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maxRequestBodySize: false,
  });
}

/** The gateway has routed the request already. Yoga would do it again by Express's URL, which still has its prefix. */
function useRoutedPath(path: string): Plugin {
  return {
    onRequest({ url }): void {
      if (url.pathname !== path) url.pathname = path;
    },
  };
}
