import { HopgateError } from "../../model/errors/error.js";
import type { Principal } from "../access/principal.js";
import type { Batch, Snapshot } from "./batch.js";
import { checkChoice } from "./choice.js";
import { fileFailure } from "./file-failure.js";
import { FORMATS, type Format, formatOfName, nameParts } from "./file-names.js";
import type { Store } from "./store.js";
import { csvFilesOf } from "./write/csv.js";
import { graphmlOf } from "./write/graphml.js";
import { jsonLinesOf } from "./write/json-lines.js";
import { writeDirectoryOf, writeFileOf } from "./write/output.js";
import { withSnapshot } from "./write/snapshot.js";

/** Each option is the flag of `hopgate export` with its name. */
export interface ExportRequest {
  readonly graph: string;
  /** A file, `-` for standard output, or for CSV a directory. */
  readonly out: string;
  /** By default that of the extension of `out`, CSV if it has none, and JSON Lines for standard output. */
  readonly format?: Format;
  readonly force?: boolean;
  /** Whose privileges are checked. Without it, none are. */
  readonly principal?: Principal;
  readonly signal?: AbortSignal;
  /** Is told of definitions that the export lacks. */
  readonly notify?: (message: string) => void;
}

export interface ExportSummary {
  readonly nodes: number;
  readonly edges: number;
}

/** Writes a graph, as of one moment, in a form from which an import makes the same graph. */
export async function exportGraph(store: Store, request: ExportRequest): Promise<ExportSummary> {
  const { graph, principal, signal = new AbortController().signal } = request;
  return withSnapshot(store, { graph, principal, signal }, snapshotWriter(request));
}

/** Checks the request, and gives the function that carries it out on a snapshot from anywhere. */
export function snapshotWriter(request: ExportRequest): (snapshot: Snapshot) => Promise<ExportSummary> {
  const { out, force = false } = request;
  const format = formatOf(request);
  return async ({ declaration, batches }) => {
    for (const what of declaration.definitions?.omitted ?? []) request.notify?.(`The export is without ${what}.`);
    const counts = { node: 0, edge: 0 };
    async function* counted(): AsyncGenerator<Batch> {
      for await (const batch of batches) {
        counts[batch.kind] += batch.rows.length;
        yield batch;
      }
    }
    const snapshot = { declaration, batches: counted() };
    try {
      if (format === "csv") await writeDirectoryOf(out, csvFilesOf(snapshot), force);
      else await writeFileOf(out, format === "jsonl" ? jsonLinesOf(snapshot) : graphmlOf(snapshot), force);
    } catch (error) {
      throw fileFailure("write", out, error);
    }
    return { nodes: counts.node, edges: counts.edge };
  };
}

function formatOf({ out, format: given }: ExportRequest): Format {
  checkChoice("format", given, FORMATS);
  const named = formatOfName(out);
  const isDirectory = out.endsWith("/") || nameParts(out).extension === "";
  const format = given ?? (out === "-" ? "jsonl" : (named ?? (isDirectory ? "csv" : undefined)));
  if (!format) throw new HopgateError("INVALID_VALUE", `The name ${out} does not tell the format. Give --format.`);
  if (format === "csv" && (out === "-" || named !== undefined || /\.gz$/i.test(out))) {
    throw new HopgateError("INVALID_VALUE", "CSV takes a file for each schema, so --out must name a directory.");
  }
  return format;
}
