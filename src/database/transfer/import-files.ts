import { checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { didYouMean } from "../../model/errors/unknown-name.js";
import { ELEMENT_KINDS } from "../../model/values/element.js";
import type { Principal } from "../access/principal.js";
import { mergedDefinitions } from "../declarations/definitions.js";
import { isTexts } from "../declarations/unchecked.js";
import { BadRowFile } from "./bad-row-file.js";
import { BadRows } from "./bad-rows.js";
import {
  type Batch,
  type Coverage,
  DATE_ORDERS,
  type Declaration,
  IMPORT_MODES,
  type ImportMode,
  type ImportSummary,
  type Load,
  type LoadReport,
  type LoadSettings,
} from "./batch.js";
import { checkChoice } from "./choice.js";
import { READ_FORMATS } from "./file-names.js";
import { type Caller, load } from "./load/load.js";
import { openArgument, openInput } from "./read/files.js";
import { Inputs, type Progress, textInput } from "./read/input.js";
import { checkSkippedRows } from "./read/odd-rows.js";
import type { Outline } from "./read/outline.js";
import { indexOfName } from "./read/roles.js";
import { settle } from "./read/settle.js";
import { DECIMAL_MARKS, type Reading, type ReadOptions, type Source } from "./read/source.js";
import { Survey } from "./read/survey.js";
import type { Store } from "./store.js";

/** Each option is the flag of `hopgate import` with its name. */
export interface ImportRequest extends ReadOptions {
  readonly graph: string;
  /** Files that say by themselves whether they hold nodes, edges or both. */
  readonly files?: readonly string[];
  readonly nodes?: readonly string[];
  readonly edges?: readonly string[];
  /** The URL of a Postgres database, whose tables are read. */
  readonly from?: string;
  readonly tables?: readonly string[];
  /** With `from`: whether `NOT NULL`, primary and unique keys become constraints. */
  readonly constraints?: boolean;
  /** With `from`: whether columns of JSON objects become records, and not text. */
  readonly jsonRecords?: boolean;
  readonly mode?: ImportMode;
  readonly dryRun?: boolean;
  /** Whether a graph that has to be created is an open one. */
  readonly open?: boolean;
  readonly createNodes?: boolean;
  /** The file in which to set bad rows aside. Without it, the first one ends the import. */
  readonly badRows?: string;
  /** Whose privileges are checked. Without it, none are. */
  readonly principal?: Principal;
  /** Aborting it cancels the import, which then leaves nothing behind. */
  readonly signal?: AbortSignal;
  /** Receives the choices that were made about the input, such as why a column is text. */
  readonly notify?: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}

const LISTS = [
  "files",
  "nodes",
  "edges",
  "tables",
  "columns",
  "id",
  "source",
  "target",
  "labelColumn",
  "ignore",
  "null",
  "ends",
  "skipRow",
] as const;

/** Loads files or tables into a graph, creating it and the schemas and properties that it lacks. */
export function importFiles(store: Store, request: ImportRequest): Promise<ImportSummary> {
  const { graph, principal, signal = new AbortController().signal } = request;
  return runImport({ ...request, signal }, (source) => load(store, { graph, principal, signal }, source));
}

/** Loads the contents of files that need no options. */
export async function importTexts(store: Store, caller: Caller, texts: readonly string[]): Promise<ImportSummary> {
  const reading: Reading = { options: {}, badRows: new BadRows(), notify: ignore };
  const opened = await Promise.all(texts.map((text) => openInput(textInput(caller.graph, text), {}, reading)));
  const sources = await settle(opened.flat(), reading);
  return load(store, caller, { ...prepare(sources, {}), onBadRow: ignore });
}

async function ignore(): Promise<void> {}

/** Reads what the request names, and hands it to `deliver`, which loads it here or through a gateway. */
export async function runImport(
  request: ImportRequest & { readonly signal: AbortSignal },
  deliver: (load: Load) => Promise<LoadReport>,
): Promise<ImportSummary> {
  checkRequest(request);
  const { files = [], nodes = [], edges = [], signal } = request;
  const notify = eachOnce(request.notify ?? ignore);
  const inputs = new Inputs(signal, request.onProgress);
  const file =
    request.badRows === undefined ? undefined : await BadRowFile.open(request.badRows, [...files, ...nodes, ...edges]);
  const reading: Reading = {
    options: request,
    badRows: new BadRows(file?.add),
    merges: (request.mode ?? "insert") !== "insert",
    notify,
  };
  const sources: Source[] = [];
  try {
    const opened: (Outline | Source)[] = [];
    for (const [kind, names] of [
      ["node", nodes],
      ["edge", edges],
      [undefined, files],
    ] as const) {
      for (const name of names) opened.push(...(await openArgument(name, kind, inputs, reading)));
    }
    checkSkippedRows(request.skipRow ?? [], inputs.names);
    sources.push(...(await settle(opened, reading)));
    if (request.from !== undefined) {
      const { openPostgresSource } = await import("./postgres/source.js");
      sources.push(await openPostgresSource(request.from, { ...request, notify }));
    }
    const { notes = [], ...summary } = await deliver({ ...prepare(sources, request), onBadRow: file?.add ?? ignore });
    for (const note of notes) notify(note);
    return { ...summary, badRows: summary.badRows + reading.badRows.count };
  } finally {
    await Promise.all([inputs.close(), file?.close(), ...sources.map((source) => source.close?.())]);
  }
}

function checkRequest(request: ImportRequest): void {
  const { files = [], nodes = [], edges = [], from } = request;
  checkName("graph", request.graph);
  checkChoice("mode", request.mode, IMPORT_MODES);
  checkChoice("format", request.format, READ_FORMATS);
  checkChoice("decimal", request.decimal, Object.keys(DECIMAL_MARKS));
  checkChoice("dateOrder", request.dateOrder, DATE_ORDERS);
  const notList = LISTS.find((option) => !isTexts(request[option] ?? []));
  if (notList) throw new HopgateError("INVALID_VALUE", `The option ${notList} must be an array of strings.`);
  if (from !== undefined) return;
  const { tables, constraints, jsonRecords } = request;
  const [flag] = Object.entries({ tables, constraints, "json-records": jsonRecords }).find(([, given]) => given) ?? [];
  if (flag) throw new HopgateError("INVALID_VALUE", `--${flag} needs --from.`);
  if (files.length + nodes.length + edges.length === 0) {
    throw new HopgateError("INVALID_VALUE", "Name what to load in files, nodes, edges or from.");
  }
}

/** Readers come upon the same thing in batch after batch. */
function eachOnce(notify: (message: string) => void): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) notify(message);
    given.add(message);
  };
}

function prepare(sources: readonly Source[], request: Omit<ImportRequest, "graph">): Omit<Load, "onBadRow"> {
  checkNamedColumns(sources, request);
  Survey.relate(sources.flatMap(({ surveys }) => surveys));
  const declarations = sources.flatMap(({ declaration }) => declaration ?? []);
  const makesOwnNodes = sources.every(({ isEdgeList }) => isEdgeList) ? "ifEmpty" : "never";
  const settings: LoadSettings = {
    open: request.open === true || declarations.some(({ open }) => open),
    description: declarations[0]?.description,
    schemas: declarations.flatMap(({ schemas }) => schemas),
    definitions: mergedDefinitions(declarations.flatMap(({ definitions }) => definitions ?? [])),
    covers: sources.flatMap(({ covers, declaration }) => covers ?? coverageOf(declaration)),
    origin: sources.find(({ origin }) => origin)?.origin,
    mode: request.mode ?? "insert",
    dryRun: request.dryRun === true,
    setAside: request.badRows !== undefined,
    createNodes: request.createNodes ? "always" : makesOwnNodes,
  };
  return { settings, batches: nodesThenEdges(sources) };
}

/** An export of a typed graph has all the elements of each schema that it lists. */
function coverageOf(declaration: Declaration | undefined): Coverage[] {
  return declaration?.open === false ? declaration.schemas.map(({ kind, name }) => ({ kind, label: name })) : [];
}

async function* nodesThenEdges(sources: readonly Source[]): AsyncGenerator<Batch> {
  for (const kind of ELEMENT_KINDS) for (const source of sources) yield* source.batches(kind);
}

/** A flag that names a column which no file has is a slip, and would otherwise do nothing. */
function checkNamedColumns(sources: readonly Source[], options: ReadOptions): void {
  const titles = sources.flatMap((source) => source.titles);
  const { id, source, target, labelColumn, ignore, types = {} } = options;
  const flags = { id, source, target, "label-column": labelColumn, ignore, type: Object.keys(types) };
  for (const [flag, names = []] of Object.entries(flags)) {
    const name = names.find((each) => indexOfName(titles, [each]) < 0);
    if (name === undefined) continue;
    throw new HopgateError(
      "UNKNOWN_NAME",
      `--${flag} names the column "${name}", which no file has.${didYouMean(name, titles)}`,
    );
  }
}
