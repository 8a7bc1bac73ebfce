import type { UploadedFile, UploadHead } from "../../../database/transfer/upload-head.js";
import { CancellableRequest } from "./cancellable.js";
import { failureOf } from "./client.js";
import { unreachable } from "./failure.js";
import { authorizedFetch, gatewayUrl } from "./transport.js";

/** A file, or a folder, with what the user has said of it. */
export interface Picked extends Pick<UploadedFile, "kind" | "label"> {
  readonly name: string;
  /** By their paths. */
  readonly files: ReadonlyMap<string, File>;
}

export interface Upload extends Omit<UploadHead, "files"> {
  readonly graph: string;
  readonly files: readonly Picked[];
}

export interface ImportedSchema {
  readonly kind: "node" | "edge";
  readonly labels: readonly string[];
  readonly count: number;
  /** The type of each. */
  readonly properties: Readonly<Record<string, string>>;
}

export interface ImportOutcome {
  readonly summary: {
    readonly nodes: number;
    readonly edges: number;
    readonly updated?: number;
    readonly merged?: number;
    readonly deleted?: { readonly nodes: number; readonly edges: number };
    readonly badRows: number;
    readonly schemas: readonly ImportedSchema[];
  };
  /** What was guessed about the files. */
  readonly notes: readonly string[];
  /** The rows that were set aside, as JSON Lines. */
  readonly badRows?: string;
}

export function sendUpload({ graph, files: picked, ...settings }: Upload): CancellableRequest<ImportOutcome> {
  const files = picked.flatMap((each) => [...each.files.values()]);
  const described = picked.flatMap(({ files, kind, label }) =>
    Array.from(files, ([name, { size }]) => ({ name, size, kind, label })),
  );
  const head: UploadHead = { ...settings, files: described };
  // The browser reads the files from the disk as it sends them.
  const body = new Blob([`${JSON.stringify(head)}\n`, ...files]);
  return new CancellableRequest(async (requestId) => {
    await Promise.all(files.map(checkReadable));
    const url = gatewayUrl(`import/${encodeURIComponent(graph)}/files?requestId=${requestId}`);
    const answer = await authorizedFetch(url, {
      method: "POST",
      headers: { "content-type": "application/octet-stream" },
      body,
    })
      .then((response) => response.json())
      .catch(() => Promise.reject(unreachable()));
    if (answer.errors) throw failureOf(answer);
    return answer;
  });
}

/** A request with such a file would fail as if the gateway were away. */
async function checkReadable(file: File): Promise<void> {
  try {
    await file.slice(0, 1).arrayBuffer();
  } catch {
    throw new Error(`${file.name} cannot be read. If it has changed since it was chosen, add it again.`);
  }
}
