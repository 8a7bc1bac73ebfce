import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { mayHoldPassword } from "../../../database/access/secrets.js";

export const HISTORY_SIZE = 1000;
const OWNER_ONLY = { mode: 0o600 };

/** Past entries, one to a line. Each is appended as it is made, so shells that run side by side lose none. */
export class History {
  /** The newest first. */
  readonly entries: string[] = [];

  constructor(
    private file: string | undefined,
    private readonly notify: (message: string) => void,
  ) {
    this.#withFile((path) => {
      appendFileSync(path, "", OWNER_ONLY);
      const lines = readFileSync(path, "utf8").split("\n").filter(Boolean);
      const kept = lines.slice(-HISTORY_SIZE);
      if (lines.length > 2 * HISTORY_SIZE) writeFileSync(path, `${kept.join("\n")}\n`);
      this.entries.push(...kept.reverse());
    });
  }

  add(line: string): void {
    if (mayHoldPassword(line) || line === this.entries[0]) return;
    this.entries.unshift(line);
    this.#withFile((path) => appendFileSync(path, `${line}\n`, OWNER_ONLY));
  }

  #withFile(use: (path: string) => void): void {
    try {
      if (this.file !== undefined) use(this.file);
    } catch (error) {
      this.notify(`The history cannot be kept in ${this.file} (${(error as NodeJS.ErrnoException).code}).`);
      this.file = undefined;
    }
  }
}
