import { basename } from "node:path";

export const FORMATS = ["csv", "jsonl", "graphml"] as const;
export type Format = (typeof FORMATS)[number];

const FORMATS_BY_EXTENSION: ReadonlyMap<string, Format> = new Map([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["jsonl", "jsonl"],
  ["ndjson", "jsonl"],
  ["json", "jsonl"],
  ["graphml", "graphml"],
  ["xml", "graphml"],
]);

/** The name without its directory, `.gz` and extension, and that extension in lower case. */
export function nameParts(path: string): { readonly stem: string; readonly extension: string } {
  const [, stem = "", extension = ""] = /^(.*?)(?:\.(\w+))?$/s.exec(basename(path).replace(/\.gz$/i, "")) ?? [];
  return { stem, extension: extension.toLowerCase() };
}

export function formatOfName(path: string): Format | undefined {
  return FORMATS_BY_EXTENSION.get(nameParts(path).extension);
}
