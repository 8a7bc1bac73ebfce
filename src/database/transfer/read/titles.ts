/** The ways in which a header names a column: Gremlin's, Neo4j's, Ultipa's, that of an export, and plain words. */
import { HopgateError } from "../../../model/errors/error.js";
import { parseType, toPropertyType } from "../../../model/values/type-name.js";
import { ANY_TYPE, LABELS } from "../batch.js";
import { unguard } from "../formula-guard.js";

export type Style = "gremlin" | "neo4j" | "exported" | "plain";

export interface Title {
  /** A property, or a marker such as `_id`. */
  readonly name: string;
  readonly type?: string;
  /** Its cells hold items with semicolons between them. */
  readonly multiple?: boolean;
  /** In Neo4j's files, the group within which identifiers are unique. */
  readonly space?: string;
  /** The property that keeps an identifier too. */
  readonly alias?: string;
}

export const IGNORED = "_ignored";

const MARKER = /^(.*):(ID|START_ID|END_ID|LABEL|TYPE|IGNORE|_id|_from|_to|_ignore)(?:\(([^)]*)\))?(?:\{.*\})?$/is;
const MARKERS: Readonly<Record<string, string>> = {
  id: "_id",
  start_id: "_from",
  end_id: "_to",
  label: LABELS,
  type: LABELS,
  ignore: IGNORED,
  _ignore: IGNORED,
};
/** Another store's own numbers for its elements mean nothing here. */
const FOREIGN_UUID = /^_(?:from_|to_)?uuid(?::.*)?$/i;

const JAVA_TYPES = { byte: "int32", short: "int32", long: "int64", char: "string" };
/** The names that mean nothing here, or something else. */
const TYPE_NAMES: Readonly<Record<Style, Readonly<Record<string, string>>>> = {
  gremlin: { ...JAVA_TYPES, date: "datetime" },
  neo4j: { ...JAVA_TYPES, float: "double", time: "zoned time", datetime: "zoned datetime", duration: "string" },
  exported: {},
  plain: JAVA_TYPES,
};

/** `name:type`, where `\:` is a colon in the name. */
const NAME_AND_TYPE = /^((?:\\:|[^:])*)(?::(.*))?$/s;
const TYPE_AND_CARDINALITY = /^(.*?)(?:\((single|set)\))?(\[\])?(?:\{.*\})?$/is;

export function styleOf(fields: readonly string[]): Style {
  if (fields.includes(LABELS) && fields.every((field) => /^_(?:id|from|to|labels)$|:/.test(field))) return "exported";
  if (fields.some((field) => field.startsWith("~"))) return "gremlin";
  return fields.some((field) => /:(?:ID|START_ID|END_ID)\b/i.test(field)) ? "neo4j" : "plain";
}

/** The type is not checked yet. */
export function readTitle(field: string, style: Style): Title {
  if (style === "exported") {
    const [, name = field, type] = /^(.*):(.*)$/s.exec(unguard(field)) ?? [];
    return { name, type };
  }
  const text = field.trim().normalize();
  if (FOREIGN_UUID.test(text)) return { name: IGNORED };
  const [, alias, marker, space] = MARKER.exec(text) ?? [];
  if (marker && (style === "neo4j" || marker.startsWith("_"))) {
    const name = MARKERS[marker.toLowerCase()] ?? marker.toLowerCase();
    return { name, space, alias: name === "_id" && alias && alias !== "_id" ? alias : undefined };
  }
  const [, escapedName = "", declared] = NAME_AND_TYPE.exec(text) ?? [];
  const name = escapedName.replaceAll("\\:", ":").trim();
  if (declared === undefined) return { name, type: style === "plain" ? undefined : "string" };
  const typed = { name, ...readTypeName(declared, style) };
  return style === "plain" && !isType(typed.type) ? { name: text } : typed;
}

export function readTypeName(text: string, style: Style = "plain"): { type: string; multiple: boolean } {
  const [, spelling = "", cardinality, brackets] = TYPE_AND_CARDINALITY.exec(text.trim()) ?? [];
  const names = TYPE_NAMES[style];
  const item = Object.hasOwn(names, spelling.toLowerCase()) ? (names[spelling.toLowerCase()] as string) : spelling;
  if (brackets === undefined) return { type: item, multiple: false };
  const collection = cardinality?.toLowerCase() === "set" ? "set" : "list";
  // No property holds a list of booleans.
  return { type: `${collection}<${/^bool/i.test(item) ? "string" : item}>`, multiple: style !== "plain" };
}

export function checkType(type: string): void {
  if (type !== ANY_TYPE) toPropertyType(parseType(type));
}

function isType(type: string): boolean {
  try {
    checkType(type);
    return true;
  } catch (error) {
    if (error instanceof HopgateError) return false;
    throw error;
  }
}
