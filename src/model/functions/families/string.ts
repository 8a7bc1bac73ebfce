import { HopgateError } from "../../errors/error.js";
import { characterCount, sliceCharacters, splitText, trimCharacters } from "../../values/characters.js";
import type { ListValue } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { checkListLength, checkTextLength, MAX_LIST_LENGTH } from "../limits.js";
import { normalized } from "../normalize.js";
import { either, integer, list, operandKind, optional, readOperand, text } from "../operand.js";
import { NORMAL_FORM } from "../operators/text.js";

const blob = operandKind("a blob", (value) => (value instanceof Uint8Array ? value : undefined));
const TEXT_OR_BLOB = either(text("text"), blob("text"));
const TRIM_OPERANDS = [text("text"), optional(text("characters"))] as const;

function sliceOf(whole: string | Uint8Array, start: number, end?: number): string | Uint8Array {
  return typeof whole === "string" ? sliceCharacters(whole, start, end) : whole.slice(start, end);
}

function notNegative(owner: string, name: string, value: bigint): number {
  if (value >= 0n) return Number(value);
  throw new HopgateError("INVALID_VALUE", `The operand "${name}" of ${owner} must not be negative, but is ${value}.`);
}

function trimList(items: ListValue, count: bigint): ListValue {
  const removed = notNegative("trim()", "count", count);
  if (removed <= items.length) return items.slice(0, items.length - removed);
  throw new HopgateError("INVALID_VALUE", `trim() cannot remove ${count} items from a list of ${items.length}.`);
}

function split(whole: string, separator: string): string[] {
  if (separator === "") checkListLength(characterCount(whole));
  const parts = separator === "" ? [...whole] : splitText(whole, separator, MAX_LIST_LENGTH + 1);
  checkListLength(parts.length);
  return parts;
}

function replace(whole: string, part: string, replacement: string): string {
  if (part === "") return whole;
  const pieces = splitText(whole, part);
  checkTextLength(whole.length + (pieces.length - 1) * (replacement.length - part.length));
  return pieces.join(replacement);
}

export const STRING: Family = {
  title: "String",
  notes: "Lengths and positions count Unicode code points, from 0.",
  functions: [
    scalar({
      name: "char_length",
      aliases: ["character_length"],
      summary: "How many characters the text has.",
      operands: [text("text")],
      example: ["char_length('naïve')", 5],
      evaluate: ([whole]) => BigInt(characterCount(whole)),
    }),
    scalar({
      name: "byte_length",
      aliases: ["octet_length"],
      summary: "How many bytes the text has in UTF-8, or the blob.",
      operands: [TEXT_OR_BLOB],
      example: ["byte_length('naïve')", 6],
      evaluate: ([whole]) => BigInt(Buffer.byteLength(whole)),
    }),
    scalar({
      name: "lower",
      aliases: ["to_lower"],
      summary: "The text in lower case.",
      operands: [text("text")],
      example: ["lower('Île')", "île"],
      evaluate: ([whole]) => whole.toLowerCase(),
    }),
    scalar({
      name: "upper",
      aliases: ["to_upper"],
      summary: "The text in upper case.",
      operands: [text("text")],
      example: ["upper('Île')", "ÎLE"],
      evaluate: ([whole]) => whole.toUpperCase(),
    }),
    scalar({
      name: "left",
      summary: "The first `length` characters, or bytes of a blob.",
      operands: [TEXT_OR_BLOB, integer("length")],
      example: ["left('harbour', 3)", "har"],
      evaluate: ([whole, length]) => sliceOf(whole, 0, notNegative("left()", "length", length)),
    }),
    scalar({
      name: "right",
      summary: "The last `length` characters, or bytes of a blob.",
      operands: [TEXT_OR_BLOB, integer("length")],
      example: ["right('harbour', 3)", "our"],
      evaluate: ([whole, length]) =>
        length === 0n ? sliceOf(whole, 0, 0) : sliceOf(whole, -notNegative("right()", "length", length)),
    }),
    scalar({
      name: "substring",
      summary: "`length` characters from `start` on, or all the rest.",
      operands: [text("text"), integer("start"), optional(integer("length"))],
      example: ["substring('harbour', 1, 5)", "arbou"],
      evaluate([whole, start, length]) {
        const from = notNegative("substring()", "start", start);
        const to = length === undefined ? undefined : from + notNegative("substring()", "length", length);
        return sliceCharacters(whole, from, to);
      },
    }),
    scalar({
      name: "btrim",
      summary: "Removes any of `characters`, by default the space, from both ends. It is `TRIM(BOTH … FROM …)`.",
      operands: TRIM_OPERANDS,
      example: ["btrim('<-a-b->', '<->')", "a-b"],
      evaluate: ([whole, characters = " "]) => trimCharacters(whole, characters, "both"),
    }),
    scalar({
      name: "ltrim",
      summary: "Like `btrim`, at the start only. It is `TRIM(LEADING … FROM …)`.",
      operands: TRIM_OPERANDS,
      example: ["ltrim('00700', '0')", "700"],
      evaluate: ([whole, characters = " "]) => trimCharacters(whole, characters, "start"),
    }),
    scalar({
      name: "rtrim",
      summary: "Like `btrim`, at the end only. It is `TRIM(TRAILING … FROM …)`.",
      operands: TRIM_OPERANDS,
      example: ["rtrim('00700', '0')", "007"],
      evaluate: ([whole, characters = " "]) => trimCharacters(whole, characters, "end"),
    }),
    scalar({
      name: "trim",
      summary: "Of a string, the same as `btrim`. Of a list, removes `what` items from its end.",
      operands: [either(text("subject"), list("subject")), optional(either(text("what"), integer("what")))],
      example: ["trim([5, 6, 7], 1)", [5, 6]],
      evaluate([subject, what]) {
        if (typeof subject !== "string") return trimList(subject, readOperand("trim()", integer("what"), what ?? null));
        return trimCharacters(subject, readOperand("trim()", text("what"), what ?? " "), "both");
      },
    }),
    scalar({
      name: "replace",
      summary: "Replaces every occurrence of `part`, which is plain text.",
      operands: [text("text"), text("part"), text("replacement")],
      example: ["replace('1.2.3', '.', '/')", "1/2/3"],
      evaluate: ([whole, part, replacement]) => replace(whole, part, replacement),
    }),
    scalar({
      name: "split",
      summary: "The pieces between the separators. An empty separator gives the characters.",
      operands: [text("text"), text("separator")],
      example: ["split('a;;b', ';')", ["a", "", "b"]],
      evaluate: ([whole, separator]) => split(whole, separator),
    }),
    scalar({
      name: "starts_with",
      summary: "Whether the text starts with `prefix`.",
      operands: [text("text"), text("prefix")],
      example: ["starts_with('harbour', 'har')", true],
      evaluate: ([whole, prefix]) => whole.startsWith(prefix),
    }),
    scalar({
      name: "ends_with",
      summary: "Whether the text ends with `suffix`.",
      operands: [text("text"), text("suffix")],
      example: ["ends_with('harbour', 'har')", false],
      evaluate: ([whole, suffix]) => whole.endsWith(suffix),
    }),
    scalar({
      name: "normalize",
      summary: "The text in a Unicode normal form, by default NFC.",
      operands: [text("text"), optional(NORMAL_FORM)],
      example: ["normalize('ﬁn', NFKC)", "fin"],
      evaluate: ([whole, form]) => normalized(whole, form),
    }),
  ],
};
