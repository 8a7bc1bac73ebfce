/** Where what the user named meets the reader of its format. */
import { existsSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import { MANIFEST_FILE, parseDeclaration } from "../declaration.js";
import { fileFailure } from "../file-failure.js";
import { type Format, formatOfName } from "../file-names.js";
import { openGraphml } from "./graphml.js";
import type { Input, Inputs } from "./input.js";
import { openJsonLines } from "./json-lines.js";
import type { Intent, Reading, Source } from "./source.js";
import { openTable } from "./table.js";
import { findLayout } from "./table-layout.js";
import { TextFile } from "./text-file.js";

const READERS: Readonly<Record<Format, (file: TextFile, intent: Intent, reading: Reading) => Promise<Source>>> = {
  csv: openTable,
  jsonl: openJsonLines,
  graphml: openGraphml,
};

export async function openInput(input: Input, intent: Intent, reading: Reading): Promise<Source> {
  const file = await TextFile.open(input, reading.options.encoding, reading.notify);
  const byContent = { "{": "jsonl", "<": "graphml" }[file.start.trimStart().charAt(0)] as Format | undefined;
  return READERS[reading.options.format ?? formatOfName(file.name) ?? byContent ?? "csv"](file, intent, reading);
}

/** Opens a file, the directory of an export, `Label=FILE`, or Neo4j's `HEADER,FILE,FILE`. */
export async function openArgument(
  argument: string,
  kind: ElementKind | undefined,
  inputs: Inputs,
  reading: Reading,
): Promise<Source[]> {
  const [, label, path = argument] = existsSync(argument) ? [] : (/^([^=/]+)=(.+)$/s.exec(argument) ?? []);
  const [first = path, ...parts] = existsSync(path) ? [path] : path.split(",");
  if (parts.length > 0 && existsSync(first)) return openParts(first, parts, { kind, label }, inputs, reading);
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return openExport(path, inputs, reading);
  return [await openInput(await inputs.open(path), { kind, label }, reading)];
}

async function openParts(
  headerPath: string,
  paths: readonly string[],
  intent: Intent,
  inputs: Inputs,
  reading: Reading,
): Promise<Source[]> {
  const header = await TextFile.open(await inputs.open(headerPath), reading.options.encoding, reading.notify);
  if (/[\r\n]/.test(header.start.trim())) {
    const message = `${headerPath} must hold only a header, to stand before a comma. Put spaces between whole files.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  const { titles, dialect } = findLayout(header, intent, reading);
  const options = { ...reading.options, delimiter: dialect.delimiter, format: "csv" as const };
  const sources: Source[] = [];
  for (const path of paths)
    sources.push(await openInput(await inputs.open(path), { ...intent, titles }, { ...reading, options }));
  return sources;
}

async function openExport(directory: string, inputs: Inputs, reading: Reading): Promise<Source[]> {
  const path = join(directory, MANIFEST_FILE);
  if (!existsSync(path)) {
    throw new HopgateError(
      "INVALID_VALUE",
      `${directory} is a directory, and not one that an export made. Name the files in it.`,
    );
  }
  const text = await readFile(path, "utf8").catch((error) => Promise.reject(fileFailure("read", path, error)));
  const { files = [], ...declaration } = parseDeclaration(text);
  const sources: Source[] = [
    { declaration, titles: [], isEdgeList: false, surveys: [], batches: async function* () {} },
  ];
  for (const file of files)
    sources.push(await openInput(await inputs.open(join(directory, basename(file))), {}, reading));
  return sources;
}
