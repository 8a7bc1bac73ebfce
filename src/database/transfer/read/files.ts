/** Where what the user named meets the reader of its format. */
import { existsSync } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import { MANIFEST_FILE, parseDeclaration } from "../declaration.js";
import { fileFailure } from "../file-failure.js";
import { formatOfName, nameParts } from "../file-names.js";
import type { Input, Inputs } from "./input.js";
import { openJsonLines } from "./json-lines.js";
import { isNetworkxEdgeList, openNetworkxEdgeList } from "./networkx.js";
import type { Outline } from "./outline.js";
import type { Intent, Reading, Source } from "./source.js";
import { openTable } from "./table.js";
import { findLayout } from "./table-layout.js";
import { firstBytes, TextFile } from "./text-file.js";

type Opened = readonly (Outline | Source)[];

/** Its mark, and the first byte of a page or of the footer. */
const PARQUET_START = "PAR1\x15";
/** Of a folder, only these are read: it may hold a README too. */
const DATA_EXTENSIONS = ["csv", "tsv", "jsonl", "ndjson", "json", "graphml", "parquet", "edges", "edgelist"];

export async function openInput(input: Input, intent: Intent, reading: Reading): Promise<Opened> {
  const { options, notify } = reading;
  const isParquet = (await firstBytes(input, PARQUET_START.length)).toString("latin1").startsWith(PARQUET_START);
  if ((options.format ?? (isParquet ? "parquet" : nameParts(input.name).extension)) === "parquet") {
    return [await (await import("./parquet.js")).openParquet(input, intent, reading)];
  }
  const file = await TextFile.open(input, options.encoding, notify);
  const byContent = /^\s*(?:\{|\[\s*\{)/.test(file.start) ? "json" : /^\s*</.test(file.start) ? "graphml" : "csv";
  const format = options.format ?? formatOfName(file.name) ?? byContent;
  if (format === "graphml") return [await (await import("./graphml.js")).openGraphml(file, intent, reading)];
  if (format !== "csv") {
    const { isJsonDocument, openJsonDocument } = await import("./json-document.js");
    return [await (isJsonDocument(file) ? openJsonDocument : openJsonLines)(file, intent, reading)];
  }
  if (isNetworkxEdgeList(file, intent, options)) return [await openNetworkxEdgeList(file, intent, reading)];
  return openTable(file, intent, reading);
}

/** Opens a file, a directory, `Label=FILE`, or Neo4j's `HEADER,FILE,FILE`. */
export async function openArgument(
  argument: string,
  kind: ElementKind | undefined,
  inputs: Inputs,
  reading: Reading,
): Promise<Opened> {
  const [, label, path = argument] = existsSync(argument) ? [] : (/^([^=/]+)=(.+)$/s.exec(argument) ?? []);
  const [first = path, ...parts] = existsSync(path) ? [path] : path.split(",");
  if (parts.length > 0 && existsSync(first)) return openParts(first, parts, { kind, label }, inputs, reading);
  const isDirectory = (await stat(path).catch(() => undefined))?.isDirectory();
  if (!isDirectory) return openInput(await inputs.open(path), { kind, label }, reading);
  if (existsSync(join(path, MANIFEST_FILE))) return openExport(path, inputs, reading);
  return openAll(await dataFilesIn(path, reading), { kind, label }, inputs, reading);
}

async function openAll(paths: readonly string[], intent: Intent, inputs: Inputs, reading: Reading): Promise<Opened> {
  const opened: Opened[] = [];
  for (const path of paths) opened.push(await openInput(await inputs.open(path), intent, reading));
  return opened.flat();
}

/** At any depth, and without what is hidden. */
async function dataFilesIn(directory: string, { notify }: Reading): Promise<string[]> {
  const entries = await readdir(directory, { recursive: true }).catch((error) =>
    Promise.reject(fileFailure("read", directory, error)),
  );
  const files: string[] = [];
  const others: string[] = [];
  for (const entry of entries.filter((name) => !/(?:^|[\\/])(?:\.|_SUCCESS$|__MACOSX)/.test(name)).sort()) {
    if ((await stat(join(directory, entry)).catch(() => undefined))?.isDirectory()) continue;
    if (DATA_EXTENSIONS.includes(nameParts(entry).extension)) files.push(join(directory, entry));
    else others.push(entry);
  }
  if (files.length === 0) {
    const message = `${directory} is a directory with no file that ends in ${DATA_EXTENSIONS.join(", ")}. Name the files in it.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  const more = others.length > 1 ? ` and ${others.length - 1} more` : "";
  if (others.length > 0) notify(`${directory}: files of no known format are left out: ${others[0]}${more}.`);
  return files;
}

async function openParts(
  headerPath: string,
  paths: readonly string[],
  intent: Intent,
  inputs: Inputs,
  reading: Reading,
): Promise<Opened> {
  const header = await TextFile.open(await inputs.open(headerPath), reading.options.encoding, reading.notify);
  if (/[\r\n]/.test(header.start.trim())) {
    const message = `${headerPath} must hold only a header, to stand before a comma. Put spaces between whole files.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  const { titles, dialect } = findLayout(header, intent, reading);
  const options = { ...reading.options, delimiter: dialect.delimiter, format: "csv" as const };
  return openAll(paths, { ...intent, titles }, inputs, { ...reading, options });
}

async function openExport(directory: string, inputs: Inputs, reading: Reading): Promise<Opened> {
  const path = join(directory, MANIFEST_FILE);
  const text = await readFile(path, "utf8").catch((error) => Promise.reject(fileFailure("read", path, error)));
  const { files = [], ...declaration } = parseDeclaration(text);
  const manifest: Source = { declaration, titles: [], isEdgeList: false, surveys: [], batches: async function* () {} };
  const paths = files.map((file) => join(directory, basename(file)));
  return [manifest, ...(await openAll(paths, {}, inputs, reading))];
}
