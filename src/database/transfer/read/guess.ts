/** Tells a file of nodes from one of edges, by its header, its name, its values and the other files. */
import type { ElementKind } from "../../../model/values/element.js";
import { isSameNoun } from "../loose-name.js";
import { badInput } from "../place.js";
import { shellWord } from "../shell-word.js";
import { mayBeSerial, readDate, readTime } from "../spelling.js";
import {
  isNameColumn,
  isPeerWord,
  isRoleWord,
  isSameKind,
  isTargetColumn,
  mentions,
  phraseOfFile,
  referentOf,
} from "./column-names.js";
import type { Evidence, NodeSets } from "./evidence.js";
import { isBareId, isOwnId, kindOfRoles, missingRoles } from "./roles.js";

export interface Guess {
  readonly kind: ElementKind;
  readonly keys: readonly number[];
  /** Whether the header's words do not say so by themselves. */
  readonly isInferred?: boolean;
  /** For the user, where the file could be meant otherwise. */
  readonly note?: string;
  /** The label of the nodes that the second column's values become. */
  readonly valueLabel?: string;
}

/** How surely a column holds the identifiers of nodes. Small integers are identifiers by chance. */
const LINK = { none: 0, byChance: 1, byName: 2, byValues: 3, toFile: 4 } as const;
/** Of a wide table, only so many columns are searched for identifiers, besides those that are named so. */
const MAX_CANDIDATES = 12;
const FRACTION = /^-?\d+[.,]\d*[1-9]\d*$/;
const MONTH = /^(?:1[89]|20)\d\d-(?:0[1-9]|1[0-2])$/;
const YEAR = /^(?:1[89]|20)\d\d$/;

/** The answer for a file that needs no look at the others. */
export function guessAlone(file: Evidence, all: readonly Evidence[]): Guess | undefined {
  const { roles, outline, references } = file;
  const kind = kindOfRoles(roles, outline.intent.kind);
  if (kind === "edge") return roles.areMarked || outline.intent.kind || !spanOf(file) ? namedEnds(file) : undefined;
  if (kind === undefined) return undefined;
  const nodes = { kind, keys: [roles._id] };
  if (roles.areMarked || outline.intent.kind) return nodes;
  const name = file.nameOf(roles._id);
  if (isBareId(name)) return references.length === 2 && outline.names.length === 3 ? undefined : nodes;
  if (isOwnId(name, outline.file) && !isPeerWord(referentOf(name))) return nodes;
  const isForeign = all.some(({ space }) => space && space !== file.space && isSameNoun(referentOf(name) ?? "", space));
  return references.length > 1 || isForeign ? undefined : nodes;
}

export async function guessAmong(file: Evidence, nodes: NodeSets): Promise<Guess> {
  const { roles, outline } = file;
  if (roles._from >= 0 && roles._to >= 0) return guessSpan(file, nodes);
  const links = await linksOf(file, nodes);
  const id = outline.intent.kind === "edge" ? -1 : roles._id;
  const ranked = [...links.keys()].sort((a, b) => (links.get(b) ?? 0) - (links.get(a) ?? 0));
  const ends = ranked.slice(0, 2).sort((a, b) => a - b);
  const [strongest = 0, second = 0, third = 0] = ranked.map((column) => links.get(column));

  const valueLabel = second <= LINK.byChance ? valueLabelOf(file, nodes) : undefined;
  if (valueLabel) return { kind: "edge", keys: [0, 1], isInferred: true, valueLabel };
  if (id >= 0 && (second <= LINK.byChance || (await isTableOfNodes(file, ends, links)))) {
    const note = `${quoted(file, [id])} identifies its nodes. If its rows are edges, give ${endFlags(file, ends)}.`;
    return { kind: "node", keys: [id], note: second > LINK.byChance ? note : undefined };
  }
  if (second === LINK.none) throw refusal(file, missingRoles(outline.intent.kind, outline.names));
  const isClear = second > LINK.byChance ? third < second : strongest === second && (third === 0 || ends[1] === 1);
  if (!isClear) {
    const choice = quoted(file, ranked.slice(0, Math.max(2, ranked.findLastIndex((c) => links.get(c) === second) + 1)));
    throw refusal(file, `${choice} may be the ends of edges. Name two with --source and --target, or one with --id.`);
  }
  if (strongest === LINK.byName) await checkKinds(file, ends);
  return { kind: "edge", keys: isBackwards(file, ends) ? ends.toReversed() : ends, isInferred: true };
}

/** Edges lead from the left column to the right, unless the names of the columns or of the file say otherwise. */
function isBackwards(file: Evidence, ends: readonly number[]): boolean {
  const [left = "", right = ""] = ends.map((column) => file.nameOf(column));
  if (isTargetColumn(left) !== isTargetColumn(right)) return isTargetColumn(left);
  const {
    ends: [from = "", to = ""],
    verb,
  } = phraseOfFile(file.outline.file);
  return verb !== undefined && !isSameNoun(from, to) && mentions(left, to) && mentions(right, from);
}

function namedEnds(file: Evidence): Guess {
  const { roles, outline } = file;
  const keys = [roles._from, roles._to];
  const mayBeNodes = !roles.areMarked && !outline.intent.kind && !keys.includes(roles._id) && roles._id >= 0;
  const note = `its rows are read as edges between ${quoted(file, keys)}. If they are nodes, give it after --nodes.`;
  return { kind: "edge", keys, note: mayBeNodes && outline.names.some(isNameColumn) ? note : undefined };
}

/** What `from` and `to` hold, if they look like the bounds of a period or a range. */
function spanOf(file: Evidence): string | undefined {
  const { _id, _from, _to } = file.roles;
  const hasId = _id >= 0 && _id !== _from && _id !== _to;
  const values = [_from, _to].flatMap((column) => file.firstValues(column));
  const areMost = (test: (text: string) => unknown): boolean => 2 * values.filter(test).length > values.length;
  // A short year makes no date here, since 1.2.10 may well be an identifier.
  if (areMost((text) => /\d{4}|\/|[a-z]{3}/i.test(text) && (readDate(text) ?? MONTH.test(text)))) return "dates";
  if (areMost(readTime)) return "times";
  if (hasId && areMost((text) => FRACTION.test(text))) return "fractions";
  const isRising = file.outline.head.every((row) => !row[_to] || (row[_from] ?? "") <= row[_to]);
  if (!hasId || !isRising || values.length === 0 || !/^(?:from|start)$/i.test(file.nameOf(_from))) return undefined;
  if (values.every((text) => YEAR.test(text))) return "years";
  return file.outline.names.some(isNameColumn) && values.every(mayBeSerial) ? "a spreadsheet's dates" : undefined;
}

async function guessSpan(file: Evidence, nodes: NodeSets): Promise<Guess> {
  const { _id, _from, _to } = file.roles;
  if (nodes.all.length > 0 && (await nodes.hold(await file.sample(_from)))) return namedEnds(file);
  const finding = `${quoted(file, [_from, _to])} hold ${spanOf(file)}`;
  const otherwise = `If they are the ends of edges, give ${endFlags(file, [_from, _to])}.`;
  if (_id < 0 || _id === _from) throw refusal(file, `${finding}. Name the column of the nodes with --id. ${otherwise}`);
  return { kind: "node", keys: [_id], note: `${finding}, so its rows are read as nodes. ${otherwise}` };
}

/** The columns that may hold identifiers, in order, and how surely. */
async function linksOf(file: Evidence, nodes: NodeSets): Promise<Map<number, number>> {
  const { references, outline, roles } = file;
  const columns = [...outline.names.keys()].filter(
    (column) =>
      references.includes(column) ||
      (nodes.all.length > 0 && column < MAX_CANDIDATES && column !== roles._labels && !isBareId(file.nameOf(column))),
  );
  await file.samples(columns);
  const links = new Map<number, number>();
  for (const column of columns) {
    const values = await file.sample(column);
    const [isReference, isHeld] = [references.includes(column), await nodes.hold(values)];
    if ((isReference || isHeld) && nodes.namedBy(file.nameOf(column))) links.set(column, LINK.toFile);
    else if (!isHeld && isReference) links.set(column, LINK.byName);
    else if (isHeld) {
      const isTelling = isReference || !values.hasOnlyIntegers || isRoleWord(file.nameOf(column));
      links.set(column, isTelling ? LINK.byValues : LINK.byChance);
    }
  }
  return links;
}

/** For a file that has both a likely identifier and two likely ends. */
async function isTableOfNodes(
  file: Evidence,
  ends: readonly number[],
  links: ReadonlyMap<number, number>,
): Promise<boolean> {
  const { roles, outline } = file;
  const strengths = ends.map((column) => links.get(column) ?? LINK.none);
  const values = await file.samples(ends);
  const hasGaps = values.some((each) => each.hasGaps);
  if (isBareId(file.nameOf(roles._id))) return hasGaps || Math.min(...strengths) < LINK.byValues;
  if (strengths.every((strength) => strength === LINK.toFile) && ends.includes(roles._id)) return false;
  if (outline.names.some(isNameColumn) && links.get(roles._id) !== LINK.toFile) return true;
  if ((await file.sample(roles._id)).hasRepeats) return false;
  if (hasGaps || !ends.includes(roles._id)) return true;
  const [from, to] = ends.map((column) => referentOf(file.nameOf(column)));
  if (areOfOneKind(file, ends) || isPeerWord(from) || isPeerWord(to) || isPhrase(file, ends)) return false;
  if (outline.names.length === 2) return Math.min(...strengths) < LINK.byValues && !isRoleWord(from) && !isRoleWord(to);
  return Math.min(...strengths) < LINK.byValues || (links.get(roles._id) ?? 0) < Math.max(...strengths);
}

function areOfOneKind(file: Evidence, [from = 0, to = 0]: readonly number[]): boolean {
  return isSameKind(file.nameOf(from), file.nameOf(to));
}

/** Whether the header or the file's name says that the columns hold two kinds of node, as `Person.id|Town.id` does. */
export function isPhrase(file: Evidence, ends: readonly number[]): boolean {
  const names = ends.map((column) => file.nameOf(column));
  const nouns = phraseOfFile(file.outline.file).ends;
  return names.every((name, end) => /\.id$/i.test(name) || isSameNoun(referentOf(name) ?? "?", nouns[end] ?? ""));
}

/** With no file of nodes to say, user 1 and movie 1 are two nodes, and user 1 and friend 1 are one. */
async function checkKinds(file: Evidence, ends: readonly number[]): Promise<void> {
  const [from, to] = ends.map((column) => referentOf(file.nameOf(column)));
  if (
    areOfOneKind(file, ends) ||
    isRoleWord(from) ||
    isRoleWord(to) ||
    isPhrase(file, ends) ||
    !(await endsOverlap(file, ends))
  )
    return;
  throw refusal(
    file,
    `${quoted(file, ends)} look like the ends of edges, and have values in common. If a value is the same node in ` +
      `both, give ${endFlags(file, ends)}. If they are two kinds of node, add --id-spaces to those.`,
  );
}

export async function endsOverlap(file: Evidence, ends: readonly number[]): Promise<boolean> {
  const [from, ...to] = await file.samples(ends);
  return from !== undefined && from.shareIn(to) > 0;
}

/** LDBC keeps a list in a file of its own: `person_speaks_language.csv` has `Person.id|language`. */
function valueLabelOf(file: Evidence, nodes: NodeSets): string | undefined {
  const { ends, verb } = phraseOfFile(file.outline.file);
  const [owner = "", label = ""] = ends;
  const isList = verb && file.outline.names.length === 2 && String(file.references) === "0" && label.length > 1;
  const set = nodes.namedBy(owner);
  return isList && set && set === nodes.namedBy(file.nameOf(0)) && !nodes.namedBy(label) ? label : undefined;
}

function quoted(file: Evidence, columns: readonly number[]): string {
  return new Intl.ListFormat("en").format(columns.map((column) => JSON.stringify(file.nameOf(column))));
}

function endFlags(file: Evidence, ends: readonly number[]): string {
  const [source, target] = ends.map((column) => shellWord(file.nameOf(column)));
  return `--source ${source} --target ${target}`;
}

function refusal({ outline }: Evidence, message: string): unknown {
  return badInput(message, { file: outline.file, line: outline.line });
}
