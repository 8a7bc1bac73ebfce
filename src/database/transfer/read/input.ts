import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { fileFailure } from "../file-failure.js";

/** Readers make a batch of each chunk. The rows of a small one are gone before the garbage collector has to move them. */
const CHUNK_BYTES = 24 * 1024;
/** Each read of a file waits for another thread, so they are larger. */
const READ_BYTES = 16 * CHUNK_BYTES;
const GZIP_MAGIC = 0x1f8b;

export interface Progress {
  readonly action: "Examining" | "Loading";
  readonly name: string;
  /** From 0 to 1. */
  readonly fraction: number;
}

/** Bytes that can be read any number of times. A reading with an action is reported as progress. */
export interface Input {
  readonly name: string;
  /** Of a file that can be read at any place, which a gzipped one cannot. */
  readonly path?: string;
  bytes(action?: Progress["action"]): AsyncIterable<Buffer>;
  /** For a reader that does not go through `bytes`. It throws if the import was cancelled. */
  report?(action: Progress["action"] | undefined, fraction: number): void;
}

export function textInput(name: string, text: string): Input {
  return { name, bytes: () => Readable.from([Buffer.from(text)]) };
}

/** Opens files, gzipped or not. A pipe can be read only once, so it is first copied to a temporary file. */
export class Inputs {
  /** Of all that were opened. */
  readonly names: string[] = [];
  readonly #directories: string[] = [];

  constructor(
    private readonly signal: AbortSignal,
    private readonly onProgress?: (progress: Progress) => void,
  ) {}

  async open(file: string): Promise<Input> {
    const name = file === "-" ? "stdin" : file;
    try {
      const path = file !== "-" && (await stat(file)).isFile() ? file : await this.#spool(file);
      const { size, isGzipped } = await inspect(path);
      this.names.push(name);
      return {
        name,
        path: isGzipped ? undefined : path,
        bytes: (action) => this.#read({ name, path, size, isGzipped }, action),
        report: (action, fraction) => this.#report(action, name, fraction),
      };
    } catch (error) {
      this.signal.throwIfAborted();
      throw fileFailure("read", name, error);
    }
  }

  async close(): Promise<void> {
    for (const directory of this.#directories) await rm(directory, { recursive: true, force: true });
  }

  #report(action: Progress["action"] | undefined, name: string, fraction: number): void {
    this.signal.throwIfAborted();
    if (action) this.onProgress?.({ action, name, fraction });
  }

  async #spool(file: string): Promise<string> {
    const directory = await mkdtemp(join(tmpdir(), "hopgate-import-"));
    this.#directories.push(directory);
    const path = join(directory, "input");
    const source = file === "-" ? process.stdin : createReadStream(file);
    await pipeline(source, createWriteStream(path), { signal: this.signal });
    return path;
  }

  async *#read({ name, path, size, isGzipped }: OpenFile, action?: Progress["action"]): AsyncGenerator<Buffer> {
    const file = createReadStream(path, { highWaterMark: READ_BYTES });
    const stream = isGzipped ? file.pipe(createGunzip({ chunkSize: CHUNK_BYTES })) : file;
    file.on("error", (error) => stream.destroy(error));
    try {
      for await (const chunk of stream) {
        this.#report(action, name, Math.min(file.bytesRead / size, 1));
        for (let start = 0; start < chunk.length; start += CHUNK_BYTES)
          yield chunk.subarray(start, start + CHUNK_BYTES);
      }
    } catch (error) {
      this.signal.throwIfAborted();
      throw fileFailure("read", name, error);
    } finally {
      file.destroy();
    }
  }
}

interface OpenFile {
  readonly name: string;
  readonly path: string;
  readonly size: number;
  readonly isGzipped: boolean;
}

async function inspect(path: string): Promise<Pick<OpenFile, "size" | "isGzipped">> {
  const handle = await open(path);
  try {
    const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0);
    return { size: (await handle.stat()).size, isGzipped: buffer.readUInt16BE() === GZIP_MAGIC };
  } finally {
    await handle.close();
  }
}
