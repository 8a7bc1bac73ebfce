/** Which encoding a file is in: the one that it marks, the one that the user names, or the one that its bytes show. */
import { HopgateError } from "../../../model/errors/error.js";
import type { Input } from "./input.js";

export type Decoder = InstanceType<typeof TextDecoder>;

const DECLARED_ENCODING = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/;
const WESTERN = "windows-1252";
const LONGEST_WORD = 64;

// These match bytes, each read as one character.
const WORD = /[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}/;
const LAST_WORD = /[A-Za-z\x80-\xff]*$/;
const UTF_8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}/;
/** Without the letters, such as š and ý, whose bytes are far more often those of another code page. */
const ACCENTED = String.raw`\x8c\x9c\xc0-\xcf\xd1-\xd6\xd8-\xdc\xdf-\xef\xf1-\xf6\xf8-\xfc`;
/** Apostrophes, dashes and the like, which may stand between letters. */
const JOINERS = String.raw`\x92\x96\x97\xa0\xad\xb4\xb7`;
/** Quotation marks, currencies and the like, which do not. */
const SIGNS = String.raw`\x80\x84\x85\x91\x93-\x95\x99\xa1-\xa3\xa7\xa9-\xab\xae\xb0-\xb2\xb5\xba\xbb\xbd\xbf\xd7`;
const NOT_WESTERN = new RegExp(
  [
    String.raw`(?![${ACCENTED}${JOINERS}${SIGNS}])[\x80-\xff]`,
    `[${ACCENTED}]{3}`,
    `[A-Za-z${ACCENTED}][${SIGNS}][A-Za-z${ACCENTED}]`,
    // A word with no plain letter is one of another script.
    String.raw`(?<![A-Za-z\x80-\xff])(?=[\x80-\xff]*[${ACCENTED}])[\x80-\xff]{2,}(?![A-Za-z\x80-\xff])`,
  ].join("|"),
);

/** By a byte-order mark, by the zero bytes of UTF-16, or by an XML declaration. */
export function markedEncoding(marks: string): string | undefined {
  if (marks.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (marks.startsWith("\xff\xfe") || /^[^\0]\0[^\0]\0/.test(marks)) return "utf-16le";
  if (marks.startsWith("\xfe\xff") || /^\0[^\0]\0[^\0]/.test(marks)) return "utf-16be";
  const declared = DECLARED_ENCODING.exec(marks)?.[1];
  return declared === undefined || /^utf/i.test(declared) ? undefined : declared;
}

/** Any bytes are text in such an encoding, so a file that is in another would pass unnoticed. */
export function isCodePage(encoding: string): boolean {
  return /^(?:windows|iso-8859)-/.test(decoderOf(encoding, false).encoding);
}

/** For a file that marks no encoding and is not all ASCII. A choice that the user did not make is told to them. */
export async function likelyEncoding(
  input: Input,
  codePage: string | undefined,
  notify: (message: string) => void,
): Promise<string> {
  if (codePage !== undefined) {
    if (!(await isUtf8(input))) return codePage;
    notify(`${input.name} is UTF-8, so --encoding does not apply to it.`);
    return "utf-8";
  }
  const word = await firstWesternWord(input);
  if (word === undefined) return "utf-8";
  notify(
    `${input.name} is not UTF-8, and is read as ${WESTERN}, which gives ${JSON.stringify(word)}. ` +
      "If that is wrong, name its code page, such as --encoding windows-1250.",
  );
  return WESTERN;
}

async function isUtf8(input: Input): Promise<boolean> {
  const decoder = decoderOf("utf-8", true);
  try {
    for await (const chunk of input.bytes()) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** The first word beyond ASCII, if all of the file reads as a language of Western Europe and none of it as UTF-8. */
async function firstWesternWord(input: Input): Promise<string | undefined> {
  let word: string | undefined;
  for await (const bytes of wholeWords(input)) {
    if (!/[\x80-\xff]/.test(bytes)) continue;
    if (UTF_8_SEQUENCE.test(bytes) || NOT_WESTERN.test(bytes)) return undefined;
    word ??= WORD.exec(bytes)?.[0];
  }
  // Unless it streams, the decoder of some versions of Node takes this code page for Latin-1.
  return word && decoderOf(WESTERN, false).decode(Buffer.from(word, "latin1"), { stream: true });
}

async function* wholeWords(input: Input): AsyncGenerator<string> {
  let rest = "";
  for await (const chunk of input.bytes()) {
    const bytes = rest + chunk.toString("latin1");
    rest = LAST_WORD.exec(bytes.slice(-LONGEST_WORD))?.[0] ?? "";
    yield bytes.slice(0, bytes.length - rest.length);
  }
  yield rest;
}

export function decoderOf(encoding: string, fatal: boolean): Decoder {
  try {
    return new TextDecoder(encoding.replace(/^latin-1$/i, "latin1").replace(/^cp932$/i, "shift_jis"), { fatal });
  } catch {
    const examples = "utf-8, utf-16le, windows-1252, windows-1251, iso-8859-2, gbk and shift_jis";
    throw new HopgateError("INVALID_VALUE", `Unknown encoding "${encoding}". Some that are known: ${examples}.`);
  }
}
