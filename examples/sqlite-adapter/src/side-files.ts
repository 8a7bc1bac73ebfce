/** The two files that stand beside the store: `FILE.lock` and `FILE.key`. */
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { Cipher, HopgateError } from "hopgate/adapter";

/**
 * Keeps other processes out, and returns how to let them in. This adapter has no change log, so a gateway's snapshot
 * would not learn of their writes. The lock is SQLite's own, which ends with the process however that ends.
 */
export function claim(file: string): () => void {
  let lock: Sqlite.Database | undefined;
  try {
    const held = new Sqlite(`${file}.lock`, { timeout: 0 });
    lock = held;
    held.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => held.close();
  } catch (error) {
    lock?.close();
    if (error instanceof Sqlite.SqliteError && error.code === "SQLITE_BUSY") {
      throw new HopgateError("IN_USE", `${file} is open elsewhere. If a gateway has it, go through that with --url.`);
    }
    throw new HopgateError("STORAGE_UNAVAILABLE", `Cannot open ${file}: ${(error as Error).message}.`);
  }
}

/** The key of encrypted properties is kept apart, so that a copy of the store alone does not give them away. */
export function cipherOf(file: string): Cipher {
  const keyFile = `${file}.key`;
  if (!existsSync(keyFile)) writeFileSync(keyFile, randomBytes(Cipher.KEY_BYTES), { mode: 0o600, flush: true });
  return new Cipher(readFileSync(keyFile));
}
