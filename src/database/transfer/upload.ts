/** What the console sends to have files imported: a line of JSON that describes them, and then their bytes. */
import { mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, sep } from "node:path";
import { HopgateError } from "../../model/errors/error.js";
import { describeLimit } from "../../model/limits/declarations.js";
import { transact } from "../../storage/adapter/transact.js";
import { rightsOf } from "../access/resolve.js";
import { uncheckedJson } from "../declarations/unchecked.js";
import type { Database } from "../engine/database.js";
import type { ImportSummary } from "./batch.js";
import { isDeclaration, MANIFEST_FILE } from "./declaration.js";
import { type ImportRequest, importFiles } from "./import-files.js";
import type { Caller } from "./load/load.js";
import { parseUploadHead, type UploadedFile, type UploadHead } from "./upload-head.js";

const MAX_HEAD_BYTES = 2 ** 20;
const MAX_MANIFEST_BYTES = 2 ** 24;
const NEWLINE = 0x0a;

export interface UploadOutcome {
  readonly summary: ImportSummary;
  /** The rows that were set aside, as JSON Lines. */
  readonly badRows?: string;
}

/** Keeps the files in a temporary directory while they are imported. No message names that directory. */
export async function importUpload(
  database: Database,
  caller: Caller,
  body: AsyncIterable<Buffer>,
  notify: (message: string) => void,
): Promise<UploadOutcome> {
  await admit(database, caller);
  const reader = new BodyReader(body[Symbol.asyncIterator]());
  const head = parseUploadHead(await reader.line());
  checkSize(head, database);
  const home = await mkdtemp(join(tmpdir(), "hopgate-upload-"));
  // A label may be taken from the name of a file's directory, unless that is hidden.
  const [directory, badRows] = [join(home, ".files"), head.setAside ? join(home, "bad-rows.jsonl") : undefined];
  const local = (text: string): string =>
    text.replaceAll(JSON.stringify(directory + sep).slice(1, -1), "").replaceAll(directory + sep, "");
  try {
    for (const { name, size } of head.files) {
      const path = join(directory, name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, reader.bytes(size), { flag: "wx", signal: caller.signal });
    }
    const request = { ...head.options, ...(await argumentsFor(head.files, directory)), ...caller, badRows };
    const summary = await importFiles(database, { ...request, notify: (message) => notify(local(message)) });
    return { summary, badRows: badRows && summary.badRows > 0 ? local(await readFile(badRows, "utf8")) : undefined };
  } catch (error) {
    throw error instanceof HopgateError ? new HopgateError(error.code, local(error.message)) : error;
  } finally {
    await rm(home, { recursive: true, force: true });
  }
}

/** Nothing is put on the disk for a caller who could import in no mode. */
function admit({ adapter }: Pick<Database, "adapter">, { graph, principal, signal }: Caller): Promise<void> {
  return transact(adapter, { access: "read" }, signal, async ({ catalog }) => {
    const rights = rightsOf(catalog, principal);
    if (!rights.hasOn(graph, "UPSERT")) rights.requireOn(graph, "INSERT");
    rights.requireAllApis();
    rights.requireNoRulesOn(graph, "An import");
  });
}

function checkSize({ files }: UploadHead, { limits }: Pick<Database, "limits">): void {
  if (files.reduce((sum, { size }) => sum + size, 0) <= limits.maxUploadBytes) return;
  const limit = describeLimit(limits, "maxUploadBytes");
  throw new HopgateError("LIMIT_EXCEEDED", `The files are larger than ${limit}. "hopgate import" takes any size.`);
}

async function argumentsFor(
  files: readonly UploadedFile[],
  directory: string,
): Promise<Pick<ImportRequest, "files" | "nodes" | "edges">> {
  if (await isExport(files, directory)) return { files: [directory] };
  const argumentOf = ({ name, label }: UploadedFile): string =>
    `${label ? `${label}=` : ""}${join(directory, name.replace(/\/.*/s, ""))}`;
  const holding = (wanted: UploadedFile["kind"]): string[] => [
    ...new Set(files.filter(({ kind }) => kind === wanted).map(argumentOf)),
  ];
  return { files: holding(undefined), nodes: holding("node"), edges: holding("edge") };
}

/** A file of nodes and edges may have the name of an export's manifest too. */
async function isExport(files: readonly UploadedFile[], directory: string): Promise<boolean> {
  if (!files.some(({ name, size }) => name === MANIFEST_FILE && size <= MAX_MANIFEST_BYTES)) return false;
  return isDeclaration(uncheckedJson(await readFile(join(directory, MANIFEST_FILE), "utf8")));
}

/** Takes a body apart, whatever the chunks that it comes in. */
class BodyReader {
  #rest: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  async line(): Promise<string> {
    while (!this.#rest.includes(NEWLINE) && this.#rest.length <= MAX_HEAD_BYTES) {
      this.#rest = Buffer.concat([this.#rest, await this.#next()]);
    }
    return this.#take(this.#rest.indexOf(NEWLINE) + 1).toString();
  }

  async *bytes(count: number): AsyncGenerator<Buffer> {
    for (let left = count; left > 0; ) {
      if (this.#rest.length === 0) this.#rest = await this.#next();
      const piece = this.#take(left);
      left -= piece.length;
      yield piece;
    }
  }

  #take(most: number): Buffer {
    const taken = this.#rest.subarray(0, most);
    this.#rest = this.#rest.subarray(most);
    return taken;
  }

  async #next(): Promise<Buffer> {
    const { done, value } = await this.chunks.next();
    if (done) throw new HopgateError("INVALID_VALUE", "The upload was cut short, and nothing was kept.");
    return value;
  }
}
