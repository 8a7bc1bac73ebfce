import { isAscii } from "node:buffer";
import { HopgateError } from "../../../model/errors/error.js";
import { badInput } from "../place.js";
import { type Decoder, decoderOf, isCodePage, likelyEncoding, markedEncoding } from "./encoding.js";
import type { Input, Progress } from "./input.js";

export const LINE_END = /\r\n|\n|\r/;
/** Without a limit, a file with no line ends or an open quote would be pulled into memory. */
export const MAX_ROW_LENGTH = 32 * 1024 * 1024;

const START_BYTES = 128 * 1024;
/** What people load by mistake, by its first bytes. */
const BINARY_FILES: Readonly<Record<string, string>> = {
  "PK\x03\x04": "a zip archive or a spreadsheet. Unpack it, or save it as CSV",
  "\xd0\xcf\x11\xe0": "a spreadsheet. Save it as CSV",
  PAR1: "Parquet, and not what --format says",
  "\xff\xfe\0\0": "UTF-32. Save it as UTF-8",
};

export interface TextLine {
  readonly line: number;
  readonly text: string;
}

/** An input as text. Bytes that its encoding does not have are refused, never replaced. */
export class TextFile {
  private constructor(
    private readonly input: Input,
    /** Or how to find it, which takes a reading of the file, and so waits until there is text beyond ASCII. */
    private readonly encoding: string | (() => Promise<string>),
    /** The start of the text, which may stop in the middle of a line. */
    readonly start: string,
  ) {}

  /** A file that marks its own encoding is read in that, and any other in the one that is named, or that it shows. */
  static async open(input: Input, named: string | undefined, notify: (message: string) => void): Promise<TextFile> {
    const head = await firstBytes(input);
    const marks = head.toString("latin1", 0, 200);
    const binary = BINARY_FILES[marks.slice(0, 4)];
    if (binary) throw new HopgateError("INVALID_VALUE", `${input.name} is ${binary}.`);
    const certain = markedEncoding(marks) ?? (named === undefined || isCodePage(named) ? undefined : named);
    let likely: Promise<string> | undefined;
    const find = (): Promise<string> => {
      likely ??= likelyEncoding(input, named, notify);
      return likely;
    };
    const ofHead = certain ?? (isAscii(head) ? "utf-8" : await find());
    return new TextFile(input, certain ?? find, decoderOf(ofHead, false).decode(head, { stream: true }));
  }

  get name(): string {
    return this.input.name;
  }

  async *pieces(action?: Progress["action"]): AsyncGenerator<string> {
    const { encoding } = this;
    let decoder: Decoder | undefined = typeof encoding === "string" ? decoderOf(encoding, true) : undefined;
    try {
      for await (const chunk of this.input.bytes(action)) {
        if (typeof encoding !== "string" && !decoder && !isAscii(chunk)) decoder = decoderOf(await encoding(), true);
        yield decoder ? decoder.decode(chunk, { stream: true }) : chunk.toString();
      }
      yield decoder?.decode() ?? "";
    } catch (error) {
      throw decoder && error instanceof TypeError ? await this.#misencoded(decoder.encoding) : error;
    }
  }

  /** Pieces of whole lines, each with its line end, but for the file's last. */
  async *stretches(action?: Progress["action"]): AsyncGenerator<string> {
    let rest = "";
    for await (const piece of this.pieces(action)) {
      // A carriage return at the very end may be half of a line end.
      const end = Math.max(piece.lastIndexOf("\n"), piece.slice(0, -1).lastIndexOf("\r")) + 1;
      if (end > 0) yield rest + piece.slice(0, end);
      rest = end > 0 ? piece.slice(end) : rest + piece;
      if (rest.length > MAX_ROW_LENGTH) {
        throw new HopgateError("LIMIT_EXCEEDED", `${this.name} has a line of over ${MAX_ROW_LENGTH} characters.`);
      }
    }
    if (rest) yield rest;
  }

  /** Those that are not blank, without the blanks around them. */
  async *lines(action?: Progress["action"]): AsyncGenerator<TextLine[]> {
    let next = 1;
    for await (const stretch of this.stretches(action)) {
      const texts = stretch.split(LINE_END);
      yield texts.map((text, index) => ({ line: next + index, text: text.trim() })).filter(({ text }) => text !== "");
      next += texts.length - 1;
    }
  }

  /** The strict decoder does not say where it failed, and a lenient one leaves a replacement character there. */
  async #misencoded(encoding: string): Promise<unknown> {
    const decoder = decoderOf(encoding, false);
    let line = 1;
    let endsInReturn = false;
    for await (const chunk of this.input.bytes()) {
      const [text = "", after] = decoder.decode(chunk, { stream: true }).split("\uFFFD", 2);
      line += text.split(LINE_END).length - (endsInReturn && text.startsWith("\n") ? 2 : 1);
      endsInReturn = text.endsWith("\r");
      if (after !== undefined) break;
    }
    const message =
      `The text is not ${encoding.toUpperCase()}. Save the file as UTF-8, or name its encoding, such as --encoding ` +
      "windows-1252 (Western), windows-1250 (Central European), windows-1251 (Cyrillic), gbk or shift_jis.";
    return badInput(message, { file: this.name, line });
  }
}

export async function firstBytes(input: Input, length = START_BYTES): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of input.bytes()) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= length) break;
  }
  return head;
}
