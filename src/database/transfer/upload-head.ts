/** The first line of an upload. The console shares this file, so it needs nothing of Node. */
import { HopgateError } from "../../model/errors/error.js";

const MAX_FILES = 1000;
const MAX_NAME_BYTES = 255;
const MAX_PATH_BYTES = 700;

const isText = (value: unknown): boolean => typeof value === "string" && value !== "";
const FORMS = {
  flag: (value: unknown) => typeof value === "boolean",
  text: isText,
  count: (value: unknown) => Number.isSafeInteger(value) && Number(value) >= 0,
  list: (value: unknown) => Array.isArray(value) && value.every((item) => typeof item === "string"),
  pairs: (value: unknown) => value instanceof Object && !Array.isArray(value) && Object.values(value).every(isText),
};

/** The options of an import that an upload may set. None of them names a file or a database of the gateway's. */
export const UPLOAD_OPTIONS = {
  mode: "text",
  dryRun: "flag",
  open: "flag",
  createNodes: "flag",
  id: "list",
  source: "list",
  target: "list",
  labelColumn: "list",
  ignore: "list",
  idSpaces: "flag",
  foreignKeys: "flag",
  ends: "list",
  skipRow: "list",
  types: "pairs",
  format: "text",
  encoding: "text",
  delimiter: "text",
  quotes: "flag",
  skipLines: "count",
  columns: "list",
  null: "list",
  decimal: "text",
  dateOrder: "text",
} as const satisfies Record<string, keyof typeof FORMS>;

export interface UploadedFile {
  /** With slashes if it came in a folder, which is then imported as a whole. */
  readonly name: string;
  /** In bytes. */
  readonly size: number;
  /** What it holds, if the user has said. */
  readonly kind?: "node" | "edge";
  /** For the rows that have none of their own. */
  readonly label?: string;
}

export interface UploadHead {
  readonly files: readonly UploadedFile[];
  /** Only those of {@link UPLOAD_OPTIONS}. The import checks their values. */
  readonly options?: object;
  /** Whether bad rows are sent back, and the rest loaded. */
  readonly setAside?: boolean;
}

export function parseUploadHead(line: string): UploadHead {
  let head: Partial<UploadHead> | null;
  try {
    head = JSON.parse(line);
  } catch {
    head = null;
  }
  const { files, options = {}, setAside } = head ?? {};
  if (!Array.isArray(files) || !(options instanceof Object)) throw refuse("The body is not an upload of the console.");
  if (files.length === 0 || files.length > MAX_FILES) throw refuse(`An upload has 1 to ${MAX_FILES} files.`);
  const names = new Set<string>();
  for (const file of files) {
    checkFile(file ?? {});
    if (names.has(file.name.toLowerCase())) throw refuse(`Two of the files are named "${file.name}".`);
    names.add(file.name.toLowerCase());
  }
  for (const name of names) {
    const folder = name
      .split("/")
      .map((_, depth, parts) => parts.slice(0, depth).join("/"))
      .find((path) => names.has(path));
    if (folder) throw refuse(`"${folder}" is the name of both a file and a folder.`);
  }
  for (const [name, value] of Object.entries(options)) {
    const form = Object.hasOwn(UPLOAD_OPTIONS, name) && UPLOAD_OPTIONS[name as keyof typeof UPLOAD_OPTIONS];
    if (!form) throw refuse(`An upload has no option "${name}".`);
    if (!FORMS[form](value)) throw refuse(`The option ${name} cannot be ${JSON.stringify(value)}.`);
  }
  return { files, options, setAside: setAside === true };
}

function checkFile({ name, size, kind, label }: Partial<UploadedFile>): void {
  const bytesOf = (text: string): number => new TextEncoder().encode(text).length;
  const isPlain = (part: string): boolean => !/^\.{0,2}$|[\\\p{Cc}]/u.test(part) && bytesOf(part) <= MAX_NAME_BYTES;
  if (typeof name !== "string" || bytesOf(name) > MAX_PATH_BYTES || !name.split("/").every(isPlain)) {
    throw refuse(`${JSON.stringify(name)} is not the name of a file.`);
  }
  if (!FORMS.count(size) || ![undefined, "node", "edge"].includes(kind)) throw refuse(`${name} is not described well.`);
  if (label !== undefined && (!isText(label) || /[=/]/.test(label))) {
    throw refuse(`The label of ${name} must be text without = or /.`);
  }
}

function refuse(message: string): HopgateError {
  return new HopgateError("INVALID_VALUE", message);
}
