/** Where a command finds the graphs: in a store that it opens, or behind a gateway. */
import { type Command, Option } from "commander";
import type { Database } from "../../database/engine/database.js";
import type { OpenOptions } from "../../database/engine/open.js";
import { openAdapter } from "../../database/engine/open-adapter.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { DEFAULT_STORAGE } from "../../storage/adapter/urls.js";
import { openOutsideAdapter } from "./adapter-module.js";
import { UsageError } from "./failure.js";

export interface StorageFlags {
  readonly storage: string;
  readonly adapter?: string;
}

export interface TargetFlags extends StorageFlags {
  readonly url?: string;
  readonly token?: string;
}

export function withStorageOptions(command: Command): Command {
  const storage = new Option("--storage <url>", "postgres://…, embedded:DIR, memory:, or what --adapter takes");
  const adapter = new Option("--adapter <module>", "a storage adapter from outside: a file or an installed package");
  return command
    .addOption(storage.env("HOPGATE_STORAGE").default(DEFAULT_STORAGE))
    .addOption(adapter.env("HOPGATE_ADAPTER"))
    .hook("preAction", () => {
      const flags = command.opts<TargetFlags>();
      const lacksStorage = flags.url === undefined && command.getOptionValueSource("storage") === "default";
      if (flags.adapter && lacksStorage) throw new UsageError("--adapter needs --storage, which says what to open.");
    });
}

export function withTargetOptions(command: Command): Command {
  return withStorageOptions(command)
    .option("--url <gateway>", "go through a running gateway, and not straight to storage")
    .addOption(new Option("--token <token>", "the login token for the gateway").env("HOPGATE_TOKEN"))
    .hook("preAction", () => {
      const isGiven = (name: string): boolean => command.getOptionValueSource(name) === "cli";
      const local = ["storage", "adapter", "timeout"].find(isGiven);
      if (isGiven("url") && local) throw new UsageError(`Give either --${local} or --url, not both.`);
      if (isGiven("token") && !isGiven("url")) throw new UsageError("--token is for a gateway. Give --url too.");
    });
}

export async function openDatabase({ storage, adapter }: StorageFlags, options: OpenOptions = {}): Promise<Database> {
  const { open } = await import("../../database/engine/open.js");
  return open(adapter ? await openOutsideAdapter(adapter, storage) : storage, { ...options, notify: console.error });
}

/** For a command that runs no statement. */
export async function openStorage(flags: StorageFlags): Promise<StorageAdapter> {
  const { storage, adapter } = flags;
  warnOfMemory(flags);
  return adapter ? openOutsideAdapter(adapter, storage) : openAdapter(storage, { notify: console.error });
}

function warnOfMemory({ storage, adapter }: StorageFlags): void {
  if (storage !== "memory:" || adapter) return;
  console.error("A store in memory ends with this command. To reach a gateway's memory, use --url.");
}

export async function withStorage<T>(
  flags: StorageFlags,
  use: (database: Database) => Promise<T>,
  options?: OpenOptions,
): Promise<T> {
  warnOfMemory(flags);
  const database = await openDatabase(flags, options);
  try {
    return await use(database);
  } finally {
    await database.close();
  }
}
