import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import type { Route } from "./route.js";

const TYPES: Readonly<Record<string, string>> = {
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  txt: "text/plain; charset=utf-8",
  svg: "image/svg+xml",
  woff2: "font/woff2",
};

/** The bundles of the console and GraphiQL. The pattern admits no path but a plain file name. */
export const assetsRoute: Route = {
  path: new RegExp(`^/assets/([\\w-]{1,100})\\.(${Object.keys(TYPES).join("|")})$`),
  methods: ["GET", "HEAD"],
  public: true,
  async handle({ request, response, parameters: [name = "", extension = ""] }) {
    const content = await readAsset(`${name}.${extension}`);
    const etag = `"${createHash("sha1").update(content).digest("base64url")}"`;
    const headers = { etag, "cache-control": "no-cache", "x-content-type-options": "nosniff" };
    if (request.headers["if-none-match"]?.includes(etag)) response.writeHead(304, headers).end();
    else response.writeHead(200, { ...headers, "content-type": TYPES[extension] }).end(content);
  },
};

async function readAsset(file: string): Promise<Buffer> {
  // Going by the package's root finds the bundles from the sources as well as from `dist/`.
  const root = dirname(createRequire(import.meta.url).resolve("hopgate/package.json"));
  try {
    return await readFile(join(root, "dist", "console", file));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    throw new HopgateError(
      "UNKNOWN_NAME",
      `The console has no file "${file}". In a checkout, "npm run build" makes it.`,
    );
  }
}
