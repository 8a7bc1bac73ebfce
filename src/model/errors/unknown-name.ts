import { distance } from "fastest-levenshtein";
import { HopgateError, type Position } from "./error.js";

/** A sentence that suggests the candidate nearest to `name`, with a leading space, or "" when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.floor(name.length * 0.4) + 2;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least && edits < Math.max(name.length, candidate.length)) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

export function unknownName(what: string, name: string, candidates: Iterable<string>, at?: Position): HopgateError {
  return new HopgateError("UNKNOWN_NAME", `Unknown ${what} "${name}".${didYouMean(name, candidates)}`, at);
}
