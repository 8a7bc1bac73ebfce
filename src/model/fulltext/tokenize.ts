/** Scripts that put no blanks between words. */
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;
/** Keeps every token small enough for an index entry. */
const MAX_TOKEN_LENGTH = 200;
/** Normalizing a run of marks takes the square of its length, and no token has room for more than these. */
const EXCESS_MARKS = /(?<![\p{M}\uff9e\uff9f])([\p{M}\uff9e\uff9f]{256})[\p{M}\uff9e\uff9f]+/gu;
/** The segmenter's time grows faster than its input, so a very long run is given to it in pieces. */
const SEGMENTER_PIECE = /.{1,2000}/gu;

const segmenter = new Intl.Segmenter("zh", { granularity: "word" });

/**
 * The words of a text in order, with case and compatibility forms folded. A token holds only letters, digits and
 * marks. Stored indexes hold these tokens, so a change here means rebuilding them.
 */
export function tokenize(text: string): string[] {
  const runs = foldCase(text.replace(EXCESS_MARKS, "$1").normalize("NFKC")).match(WORD) ?? [];
  return runs.flatMap(segment).map(shorten);
}

/** Going through upper case joins ß with ss. Final sigma is undone, so that a prefix folds as its word does. */
function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll("ς", "σ");
}

function segment(run: string): string[] {
  if (!UNSPACED_SCRIPT.test(run)) return [run];
  const pieces = run.match(SEGMENTER_PIECE) ?? [];
  return pieces.flatMap((piece) => Array.from(segmenter.segment(piece), (word) => word.segment));
}

function shorten(token: string): string {
  return token.length <= MAX_TOKEN_LENGTH ? token : [...token].slice(0, MAX_TOKEN_LENGTH).join("");
}
