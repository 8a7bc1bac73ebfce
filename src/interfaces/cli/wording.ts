/** What a terminal would obey and not show: control characters, line separators, and the marks that reorder text. */
const UNSEEN = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Users' text on one line, with each character that a terminal would act on written as an escape. */
export function visible(text: string): string {
  return text.replace(
    UNSEEN,
    (character) => ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** For a time from `performance.now()`. */
export function secondsSince(started: number, digits = 1): string {
  return `${((performance.now() - started) / 1000).toFixed(digits)} s`;
}
