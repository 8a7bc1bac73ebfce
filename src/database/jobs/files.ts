import { HopgateError } from "../../model/errors/error.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { Collection, numericKey } from "./documents.js";
import type { FileContent, JobFile } from "./job.js";

const CHUNK_BYTES = 256 * 1024;
const MAX_NAME_BYTES = 255;

/** Base64 pieces, numbered from 0 across all the files of a job. */
const CHUNKS = new Collection<string>("job-chunks");

/** A file name is only ever a name: nothing that a client's file system would read as a path. */
export function checkFileName(name: string): void {
  const isPath = name === "." || name === ".." || /[/\\\p{Cc}\p{Cs}]/u.test(name);
  if (name !== "" && !isPath && Buffer.byteLength(name) <= MAX_NAME_BYTES) return;
  throw new HopgateError(
    "INVALID_VALUE",
    `${JSON.stringify(name)} is not a file name. It needs 1 to ${MAX_NAME_BYTES} bytes, with no slash or control character.`,
  );
}

/** Stores the files of one running job. */
export class FileWriter {
  readonly files: JobFile[] = [];
  private readonly names = new Set<string>();
  private nextChunk = 0;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly jobId: string,
    private readonly signal: AbortSignal,
  ) {}

  async write(name: string, content: FileContent): Promise<void> {
    checkFileName(name);
    if (this.names.has(name)) throw new HopgateError("ALREADY_EXISTS", `The job already has a file named "${name}".`);
    this.names.add(name);

    const chunks: number[] = [];
    let bytes = 0;
    for await (const chunk of inChunks(content)) {
      const number = this.nextChunk++;
      await transact(this.adapter, { access: "write" }, this.signal, (transaction) =>
        CHUNKS.set(transaction, numericKey(this.jobId, number), chunk.toString("base64"), this.signal),
      );
      chunks.push(number);
      bytes += chunk.length;
    }
    this.files.push({ name, bytes, chunks });
  }
}

async function* inChunks(content: FileContent): AsyncGenerator<Buffer> {
  let pieces: Uint8Array[] = [];
  let size = 0;
  for await (const item of content) {
    const piece = typeof item === "string" ? Buffer.from(item) : item;
    pieces.push(piece);
    size += piece.length;
    if (size < CHUNK_BYTES) continue;

    let rest = Buffer.concat(pieces);
    for (; rest.length >= CHUNK_BYTES; rest = rest.subarray(CHUNK_BYTES)) yield rest.subarray(0, CHUNK_BYTES);
    pieces = [rest];
    size = rest.length;
  }
  if (size > 0) yield Buffer.concat(pieces);
}

/** Each chunk is read in a transaction of its own, so a slow reader holds nothing open. */
export async function* readChunks(
  adapter: StorageAdapter,
  jobId: string,
  file: JobFile,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for (const number of file.chunks) {
    const chunk = await transact(adapter, { access: "read" }, signal, (transaction) =>
      CHUNKS.get(transaction, numericKey(jobId, number), signal),
    );
    if (chunk === undefined) {
      throw new HopgateError("UNKNOWN_NAME", `Job ${jobId} was cleared while its file "${file.name}" was being read.`);
    }
    yield Buffer.from(chunk, "base64");
  }
}

/** It goes by what is stored, because a job that died has no list of its chunks. */
export async function deleteChunks(transaction: Transaction, jobId: string, signal: AbortSignal): Promise<void> {
  for (let number = 0; ; number++) {
    const key = numericKey(jobId, number);
    if ((await CHUNKS.get(transaction, key, signal)) === undefined) return;
    await CHUNKS.delete(transaction, key, signal);
  }
}
