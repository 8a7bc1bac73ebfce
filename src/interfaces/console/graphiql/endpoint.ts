import { refreshGraphs } from "../api/graphs.js";
import { type Answer, answersTo, gatewayUrl, type Operation } from "../api/transport.js";

/** The endpoint that served this page. */
export const endpoint = new URL(location.pathname.replace(/\/$/, ""), location.href);
/** The same, from the gateway's root. */
export const endpointPath = endpoint.pathname.slice(gatewayUrl("").pathname.length - 1);

/** Each answer to an operation, which is sent with the session's token unless `headers` have one of their own. */
export async function* answersOfEndpoint<Data>(
  operation: Operation,
  options: Parameters<typeof answersTo>[2],
): AsyncGenerator<Answer<Data>> {
  for await (const answer of answersTo<Data>(endpoint, operation, options)) {
    // It may be about a password or a token that the user has typed. A request of our own tells if the session has ended.
    if (answer.errors?.some(({ extensions }) => extensions?.code === "UNAUTHENTICATED")) void refreshGraphs();
    yield answer;
  }
}
