/** An export is written under a temporary name and then renamed, so that one that fails leaves nothing half done. */
import { randomBytes } from "node:crypto";
import { createWriteStream } from "node:fs";
import { appendFile, mkdir, mkdtemp, readdir, realpath, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { HopgateError } from "../../../model/errors/error.js";

export async function writeFileOf(path: string, pieces: AsyncIterable<string>, force: boolean): Promise<void> {
  if (path === "-") return pipeline(pieces, process.stdout, { end: false });
  const existing = await stat(path).catch(() => undefined);
  // A pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) return pipeline(pieces, createWriteStream(path));
  if (existing && !force) throw new HopgateError("ALREADY_EXISTS", `${path} exists. --force replaces it.`);
  const target = existing ? await realpath(path) : path;
  const temporary = `${target}.${randomBytes(4).toString("hex")}.partial`;
  try {
    const file = createWriteStream(temporary, { flags: "wx", mode: existing?.mode });
    await (/\.gz$/i.test(path) ? pipeline(pieces, createGzip(), file) : pipeline(pieces, file));
    await rename(temporary, target);
  } finally {
    await rm(temporary, { force: true });
  }
}

export async function writeDirectoryOf(
  path: string,
  pieces: AsyncIterable<{ readonly file: string; readonly text: string }>,
  force: boolean,
): Promise<void> {
  const created = await mkdir(path, { recursive: true });
  if (!force && (await readdir(path)).length > 0) {
    throw new HopgateError("ALREADY_EXISTS", `The directory ${path} is not empty. --force writes into it.`);
  }
  const temporary = await mkdtemp(join(path, ".partial-"));
  try {
    const files = new Set<string>();
    for await (const { file, text } of pieces) {
      files.add(file);
      await appendFile(join(temporary, file), text);
    }
    for (const file of files) await rename(join(temporary, file), join(path, file));
  } catch (error) {
    if (created !== undefined) await rm(path, { recursive: true, force: true });
    throw error;
  } finally {
    await rm(temporary, { recursive: true, force: true });
  }
}
