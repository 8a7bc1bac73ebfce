/** GraphQL operations on a running gateway. */
import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { stringify } from "lossless-json";
import { uncheckedJson } from "../../../database/declarations/unchecked.js";
import {
  errorOf,
  networkCodeOf,
  notAGateway,
  type Remote,
  type ReportedError,
  requestTo,
  unreachable,
} from "../../../database/transfer/gateway-request.js";
import { linesOf } from "../../../database/transfer/wire.js";

const EVENTS = "text/event-stream";
const IN_DOUBT = "after the statements were sent. Check whether they took effect.";

export interface Operation {
  readonly query: string;
  readonly variables?: object;
  /** Of the endpoint, from the gateway's root. The default is `graphql`. */
  readonly path?: string;
  /** Whether a connection that breaks leaves a change in doubt. */
  readonly mayWrite?: boolean;
}

/** The data of a query or a mutation. The first of its errors is thrown. */
export async function ask<Data>(remote: Remote, operation: Operation): Promise<Data> {
  for await (const data of answersTo<Data>(remote, operation, "application/json")) return data;
  throw notAGateway(remote, 200);
}

export function subscribe<Data>(remote: Remote, operation: Operation): AsyncGenerator<Data> {
  return answersTo(remote, operation, EVENTS);
}

async function* answersTo<Data>(remote: Remote, operation: Operation, accept: string): AsyncGenerator<Data> {
  const { query, variables, path = "graphql", mayWrite } = operation;
  const request = requestTo(remote, "POST", path, { "content-type": "application/json", accept });
  try {
    const [response] = (await once(request.end(stringify({ query, variables })), "response")) as [IncomingMessage];
    const isStream = response.headers["content-type"]?.startsWith(EVENTS);
    for await (const line of linesOf(response)) {
      if (isStream && line === "event: complete") return;
      if (isStream && !line.startsWith("data: ")) continue;
      const answer = uncheckedJson(isStream ? line.slice("data: ".length) : line);
      const { data, errors } = (answer ?? {}) as { data?: Data; errors?: readonly ReportedError[] };
      if (typeof errors?.[0]?.message === "string") throw errorOf(errors[0]);
      if (!data) break;
      yield data;
    }
    throw isStream ? unreachable(remote, request, "cut short") : notAGateway(remote, response.statusCode);
  } catch (error) {
    remote.signal.throwIfAborted();
    const code = networkCodeOf(error);
    throw code ? unreachable(remote, request, code, mayWrite ? IN_DOUBT : undefined) : error;
  } finally {
    request.destroy();
  }
}
