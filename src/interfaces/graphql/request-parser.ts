import type { IncomingMessage } from "node:http";
import type { GraphQLParams, Plugin } from "graphql-yoga";
import { HopgateError } from "../../model/errors/error.js";
import type { Limits } from "../../model/limits/declarations.js";
import { refusal } from "./errors.js";
import { parseExactJson } from "./exact-json.js";
import { checkJsonSize } from "./json-size.js";
import { takenBody } from "./taken-body.js";

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/**
 * Takes the place of Yoga's parsers. They accept form posts, which any web page can send, and they round 64-bit
 * integers.
 */
export function useJsonRequests(limits: Limits): Plugin<object, { readonly req: IncomingMessage }> {
  return {
    onRequestParse({ request, url, serverContext, setRequestParser }): void {
      if (request.method === "GET") setRequestParser(() => fromQueryString(url.searchParams));
      if (request.method === "POST") setRequestParser(() => fromBody(serverContext.req, limits));
    },
  };
}

/** Throws unless the body has this media type. */
export function checkMediaType(request: IncomingMessage, expected: string): void {
  if (request.headers["content-type"]?.split(";", 1)[0]?.trim().toLowerCase() === expected) return;
  throw refusal(415, "BAD_REQUEST", `The body must have the content type ${expected}.`);
}

function fromQueryString(search: URLSearchParams): GraphQLParams {
  const json = (name: string): Record<string, unknown> | undefined => {
    const text = search.get(name);
    return text && text !== "null" ? parseObject(`"${name}"`, () => text) : undefined;
  };
  return {
    query: search.get("query") ?? undefined,
    operationName: search.get("operationName") || undefined,
    variables: json("variables"),
    extensions: json("extensions"),
  };
}

async function fromBody(request: IncomingMessage, limits: Limits): Promise<GraphQLParams> {
  const maxBytes = limits.maxBodyBytes;
  checkMediaType(request, "application/json");
  const body = request.readableEnded ? takenBody(request) : await readBody(request, maxBytes);
  if (body.length > maxBytes) throw tooLarge(maxBytes);
  return parseObject("The body", () => {
    const text = UTF8.decode(body);
    checkJsonSize(text, limits);
    return text;
  });
}

function parseObject(what: string, decode: () => string): Record<string, unknown> {
  let parsed: unknown;
  try {
    parsed = parseExactJson(decode());
  } catch (error) {
    if (error instanceof HopgateError) throw refusal(413, error.code, error.message);
    throw refusal(400, "BAD_REQUEST", `${what} is not valid JSON in UTF-8.`);
  }
  if (isJsonObject(parsed)) return parsed;
  throw refusal(400, "BAD_REQUEST", `${what} must be a JSON object.`);
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The rest of a body that is too large is read and dropped, so that the client gets to see the refusal. */
function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      chunks.push(chunk);
      if (size <= maxBytes) return;
      request.off("data", onData);
      reject(tooLarge(maxBytes));
    };
    request.on("data", onData);
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", () => reject(refusal(400, "BAD_REQUEST", "The body was cut short.")));
  });
}

function tooLarge(maxBytes: number): Error {
  return refusal(413, "LIMIT_EXCEEDED", `The body is larger than the limit of ${maxBytes} bytes (--max-body).`);
}
