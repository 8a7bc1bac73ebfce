/** Texts by code point, in time that is linear in their length and with no list of their characters. */

const SURROGATE = /[\ud800-\udfff]/;
/** V8's search is linear for a part up to this length. For a longer one it can take the product of the two lengths. */
const MAX_NATIVE_PART_LENGTH = 250;

function widthAt(text: string, offset: number): 1 | 2 {
  return (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
}

function widthBefore(text: string, offset: number): 1 | 2 {
  return widthAt(text, offset - 2);
}

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset += widthAt(text, offset)) count++;
  return count;
}

/** As `slice`, with positions that count characters. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  if (!SURROGATE.test(text)) return text.slice(start, end);
  return text.slice(offsetOf(text, start), end === undefined ? undefined : offsetOf(text, end));
}

function offsetOf(text: string, position: number): number {
  let offset = position < 0 ? text.length : 0;
  for (let left = position; left > 0 && offset < text.length; left--) offset += widthAt(text, offset);
  for (let left = position; left < 0 && offset > 0; left++) offset -= widthBefore(text, offset);
  return offset;
}

export function trimCharacters(text: string, characters: string, side: "start" | "end" | "both"): string {
  const unwanted = new Set<number | undefined>();
  for (let offset = 0; offset < characters.length; offset += widthAt(characters, offset))
    unwanted.add(characters.codePointAt(offset));
  let [start, end] = [0, text.length];
  while (side !== "end" && start < end && unwanted.has(text.codePointAt(start))) start += widthAt(text, start);
  while (side !== "start" && start < end && unwanted.has(text.codePointAt(end - widthBefore(text, end))))
    end -= widthBefore(text, end);
  return text.slice(start, end);
}

export function reverseCharacters(text: string): string {
  const units = new Uint16Array(text.length);
  for (let offset = 0; offset < text.length; ) {
    const width = widthAt(text, offset);
    for (let unit = 0; unit < width; unit++)
      units[text.length - offset - width + unit] = text.charCodeAt(offset + unit);
    offset += width;
  }
  return Buffer.from(units.buffer).toString("utf16le");
}

export function containsText(text: string, part: string): boolean {
  return part.length <= MAX_NATIVE_PART_LENGTH ? text.includes(part) : occurrencesOf(text, part, 1).length > 0;
}

/** As `text.split(separator, most)`, for a separator that is not empty. */
export function splitText(text: string, separator: string, most?: number): string[] {
  if (separator.length <= MAX_NATIVE_PART_LENGTH) return text.split(separator, most);
  const ends = [...occurrencesOf(text, separator, Infinity), text.length].slice(0, most);
  return ends.map((end, at) => text.slice((ends[at - 1] ?? -separator.length) + separator.length, end));
}

/** Where the first `most` occurrences that do not overlap start, by the search of Knuth, Morris and Pratt. */
function occurrencesOf(text: string, part: string, most: number): number[] {
  if (part.length > text.length) return [];
  // For each prefix of the part, the length of the longest shorter one that is also its suffix.
  const borders = new Int32Array(part.length);
  const advance = (matched: number, unit: number): number => {
    let length = matched;
    while (length > 0 && part.charCodeAt(length) !== unit) length = borders[length - 1] as number;
    return part.charCodeAt(length) === unit ? length + 1 : 0;
  };
  for (let at = 1; at < part.length; at++) borders[at] = advance(borders[at - 1] as number, part.charCodeAt(at));
  const starts: number[] = [];
  for (let at = 0, matched = 0; at < text.length && starts.length < most; at++) {
    matched = advance(matched, text.charCodeAt(at));
    if (matched < part.length) continue;
    starts.push(at + 1 - matched);
    matched = 0;
  }
  return starts;
}
