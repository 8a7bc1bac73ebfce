import { EventSourceParserStream } from "eventsource-parser/stream";
import { useSession } from "../state/session.js";
import { Failure, type GraphqlError, unreachable } from "./failure.js";

/** Parsing more than this at once would stall the page. */
const MAX_ANSWER_MEBIBYTES = 48;

/** JSON that is sent as it was typed. Parsing and printing it again would round its 64-bit integers. */
export class JsonText {
  constructor(readonly text: string) {}
}

export interface Operation {
  readonly query: string;
  readonly operationName?: string | null;
  readonly variables?: object | JsonText;
}

export interface Answer<Data> {
  readonly data?: Data | null;
  readonly errors?: readonly GraphqlError[];
}

/** `path` is relative to the gateway, which may itself be under a prefix. The scripts are served from its `assets/`. */
export function gatewayUrl(path: string): URL {
  return new URL(`../${path.replace(/^\//, "")}`, import.meta.url);
}

/** A request with the session's token, unless it brings credentials of its own. */
export function authorizedFetch(url: URL, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  const { login } = useSession.getState();
  if (login && !headers.has("authorization")) headers.set("authorization", `Bearer ${login.token}`);
  return fetch(url, { ...init, headers });
}

/** The one answer to a query or mutation, or each answer to a subscription. */
export async function* answersTo<Data>(
  url: URL,
  operation: Operation,
  { signal, headers }: { readonly signal?: AbortSignal; readonly headers?: Readonly<Record<string, string>> },
): AsyncGenerator<Answer<Data>> {
  try {
    const response = await authorizedFetch(url, {
      method: "POST",
      headers: { ...headers, "content-type": "application/json", accept: "application/json, text/event-stream" },
      body: serialize(operation),
      signal,
    });
    const type = response.headers.get("content-type") ?? "";
    if (response.body && type.includes("event-stream")) yield* readEvents(response.body);
    else if (response.body && type.includes("json")) yield JSON.parse(await readText(response.body));
    else throw new Failure("UNREACHABLE", `The gateway did not answer: the HTTP status is ${response.status}.`);
  } catch (error) {
    if (error instanceof Failure || signal?.aborted) throw error;
    throw unreachable();
  }
}

function serialize({ query, operationName, variables = {} }: Operation): string {
  const members = Object.entries(variables)
    .filter(([, value]) => value !== undefined)
    .map(
      ([name, value]) => `${JSON.stringify(name)}:${value instanceof JsonText ? value.text : JSON.stringify(value)}`,
    );
  const json = variables instanceof JsonText ? variables.text : `{${members.join(",")}}`;
  return `${JSON.stringify({ query, operationName }).slice(0, -1)},"variables":${json}}`;
}

async function* readEvents<Data>(body: ReadableStream<BufferSource>): AsyncGenerator<Answer<Data>> {
  const events = body.pipeThrough(new TextDecoderStream()).pipeThrough(new EventSourceParserStream()).getReader();
  try {
    for (let next = await events.read(); !next.done; next = await events.read()) {
      if (next.value.event === "complete") return;
      yield JSON.parse(next.value.data);
    }
    throw new Failure("UNREACHABLE", "The connection broke before the stream had ended.");
  } finally {
    // Closing the connection is what stops the statement. One that has failed is closed already.
    await events.cancel().catch(() => undefined);
  }
}

async function readText(body: ReadableStream<BufferSource>): Promise<string> {
  const chunks = body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let next = await chunks.read(); !next.done; next = await chunks.read()) {
    text += next.value;
    if (text.length <= MAX_ANSWER_MEBIBYTES * 2 ** 20) continue;
    await chunks.cancel();
    throw new Failure(
      "TOO_LARGE",
      `The statement ran, but its result is over ${MAX_ANSWER_MEBIBYTES} MiB. Add a LIMIT, or use Stream to see its first rows.`,
    );
  }
  return text;
}
