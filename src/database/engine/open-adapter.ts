/** The one place where a storage URL becomes an adapter. Adapters are loaded on demand, so an unused one costs nothing. */
import { HopgateError } from "../../model/errors/error.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { DEFAULT_STORAGE, isEmbedded } from "../../storage/adapter/urls.js";
import type { OpenOptions } from "./open.js";

export function isPostgres(storage: string | StorageAdapter): boolean {
  return typeof storage === "string" && /^postgres(ql)?:\/\//.test(storage);
}

export async function openAdapter(url: string, options: OpenOptions): Promise<StorageAdapter> {
  if (url === "memory:") return (await import("../../../adapters/memory/index.js")).openMemory();
  if (isPostgres(url)) return openPostgres(url, options);
  if (isEmbedded(url)) return openEmbedded(url, options);
  // The URL is not quoted, because it may hold a password.
  throw new HopgateError(
    "INVALID_VALUE",
    "The storage must be postgres://…, embedded:DIR or memory: (with the colon).",
  );
}

async function openPostgres(url: string, { readStorage, maxReplicaLagMs }: OpenOptions = {}): Promise<StorageAdapter> {
  return (await import("../../../adapters/postgres/index.js")).openPostgres(url, {
    replica: readStorage,
    maxReplicaLagMs,
  });
}

async function openEmbedded(url: string, { notify }: OpenOptions): Promise<StorageAdapter> {
  const { startEmbedded } = await import("../../../adapters/postgres/embedded/index.js");
  const server = await startEmbedded(url.slice("embedded:".length), { mayRelocate: url === DEFAULT_STORAGE, notify });
  try {
    const adapter = await openPostgres(server.url);
    const disconnect = adapter.close.bind(adapter);
    adapter.close = () => disconnect().finally(server.release);
    return adapter;
  } catch (error) {
    await server.release();
    throw error;
  }
}
