import { pipeline } from "node:stream/promises";
import { unknownName } from "../../../model/errors/unknown-name.js";
import { readJob } from "../schema/catalog-access.js";
import type { Route } from "./route.js";

export function jobFileUrl(jobId: string, name: string): string {
  return `/jobs/${encodeURIComponent(jobId)}/files/${encodeURIComponent(name)}`;
}

/** A file holds users' text, so it is only ever a download: a browser must not show it as a page of this origin. */
export const jobFileRoute: Route = {
  path: /^\/jobs\/([^/]+)\/files\/([^/]+)$/,
  methods: ["GET"],
  async handle({ response, context, parameters: [jobId = "", name = ""] }) {
    const names = (await readJob(context, jobId)).files.map((each) => each.name);
    if (!names.includes(name)) throw unknownName(`file of job ${jobId}`, name, names);
    const file = await context.database.jobs.openFile(jobId, name, context.signal);
    response.writeHead(200, {
      "content-type": "application/octet-stream",
      "content-length": file.bytes,
      "content-disposition": `attachment; filename*=UTF-8''${encodeHeaderValue(name)}`,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    });
    await pipeline(file.content, response);
  },
};

/** RFC 8187 allows fewer characters than a URL does. */
function encodeHeaderValue(text: string): string {
  return encodeURIComponent(text).replace(/['()*]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}
