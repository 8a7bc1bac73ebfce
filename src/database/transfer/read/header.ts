import { checkName } from "../../../model/definitions/naming.js";
import { HopgateError } from "../../../model/errors/error.js";
import { didYouMean } from "../../../model/errors/unknown-name.js";
import type { ElementKind } from "../../../model/values/element.js";
import { KEY_NAMES, LABELS } from "../batch.js";
import { type Place, placed } from "../place.js";
import type { RowMapping } from "./outline.js";
import { findRoles, givenType, indexOfName, isBareId, kindOfRoles } from "./roles.js";
import type { ReadOptions } from "./source.js";
import { checkType, IGNORED, readTitle, readTypeName, type Style, styleOf, type Title } from "./titles.js";

export interface HeaderColumn extends Title {
  readonly index: number;
}

export interface Header {
  readonly kind: ElementKind;
  readonly style: Style;
  /** Without the columns at the end that have no title. */
  readonly width: number;
  readonly names: readonly string[];
  readonly keys: readonly HeaderColumn[];
  readonly labelIndexes: readonly number[];
  readonly columns: readonly HeaderColumn[];
  readonly positions: Readonly<Record<string, number>>;
}

const GREMLIN_MARKERS = ["~id", "~label", "~from", "~to"];

/** Whether these fields would do as the header of the file. */
export function isHeader(fields: readonly string[], file: string, options: ReadOptions, kind?: ElementKind): boolean {
  return kindOfRoles(findRoles(namesOf(fields), file, options, kind), kind) !== undefined;
}

/** For each column, Neo4j's id space. */
export function spacesOf(fields: readonly string[]): (string | undefined)[] {
  return titlesOf(fields).map(({ space }) => space);
}

export function namesOf(fields: readonly string[]): string[] {
  return titlesOf(fields).map(({ name }) => name);
}

export function readHeader(fields: readonly string[], place: Place, options: ReadOptions, mapping: RowMapping): Header {
  const { kind } = mapping;
  const titles = titlesOf(fields);
  const names = titles.map(({ name }) => name);
  const keys = mapping.keys.map((index) => ({ ...(titles[index] as Title), index }));
  const { _labels } = findRoles(names, place.file, options, kind);
  const labelIndexes = names.flatMap((name, index) => (index === _labels || name === LABELS ? index : []));
  const positions = new Map(keys.map(({ index }, key) => [KEY_NAMES[kind][key] as string, index + 1]));
  if (_labels >= 0) positions.set(LABELS, _labels + 1);
  const columns: HeaderColumn[] = [];
  for (const [index, title] of titles.entries()) {
    try {
      const column = labelIndexes.includes(index) ? undefined : propertyOf({ ...title, index }, mapping, options);
      if (!column) continue;
      if (positions.has(column.name))
        throw new HopgateError("INVALID_VALUE", `The column "${fields[index]}" appears twice.`);
      positions.set(column.name, index + 1);
      columns.push(column);
    } catch (error) {
      throw placed(error, { ...place, column: index + 1 });
    }
  }
  const style = styleOf(fields);
  return {
    kind,
    style,
    width: titles.length,
    names,
    keys,
    labelIndexes,
    columns,
    positions: Object.fromEntries(positions),
  };
}

/** A header all in capitals, as databases and some tools write it, says nothing by its case. */
function titlesOf(fields: readonly string[]): Title[] {
  const named = fields.slice(0, fields.findLastIndex((field) => field.trim() !== "") + 1);
  const style = styleOf(named);
  const titles = named.map((field, index) => readTitle(field || `column${index + 1}`, style));
  // Neo4j's markers are capitals in any header, so there it takes a type in capitals too.
  const isShouted =
    !/\p{Ll}/u.test(named.join()) && (style !== "neo4j" || titles.some(({ type = "" }) => /\p{Lu}/u.test(type)));
  if (!isShouted) return titles;
  return titles.map((title) => ({ ...title, name: title.name.toLowerCase(), alias: title.alias?.toLowerCase() }));
}

function propertyOf(
  column: HeaderColumn,
  { kind, keys, omitted }: RowMapping,
  options: ReadOptions,
): HeaderColumn | undefined {
  const { index, name, alias } = column;
  if (name === IGNORED || omitted?.includes(index) || indexOfName([name], options.ignore) >= 0) return undefined;
  // An edge has no `_id`, so one that a file gives it is dropped.
  if (kind === "edge" && (keys.includes(index) || /^[_~]id$/i.test(name))) return undefined;
  if (kind === "node" && keys.includes(index)) {
    if (alias !== undefined) return checked({ index, name: alias, type: "string" }, options);
    if (isBareId(name)) return undefined;
  }
  if (name.startsWith("~")) {
    throw new HopgateError(
      "INVALID_VALUE",
      `A file of ${kind}s has no column "${name}".${didYouMean(name, GREMLIN_MARKERS)}`,
    );
  }
  return checked(column, options);
}

function checked(column: HeaderColumn, options: ReadOptions): HeaderColumn {
  try {
    checkName("property", column.name);
  } catch (error) {
    throw new HopgateError(
      "INVALID_VALUE",
      `${(error as Error).message} Rename the column, or leave it out with --ignore.`,
    );
  }
  const given = givenType(column.name, options);
  const typed = given === undefined ? column : { ...column, ...readTypeName(given) };
  if (typed.type !== undefined) checkType(typed.type);
  return typed;
}
