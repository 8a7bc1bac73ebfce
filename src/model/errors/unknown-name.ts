import { distance } from "fastest-levenshtein";
import { HopgateError, type Position } from "./error.js";

/** A longer name was not typed, and comparing takes the square of its length. */
const MAX_COMPARED_LENGTH = 200;

/** The Levenshtein distance, but that two neighbouring letters in the wrong order are one slip. */
export function editsBetween(typed: string, meant: string): number {
  const edits = distance(typed, meant);
  if (edits !== 2 || typed.length !== meant.length) return edits;
  let at = 0;
  while (typed[at] === meant[at]) at += 1;
  return `${typed[at + 1]}${typed[at]}${typed.slice(at + 2)}` === meant.slice(at) ? 1 : edits;
}

/** A sentence that suggests the candidate nearest to `name`, with a leading space, or "" when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > MAX_COMPARED_LENGTH) return "";
  let nearest: string | undefined;
  let least = Math.floor(name.length * 0.4) + 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const edits = editsBetween(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least && edits < Math.max(name.length, candidate.length)) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

export function unknownName(what: string, name: string, candidates: Iterable<string>, at?: Position): HopgateError {
  return new HopgateError("UNKNOWN_NAME", `Unknown ${what} "${name}".${didYouMean(name, candidates)}`, at);
}
