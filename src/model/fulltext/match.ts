import type { TextQuery, TextTerm } from "./text-query.js";

export function matchesText(query: TextQuery, tokens: readonly string[]): boolean {
  const matches = (part: TextQuery): boolean => matchesText(part, tokens);
  switch (query.kind) {
    case "term":
      return tokens.some((token) => matchesTerm(query, token));
    case "phrase":
      return tokens.some((_first, start) => query.terms.every(({ token }, i) => tokens[start + i] === token));
    case "all":
      return query.required.length > 0 && query.required.every(matches) && !query.excluded.some(matches);
    case "any":
      return query.options.some(matches);
  }
}

export function matchesTerm(term: TextTerm, token: string): boolean {
  if (term.prefix) return token.startsWith(term.token);
  return token === term.token || (term.edits > 0 && isWithinEdits([...term.token], [...token], term.edits));
}

/** The terms that count towards a score: all but the excluded ones. */
export function wantedTerms(query: TextQuery): readonly TextTerm[] {
  switch (query.kind) {
    case "term":
      return [query];
    case "phrase":
      return query.terms;
    case "all":
      return query.required.flatMap(wantedTerms);
    case "any":
      return query.options.flatMap(wantedTerms);
  }
}

/** Optimal string alignment: an edit adds, removes or replaces a character, or swaps two neighbours. */
function isWithinEdits(left: readonly string[], right: readonly string[], limit: number): boolean {
  if (Math.abs(left.length - right.length) > limit) return false;
  let older: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_item, j) => j);
  for (let i = 0; i < left.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < right.length; j++) {
      const replaced = (previous[j] as number) + (left[i] === right[j] ? 0 : 1);
      const isSwap = i > 0 && j > 0 && left[i] === right[j - 1] && left[i - 1] === right[j];
      const swapped = isSwap ? (older[j - 1] as number) + 1 : replaced;
      row.push(Math.min(replaced, swapped, (previous[j + 1] as number) + 1, (row[j] as number) + 1));
    }
    [older, previous] = [previous, row];
  }
  return (previous[right.length] as number) <= limit;
}
