import { UPLOAD_OPTIONS } from "../../../database/transfer/upload-head.js";
import type { Picked, Upload } from "../api/upload.js";

type Option = keyof typeof UPLOAD_OPTIONS;

/** What the form holds. */
export interface ImportSettings {
  readonly graph: string;
  readonly files: readonly Picked[];
  readonly mode: string;
  readonly open: boolean;
  readonly createNodes: boolean;
  readonly setAside: boolean;
  /** Flags of `hopgate import`, as they would be typed after it. The importer's advice names them. */
  readonly flags: string;
}

const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+|["']/g;
const DELIMITERS: Readonly<Record<string, string>> = { tab: "\t", "\\t": "\t", space: " " };

const NEGATIONS: Readonly<Record<string, Option>> = { "--no-quotes": "quotes", "--no-id-spaces": "idSpaces" };

const flagOf = (option: string): string =>
  `--${option
    .replace(/^types$/, "type")
    .replace(/[A-Z]/g, "-$&")
    .toLowerCase()}`;
const OPTIONS_BY_FLAG = new Map([
  ...(Object.keys(UPLOAD_OPTIONS) as Option[])
    .filter((option) => option !== "dryRun" && option !== "quotes")
    .map((option) => [flagOf(option), option] as const),
  ...Object.entries(NEGATIONS),
]);

/** Throws if the flags cannot be read. */
export function uploadOf({ graph, files, setAside, flags, ...options }: ImportSettings, dryRun: boolean): Upload {
  if (graph.trim() === "") throw new Error("Name the graph to import into.");
  return { graph: graph.trim(), files, setAside, options: { ...options, ...optionsOf(flags), dryRun } };
}

function optionsOf(flags: string): Partial<Record<Option, unknown>> {
  const words = (flags.match(WORD) ?? []).flatMap((word) => {
    if (word === '"' || word === "'") throw new Error("A quote in the flags is never closed.");
    const parts = /^(--[\w-]+)=(.*)$/s.exec(word)?.slice(1) ?? [word];
    return parts.map((part) => part.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
  });
  const options: Partial<Record<Option, unknown>> = {};
  for (let flag = words.shift(); flag !== undefined; flag = words.shift()) {
    const option = OPTIONS_BY_FLAG.get(flag);
    if (!option) throw new Error(`${flag} is not a flag here. These are: ${[...OPTIONS_BY_FLAG.keys()].join(" ")}`);
    if (UPLOAD_OPTIONS[option] === "flag") {
      options[option] = !flag.startsWith("--no-");
      continue;
    }
    const text = words.shift();
    if (text === undefined) throw new Error(`${flag} needs a value.`);
    options[option] = optionValue(option, text, options[option]);
  }
  return options;
}

/** `earlier` is what the flag has given so far, if it is repeated. */
function optionValue(option: Option, text: string, earlier: unknown): unknown {
  if (option === "columns") return text.split(",");
  if (option === "delimiter") return DELIMITERS[text.toLowerCase()] ?? text;
  const form = UPLOAD_OPTIONS[option];
  if (form === "list") return [earlier ?? [], text].flat();
  if (form === "count") return /^\d+$/.test(text) ? Number(text) : text;
  if (form !== "pairs") return text;
  const [, name, value] = /^(.+)[=:]([^=:]+)$/s.exec(text) ?? [];
  if (name === undefined) throw new Error(`Write ${flagOf(option)} as in ${flagOf(option)} zip=string.`);
  return { ...(earlier ?? {}), [name]: value };
}
