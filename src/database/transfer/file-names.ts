import { basename, dirname } from "node:path";

export const FORMATS = ["csv", "jsonl", "graphml"] as const;
export type Format = (typeof FORMATS)[number];
/** These can be read and not written. */
export const READ_FORMATS = [...FORMATS, "json", "parquet"] as const;
export type ReadFormat = (typeof READ_FORMATS)[number];

const FORMATS_BY_EXTENSION: ReadonlyMap<string, Format> = new Map([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["jsonl", "jsonl"],
  ["ndjson", "jsonl"],
  ["json", "jsonl"],
  ["graphml", "graphml"],
  ["xml", "graphml"],
]);

/** Spark and Hadoop write a table as a folder of such files, so the folder has its name. */
const SPARK_PART = /^part-(?:[mr]-)?\d{5}/;

/** The name without its directory, `.gz` and extension, and that extension in lower case. */
export function nameParts(path: string): { readonly stem: string; readonly extension: string } {
  const [, stem = "", extension = ""] = /^(.*?)(?:\.(\w+))?$/s.exec(basename(path).replace(/\.gz$/i, "")) ?? [];
  const folder = basename(dirname(path));
  return { stem: SPARK_PART.test(stem) && /^[^.]/.test(folder) ? folder : stem, extension: extension.toLowerCase() };
}

export function formatOfName(path: string): Format | undefined {
  return FORMATS_BY_EXTENSION.get(nameParts(path).extension);
}
