/** What every command that goes through a gateway shares: its address, and the words for not reaching it. */
import { type ClientRequest, request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { type ErrorCode, HopgateError } from "../../model/errors/error.js";

/** Failures to connect at all. */
const BEFORE_SENDING = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EPROTO|CERT/;

export interface Remote {
  /** The gateway's URL, with or without `/graphql`. */
  readonly url: string;
  readonly token?: string;
  readonly signal: AbortSignal;
}

/** An entry of `errors`, in GraphQL's answers and in those of the other paths. */
export interface ReportedError {
  readonly message: string;
  readonly extensions?: { readonly code?: ErrorCode; readonly line?: number; readonly column?: number };
}

/** Not `fetch`, which gives up on an answer that takes five minutes to begin. */
export function requestTo(remote: Remote, method: string, path: string, given: Record<string, string>): ClientRequest {
  const { token, signal } = remote;
  const url = URL.canParse(remote.url) ? new URL(remote.url) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:") {
    throw new HopgateError("INVALID_VALUE", "A gateway's URL looks like http://127.0.0.1:4000/graphql.");
  }
  if (token && !/^[!-~]+$/.test(token)) throw new HopgateError("INVALID_VALUE", "A token has no blanks or accents.");
  url.pathname = `${url.pathname.replace(/(\/graphql)?\/*$/, "")}/${path}`;
  const headers = { ...given, ...(token ? { authorization: `Bearer ${token}` } : {}) };
  // A kept connection could be closed by the gateway just as it is reused, which would leave a write in doubt.
  const options = { method, headers, signal, agent: false };
  // A failure is taken from the answer.
  return (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options).on("error", () => undefined);
}

export function errorOf({ message, extensions = {} }: ReportedError): HopgateError {
  const { code = "INTERNAL_SERVER_ERROR", line, column } = extensions;
  return new HopgateError(code, message, line && column ? { line, column } : undefined);
}

export function notAGateway({ url }: Remote, status: number | undefined): HopgateError {
  const message = `${new URL(url).origin} answered with status ${status}, and not as a Hopgate gateway does. Check --url.`;
  return new HopgateError("STORAGE_UNAVAILABLE", message);
}

/** The code of a failure of the network, such as `ECONNRESET`. */
export function networkCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && !(error instanceof HopgateError) ? String(error.code) : undefined;
}

/** `doubt` is what to say of a request that writes, if the gateway may have received all of it. */
export function unreachable({ url }: Remote, request: ClientRequest, reason: string, doubt?: string): HopgateError {
  const failed = `The connection to the gateway at ${new URL(url).origin} failed (${reason})`;
  const wasSent = request.writableFinished && !BEFORE_SENDING.test(reason);
  if (doubt !== undefined && wasSent) return new HopgateError("COMMIT_UNKNOWN", `${failed} ${doubt}`);
  const message = `${failed}, and nothing was changed. Check --url, and that it is running.`;
  return new HopgateError("STORAGE_UNAVAILABLE", message);
}
