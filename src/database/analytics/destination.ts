import { type FileShape, type PropertyShape, resolve } from "../../algorithms/framework/declaration.js";
import { filesOf } from "../../algorithms/framework/file-format.js";
import type { Configured } from "../../algorithms/framework/settings.js";
import { HopgateError } from "../../model/errors/error.js";
import { readRecord, readText } from "../../model/values/options.js";
import type { PropertyType } from "../../model/values/type.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import { checkFileName } from "../jobs/files.js";
import { requireMode } from "./request.js";

export interface PropertyTarget {
  readonly name: string;
  readonly column: string;
  readonly type: PropertyType;
}

/** Where a writeback puts its results. Its statistics always go to the job. */
export interface Destination {
  readonly files: readonly { readonly name: string; readonly shape: FileShape }[];
  readonly properties: readonly PropertyTarget[];
}

export function readDestination(configured: Configured, given: Value | undefined): Destination {
  const record = readRecord(given, "the writeback", ["file", "db", "stats"]);
  readRecord(record.get("stats"), "stats", []);
  if (record.has("stats") || record.size === 0) requireMode(configured.algorithm, "writeStats");
  const files = record.has("file") ? readFiles(configured, record.get("file")) : [];
  const properties = record.has("db") ? readProperties(configured, record.get("db")) : [];
  for (const targets of [files, properties]) checkDistinct(targets.map(({ name }) => name));
  return { files, properties };
}

function checkDistinct(names: readonly string[]): void {
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw new HopgateError("INVALID_VALUE", `The writeback names "${repeated}" twice.`);
}

function readTargets(given: Value | undefined, what: string, options: readonly string[]): RecordValue {
  const record = readRecord(given, what, options);
  if (record.size > 0) return record;
  throw new HopgateError("INVALID_VALUE", `"${what}" needs one of: ${[...new Set(options)].join(", ")}.`);
}

function readFiles(configured: Configured, given: Value | undefined): Destination["files"] {
  const shapes = filesOf(configured);
  const names = readTargets(given, "file", Object.keys(shapes));
  return Object.entries(shapes)
    .filter(([option]) => names.has(option))
    .map(([option, shape]) => {
      const name = readText(names.get(option), option);
      checkFileName(name);
      return { name, shape };
    });
}

function readProperties({ algorithm, settings }: Configured, given: Value | undefined): PropertyTarget[] {
  requireMode(algorithm, "writeDatabase");
  const shapes = resolve(algorithm.writes ?? [], settings);
  const optionOf = (shape: PropertyShape): string => shape.option ?? "property";
  const names = readTargets(given, "db", shapes.map(optionOf));
  return shapes
    .filter((shape) => names.has(optionOf(shape)))
    .map((shape) => {
      const name = readText(names.get(optionOf(shape)), optionOf(shape));
      return { name: shape.name?.(name) ?? name, column: shape.column, type: shape.type };
    });
}
