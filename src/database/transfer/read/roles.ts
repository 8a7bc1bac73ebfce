/** Which columns of a table, or keys of an object, are identifiers and labels. */
import { checkName } from "../../../model/definitions/naming.js";
import type { ElementKind } from "../../../model/values/element.js";
import { LABELS } from "../batch.js";
import { nameParts } from "../file-names.js";
import { isSameNoun, looseName } from "../loose-name.js";
import { withoutPartNumber } from "./column-names.js";
import type { ReadOptions } from "./source.js";

export type Role = "_id" | "_from" | "_to" | typeof LABELS;

/** The index of the name that has each role, or -1. */
export interface Roles extends Readonly<Record<Role, number>> {
  /** Whether a flag or a marker such as `~id` names the identifier or the ends, which leaves nothing to guess. */
  readonly areMarked: boolean;
}

const MARKED: Readonly<Record<Role, readonly string[]>> = {
  _id: ["_id", "~id"],
  _from: ["_from", "~from"],
  _to: ["_to", "~to"],
  _labels: ["_labels", "_label", "_schema", "~label"],
};
const END_NAMES = ["source target", "from to", "src dst", "src dest", "source destination", "origin destination"];
/** These are too common in tables of nodes to make a file one of edges. */
const WEAK_END_NAMES = ["start end", "node1 node2", "id1 id2", "head tail", "subject object", "u v"];
const END_SUFFIXES = ["", "id", "node", "nodeid"];
const ENDS_IN_ID = /[_ .-](?:id|Id|ID)$|[a-z](?:Id|ID)$/;
/** Such a name says nothing of what a file holds. */
const GENERIC_FILE = /^(?:nodes?|vertex|vertices|edges?|edge.?list|links|relationships|graph|data|stdin|)[\d_-]*$/i;

export function indexOfName(names: readonly string[], wanted: readonly string[] = []): number {
  for (const name of wanted) {
    const index = names.includes(name) ? names.indexOf(name) : names.map(looseName).indexOf(looseName(name));
    if (index >= 0) return index;
  }
  return -1;
}

export function findRoles(names: readonly string[], file: string, options: ReadOptions, kind?: ElementKind): Roles {
  const given = (role: Role, flag: readonly string[] = [], among = names): number =>
    indexOfName(among, [...flag, ...MARKED[role]]);
  const markedId = given("_id", options.id);
  const usualId = [
    markedId,
    indexOfName(names, ["id", "nodeid", "vertexid"]),
    names.findIndex((name) => isOwnId(name, file)),
  ].find((at) => at >= 0);
  const id = usualId ?? (ENDS_IN_ID.test(names[0] ?? "") ? 0 : -1);
  const mayGuessEnds = kind === "edge" || (kind === undefined && markedId < 0);
  const [from = -1, to = -1] = mayGuessEnds ? usualEnds(names, kind === "edge" ? -1 : id) : [];
  const markedFrom = given("_from", options.source);
  // Two columns may have one name, as in `Person.id|Person.id`.
  const twin = given("_to", options.target, markedFrom < 0 ? names : names.with(markedFrom, ""));
  const markedTo = twin >= 0 ? twin : given("_to", options.target);
  const _from = markedFrom >= 0 || from === markedTo ? markedFrom : from;
  const _to = markedTo >= 0 || to === markedFrom ? markedTo : to;
  const areMarked = _from >= 0 && _to >= 0 && kind !== "node" ? markedFrom >= 0 || markedTo >= 0 : markedId >= 0;
  return { _id: id, _from, _to, _labels: given(LABELS, options.labelColumn), areMarked };
}

/** Whether a column is named after its file, as `categoryID` is in `categories.csv`. */
export function isOwnId(name: string, file: string): boolean {
  const [, noun] = /^(.+?)\.?id$/.exec(looseName(name)) ?? [];
  return noun !== undefined && isSameNoun(noun, withoutPartNumber(nameParts(file).stem));
}

/** Weak names count only if no other column identifies the rows. */
function usualEnds(names: readonly string[], id: number): readonly number[] {
  const loose = names.map(looseName);
  for (const pair of [...END_NAMES, ...WEAK_END_NAMES]) {
    for (const suffix of END_SUFFIXES) {
      const ends = pair.split(" ").map((name) => loose.indexOf(name + suffix));
      const isStrong = END_NAMES.includes(pair) || (pair === "start end" && suffix !== "");
      if (!ends.includes(-1) && (isStrong || id < 0 || ends.includes(id))) return ends;
    }
  }
  return [];
}

/** What the names can describe, given what the user said the file holds. */
export function kindOfRoles(roles: Roles, kind?: ElementKind): ElementKind | undefined {
  if (kind !== "node" && roles._from >= 0 && roles._to >= 0) return "edge";
  return kind !== "edge" && roles._id >= 0 ? "node" : undefined;
}

export function missingRoles(kind: ElementKind | undefined, names: readonly string[]): string {
  const shown = names.slice(0, 12).map((name) => JSON.stringify(name));
  const found = `Found ${shown.join(", ")}${names.length > shown.length ? " and more" : ""}.`;
  if (kind === "node") return `No column identifies the nodes. ${found} Name one with --id.`;
  if (kind === "edge") return `No columns hold the ends of the edges. ${found} Name them with --source and --target.`;
  return `No column identifies nodes or the ends of edges. ${found} Name them with --id, or --source and --target.`;
}

/** A column that identifies nodes under a name of its own, such as `email`, is a property too. */
export function isBareId(name: string): boolean {
  return /^[_~]?id$/i.test(name.trim());
}

/** The label that a file's name gives to its rows: `people` for `people.csv`. */
export function labelOfFile(name: string): string | undefined {
  const { stem } = nameParts(name);
  try {
    checkName("schema", stem);
  } catch {
    return undefined;
  }
  return GENERIC_FILE.test(stem) ? undefined : stem;
}

/** The type that `--type` gives a column. */
export function givenType(name: string, { types = {} }: ReadOptions): string | undefined {
  return Object.values(types)[indexOfName(Object.keys(types), [name])];
}
