import { HopgateError } from "../errors/error.js";
import { isStorableText } from "../values/text.js";

interface NamingRule {
  readonly least: number;
  readonly most: number;
  /** Letters, digits and underscores only, starting with a letter. The other names can be written in backquotes. */
  readonly plain: boolean;
}

const RULES = {
  graph: { least: 2, most: 127, plain: true },
  "graph type": { least: 2, most: 64, plain: true },
  user: { least: 2, most: 64, plain: true },
  policy: { least: 2, most: 64, plain: true },
  constraint: { least: 2, most: 64, plain: true },
  "full-text index": { least: 2, most: 64, plain: true },
  field: { least: 1, most: 127, plain: true },
  index: { least: 1, most: 127, plain: false },
  schema: { least: 2, most: 64, plain: false },
  label: { least: 1, most: 127, plain: false },
  property: { least: 1, most: 127, plain: false },
  procedure: { least: 1, most: 128, plain: false },
  "scheduled job": { least: 1, most: 127, plain: false },
  rule: { least: 1, most: 64, plain: false },
  trigger: { least: 1, most: 127, plain: false },
  projection: { least: 1, most: 127, plain: false },
} as const satisfies Record<string, NamingRule>;

const SYSTEM_ALIASES: ReadonlySet<string> = new Set(["this", "prev_n", "prev_e"]);

export function checkName(what: keyof typeof RULES, name: string): void {
  const problem = problemWith(name, RULES[what]);
  if (problem) throw new HopgateError("INVALID_VALUE", `The ${what} name ${JSON.stringify(name)} ${problem}.`);
}

function problemWith(name: string, { least, most, plain }: NamingRule): string | undefined {
  const { length } = [...name];
  if (length < least || length > most) return `must have ${least} to ${most} characters`;
  if (plain) {
    return /^[A-Za-z]\w*$/.test(name) ? undefined : "must start with a letter, and hold only A-Z, a-z, 0-9 and _";
  }
  if (/^[_~]/.test(name)) return 'must not start with "_" or "~"';
  if (/[`\p{Cc}\p{Cs}]/u.test(name)) return "must not hold a backquote or a control character";
  return SYSTEM_ALIASES.has(name) ? "is reserved" : undefined;
}

export function checkDescription(description: string): string {
  if (isStorableText(description)) return description;
  throw new HopgateError("INVALID_VALUE", "A description must not hold U+0000 or half of a surrogate pair.");
}

/** A default or a condition is parsed where it is used, which cannot pause. */
const MAX_FORMULA_LENGTH = 10_000;

export function checkFormulaText(text: string): string {
  if (text.length <= MAX_FORMULA_LENGTH && isStorableText(text)) return text;
  const message = `A DEFAULT or a CHECK has ${MAX_FORMULA_LENGTH} characters at most, without U+0000 or half of a surrogate pair.`;
  throw new HopgateError("INVALID_VALUE", message);
}

export function alreadyExists(what: string, name: string): HopgateError {
  return new HopgateError("ALREADY_EXISTS", `The ${what} "${name}" already exists.`);
}
