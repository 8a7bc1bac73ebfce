import { randomBytes } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Exchange, Route } from "./route.js";

export const consoleRoute: Route = {
  path: /^\/$/,
  methods: ["GET", "HEAD"],
  public: true,
  handle: async (exchange) => sendPage(exchange, "console", "Hopgate"),
};

/** What a browser gets when it opens an endpoint. */
export const graphiqlRoute: Route = {
  path: /^\/graphql(?:\/[^/]+)?\/?$/,
  methods: ["GET"],
  public: true,
  accepts: ({ method, headers }) =>
    method === "GET" && !headers.upgrade && (headers.accept?.includes("text/html") ?? false),
  handle: async (exchange) => sendPage(exchange, "graphiql", "GraphiQL · Hopgate"),
};

/** A page holds no data and nothing from the request. Its script builds it, and logs in if it has to. */
function sendPage({ request, response }: Exchange, bundle: string, title: string): void {
  const nonce = randomBytes(16).toString("base64");
  const assets = `${pathToRoot(request)}assets`;
  response.writeHead(200, {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": contentPolicy(nonce),
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
  });
  // Cytoscape would add a style element with no nonce, unless the page has one with this id.
  response.end(`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="${assets}/icon.svg">
    <link rel="stylesheet" href="${assets}/${bundle}.css" id="__________cytoscape_stylesheet">
    <script type="module" src="${assets}/${bundle}.js" nonce="${nonce}"></script>
  </head>
  <body><noscript>This page needs JavaScript.</noscript></body>
</html>
`);
}

/** Links are relative, so that they hold behind a proxy that adds a prefix. */
function pathToRoot({ url = "/" }: IncomingMessage): string {
  const [path = ""] = url.split("?", 1);
  return "../".repeat(path.split("/").length - 2);
}

/** The nonce is for the styles that the editors add. GraphiQL's stylesheet has its fonts and images inline. */
function contentPolicy(nonce: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "connect-src 'self'",
    "img-src 'self' data:",
    "font-src 'self' data:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}
