import type { StorageAdapter } from "hopgate/adapter";
import { openMemory } from "../../adapters/memory/index.js";
import type { DatabaseOptions } from "../../src/database/engine/database.js";
import { freshNamespace, postgresUrl } from "./postgres.js";

export interface Store {
  readonly name: string;
  /** Opens a fresh, empty store. The caller closes it. */
  open(): Promise<StorageAdapter>;
  readonly options?: DatabaseOptions;
}

async function openFreshPostgres(pushdown: boolean) {
  const { openPostgres } = await import("../../adapters/postgres/index.js");
  return openPostgres(postgresUrl(), { pushdown, namespace: freshNamespace() });
}

export const STORES: readonly Store[] = [
  { name: "memory", open: async () => openMemory() },
  { name: "postgres", open: () => openFreshPostgres(true) },
  { name: "postgres without pushdown", open: () => openFreshPostgres(false) },
];

/** Every read waits for the snapshot, and runs in compiled loops as far as they go. */
export const ON_SNAPSHOT: Store = {
  name: "the snapshot",
  open: async () => openMemory(),
  options: { snapshot: "always" },
};
