/** Loads the storage adapter that `--adapter` names. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { OpenAdapter, StorageAdapter } from "../../storage/adapter/contract.js";
import { UsageError } from "./failure.js";

const MANIFEST = "hopgate/package.json";

export async function openOutsideAdapter(name: string, storage: string): Promise<StorageAdapter> {
  const file = resolvedFrom(resolve("package.json"), existsSync(name) ? resolve(name) : name);
  if (file) checkSameHopgate(name, file);
  // A package with only an `import` entry is beyond `require.resolve`, and is found beside Hopgate's own.
  const module: { default?: OpenAdapter } = await import(file ? pathToFileURL(file).href : name).catch((error) => {
    if (!/^ERR_(MODULE_NOT_FOUND|UNSUPPORTED|UNKNOWN_FILE|INVALID_MODULE)/.test(error?.code)) throw error;
    throw new UsageError(`Cannot load the adapter ${name}: ${error.message}`);
  });
  const adapter = typeof module.default === "function" ? await module.default(storage) : undefined;
  if (typeof adapter?.begin === "function" && typeof adapter.close === "function") return adapter;
  throw new UsageError(`The default export of ${name} must be a function that returns a storage adapter.`);
}

function resolvedFrom(parent: string, name: string): string | undefined {
  try {
    return createRequire(parent).resolve(name);
  } catch {
    return undefined;
  }
}

/** Values and errors are told apart by their classes, so those of a second copy would be misread. */
function checkSameHopgate(name: string, file: string): void {
  const theirs = resolvedFrom(file, MANIFEST);
  if (theirs === undefined || theirs === resolvedFrom(import.meta.url, MANIFEST)) return;
  throw new UsageError(`${name} imports another copy of Hopgate (${theirs}). Run that one, as with npx hopgate.`);
}
