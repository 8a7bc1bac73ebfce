import { foldedKey } from "../../layout/derived-keys.js";
import { keyExpression } from "../../layout/indexes.js";
import type { Context, Rule } from "../context.js";
import { LENGTH, STRING } from "../sql/domain.js";
import { asScalar, predicate, type ScalarTerm, scalar, type Term } from "../sql/term.js";
import { asText } from "./mixed.js";
import { bigintOf } from "./numbers.js";

/** No script beyond this has letter case. */
const LAST_CASED_CODE_POINT = 0x1ffff;
const MAX_LITERAL_COUNT = 2n ** 30n;

function textOf(term: Term | undefined, context: Context): string {
  return asText(term, context).sql;
}

function measuring(name: string): Rule {
  return ([text], context) => scalar(`${name}(${textOf(text, context)})::bigint`, LENGTH);
}

export const characterLength = measuring("char_length");

const startsWith: Rule = ([whole, start], context) => {
  const [{ sql, prefixKeys = [] }, prefix] = [asText(whole, context), textOf(start, context)];
  const tests = prefixKeys.map((key) => `starts_with(${keyExpression(key, sql)}, ${keyExpression(key, prefix)})`);
  return predicate([...new Set(tests), `starts_with(${sql}, ${prefix})`].join(" AND "));
};

const endsWith: Rule = ([whole, end], context) => {
  const suffix = textOf(end, context);
  return predicate(`right(${textOf(whole, context)}, char_length(${suffix})) = ${suffix}`);
};

export const contains: Rule = ([whole, part], context) =>
  predicate(`strpos(${textOf(whole, context)}, ${textOf(part, context)}) > 0`);

export const foldedKeyOf: Rule = ([text], context) => scalar(foldedKey(textOf(text, context)), STRING);

/** A regular expression for the characters beyond ASCII that `convert` changes. */
function changedBy(convert: (text: string) => string): string {
  const changes = (code: number): boolean => convert(String.fromCodePoint(code)) !== String.fromCodePoint(code);
  let ranges = "";
  for (let code = 0x80; code <= LAST_CASED_CODE_POINT; code++) {
    if (!changes(code)) continue;
    const first = code;
    while (changes(code + 1)) code++;
    ranges += `${String.fromCodePoint(first)}-${String.fromCodePoint(code)}`;
  }
  return `[${ranges}]`;
}

/** Under the collation "C" only ASCII letters change, so it is assumed that no other would. */
function changingCase(name: "lower" | "upper", convert: (text: string) => string): Rule {
  let changed: string | undefined;
  return ([operand], context) => {
    const text = textOf(operand, context);
    const pattern = context.parameters.bind("text", () => {
      changed ??= changedBy(convert);
      return changed;
    });
    const differs = `octet_length(${text}) > char_length(${text}) AND ${text} ~ ${pattern}`;
    return scalar(`coalesce(${context.assumptions.failureWhen(differs, "text")}, ${name}(${text}))`, STRING);
  };
}

/** A length or a position in the text, which the engine refuses if it is negative. */
function countOf(term: Term | undefined, text: Term | undefined, context: Context): string {
  const { sample, isLiteral } = asScalar(term).constant ?? {};
  const count = bigintOf(term, context);
  if (isLiteral && typeof sample === "bigint" && sample >= 0n && sample < MAX_LITERAL_COUNT) return `${count}::integer`;
  return `coalesce(${context.assumptions.failureWhen(`${count} < 0 AND ${asScalar(text).sql} IS NOT NULL`, "integer")}, ${count}::integer)`;
}

function call(name: string, operands: readonly string[]): ScalarTerm {
  return scalar(`${name}(${operands.join(", ")})`, STRING);
}

function cutting(name: "left" | "right"): Rule {
  return ([text, length], context) => call(name, [textOf(text, context), countOf(length, text, context)]);
}

const substring: Rule = ([text, start, length], context) =>
  call("substr", [
    textOf(text, context),
    `${countOf(start, text, context)} + 1`,
    ...(length ? [countOf(length, text, context)] : []),
  ]);

function onTexts(name: string): Rule {
  return (operands, context) =>
    call(
      name,
      operands.map((operand) => textOf(operand, context)),
    );
}

/** Regular expressions are absent, since the dialects differ. */
export const TEXT_RULES: Readonly<Record<string, Rule>> = {
  btrim: onTexts("btrim"),
  byte_length: measuring("octet_length"),
  char_length: characterLength,
  ends_with: endsWith,
  left: cutting("left"),
  lower: changingCase("lower", (text) => text.toLowerCase()),
  ltrim: onTexts("ltrim"),
  right: cutting("right"),
  rtrim: onTexts("rtrim"),
  starts_with: startsWith,
  substring,
  trim: onTexts("btrim"),
  upper: changingCase("upper", (text) => text.toUpperCase()),
};
