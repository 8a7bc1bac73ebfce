/** Finds which file's nodes each end of an edge means, where files number their rows apart. */
import { basename } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import { nameParts } from "../file-names.js";
import { isRoleWord, phraseOfFile, referentOf } from "./column-names.js";
import type { Evidence, NodeSets } from "./evidence.js";

export interface EndSpace {
  /** The label of the nodes. If no file has it, the graph may. */
  readonly space: string | undefined;
  /** Whether the column names a kind of node that no file has. */
  readonly isAbsent?: boolean;
  /** The labels among which nothing decides. */
  readonly rivals?: readonly string[];
}

/** One `--ends FILE=LABEL,LABEL`. */
export interface GivenEnds {
  readonly file: string;
  readonly spaces: readonly string[];
}

export function parseEnds(text: string): GivenEnds {
  const [, file, ...spaces] = /^(.+)=([^=,]+),([^=,]+)$/s.exec(text) ?? [];
  if (file !== undefined) return { file, spaces };
  throw new HopgateError("INVALID_VALUE", "Write --ends as in lives_in.csv=person,town.");
}

export function isGivenFor({ file }: GivenEnds, { outline, label }: Evidence): boolean {
  return [outline.file, basename(outline.file), nameParts(outline.file).stem, label].includes(file);
}

/** By the names of the columns, then by that of the file, and then, if `readsValues`, by where the values are found. */
export async function endSpacesOf(
  file: Evidence,
  ends: readonly number[],
  nodes: NodeSets,
  readsValues: boolean,
): Promise<EndSpace[]> {
  const { ends: nouns, verb } = phraseOfFile(file.outline.file);
  const names = ends.map((column) => file.nameOf(column));
  const kinds = names.map((name) => (isRoleWord(referentOf(name)) ? undefined : referentOf(name)));
  const byColumn = names.map((name) => nodes.namedBy(name));
  // The columns may stand in another order than the words of the file's name.
  const byFile = nouns.map((noun) => nodes.namedBy(noun));
  if (byColumn.some((set, end) => set && set !== byFile[end] && set === byFile[1 - end])) byFile.reverse();
  // One noun, as in `person_likes.csv`, tells only where the edges start.
  const named = byColumn.map((set, end) => set ?? (end === 0 || byFile[0] ? byFile[end] : undefined));
  if (readsValues) await file.samples(ends.filter((_, end) => !byColumn[end]));

  const spaces: EndSpace[] = [];
  for (const [end, column] of ends.entries()) {
    const isRole = isRoleWord(referentOf(names[end] ?? "")) || isRoleWord(names[end]);
    const isRelative = isRole && byColumn[1 - end] !== undefined;
    const likely = named[end] ?? (isRelative ? byColumn[1 - end] : undefined);
    const holders = readsValues && !byColumn[end] ? await nodes.holding(await file.sample(column)) : [];
    const [only, ...others] = holders;
    const rivals = holders.map(({ space }) => space ?? "default");
    // Beside `movieId` and a file of movies, `userId` is no movie just because both count from 1.
    const absent = readsValues && !likely && byColumn[1 - end] ? kinds[end] : undefined;
    if (likely && (!only || holders.includes(likely))) spaces.push({ space: likely.space });
    else if (absent && !only) spaces.push({ space: absent, isAbsent: true });
    else if (absent && (await file.sample(column)).hasOnlyIntegers) {
      spaces.push({ space: absent, isAbsent: true, rivals: [absent, ...rivals] });
    } else if (only) spaces.push({ space: only.space, rivals: others.length > 0 ? rivals : undefined });
    else {
      const sole = nodes.all.length === 1 ? nodes.all[0]?.space : undefined;
      spaces.push({ space: kinds[end] ?? (verb && nouns[end]) ?? (isRole ? kinds[1 - end] : undefined) ?? sole });
    }
  }
  return spaces;
}
