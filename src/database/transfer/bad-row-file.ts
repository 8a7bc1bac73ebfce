import { type FileHandle, open, stat } from "node:fs/promises";
import { HopgateError } from "../../model/errors/error.js";
import type { BadRowSink } from "./batch.js";
import { fileFailure } from "./file-failure.js";

const BUFFER_LENGTH = 64 * 1024;

/** The file of `--bad-rows`. */
export class BadRowFile {
  #buffer = "";
  #written: Promise<void> = Promise.resolve();

  private constructor(
    private readonly path: string,
    private readonly handle: FileHandle,
  ) {}

  static async open(path: string, inputs: readonly string[]): Promise<BadRowFile> {
    const paths = inputs.flatMap((input) => [input, ...input.split(/[=,]/)]);
    const [own, ...others] = await Promise.all([path, ...paths].map((name) => stat(name).catch(() => undefined)));
    if (own?.isFile() && others.some((other) => other?.ino === own.ino && other.dev === own.dev)) {
      throw new HopgateError("INVALID_VALUE", `${path} is being imported, so it cannot take the bad rows too.`);
    }
    return new BadRowFile(
      path,
      await open(path, "w").catch((error) => Promise.reject(fileFailure("write", path, error))),
    );
  }

  readonly add: BadRowSink = async (line) => {
    this.#buffer += `${line}\n`;
    if (this.#buffer.length >= BUFFER_LENGTH) await this.#flush();
  };

  close(): Promise<void> {
    return this.#flush().finally(() => this.handle.close());
  }

  /** Rows come from the reader and from a gateway at once, so writes take turns. */
  #flush(): Promise<void> {
    const text = this.#buffer;
    this.#buffer = "";
    this.#written = this.#written.then(() =>
      this.handle.writeFile(text).catch((error) => Promise.reject(fileFailure("write", this.path, error))),
    );
    return this.#written;
  }
}
