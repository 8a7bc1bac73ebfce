import type { ElementKind } from "../../../model/values/element.js";
import { ANY_TYPE, type Column, type Spelling } from "../batch.js";
import { looseName } from "../loose-name.js";
import { shellWord } from "../shell-word.js";
import { referentOf } from "./column-names.js";
import { ColumnProfile } from "./column-profile.js";
import { DECIMAL_MARKS, type Reading } from "./source.js";

/** Labels only serve to find the files that share a schema, so a few are enough. */
const MAX_LABELS = 1000;
/** An amount as a report prints it: `$5`, `12 %`, `(300)`, `300-` or `1 234,5`. */
const FORMATTED_NUMBER = /^(?=.*(?:[\p{Sc}%]|^\(.*\)$|-$| \d{3}[.,]))[(+-]?\p{Sc}?\s?-?\d[\d.,'\s]*[\p{Sc}%]?[)-]?$/u;
/** Each type, and those whose values it can hold too. */
const WIDER_TYPES: Readonly<Record<string, readonly string[]>> = {
  int64: ["bigint"],
  double: ["int64"],
  "local datetime": ["date"],
};

/** What a reading of the whole file has shown about the nodes or the edges in it. */
export class Survey {
  readonly #profiles = new Map<string, ColumnProfile>();
  readonly #labels = new Set<string>();
  readonly #oddLines = new Set<number>();
  #peers: readonly Survey[] = [this];

  constructor(
    private readonly file: string,
    private readonly kind: ElementKind,
    private readonly reading: Reading,
    private readonly delimiter?: string,
  ) {}

  /** Files that fill one schema must agree on the types of its properties. */
  static relate(surveys: readonly Survey[]): void {
    for (const survey of surveys) {
      const sharesLabel = (other: Survey): boolean => [...other.#labels].some((label) => survey.#labels.has(label));
      survey.#peers = surveys.filter((other) => other === survey || (other.kind === survey.kind && sharesLabel(other)));
    }
  }

  profileOf(name: string): ColumnProfile {
    const profile = this.#profiles.get(name) ?? new ColumnProfile();
    this.#profiles.set(name, profile);
    return profile;
  }

  addLabel(label = "default"): void {
    if (this.#labels.size < MAX_LABELS) this.#labels.add(label);
  }

  /** A row of units or totals has a note of its own. */
  addOddLine(line: number): void {
    if (this.#oddLines.size < MAX_LABELS) this.#oddLines.add(line);
  }

  /** The column with its spelling, and with the narrowest type that holds all its values unless it has one. */
  column(name: string, declaredType?: string): Column {
    const profile = this.profileOf(name);
    const spelling = { decimal: this.#decimalOf(profile), dateOrder: this.#dateOrderOf(profile) };
    const typesIn = (peer: Survey): string[] => peer.#typesOf(peer.#profileLike(name));
    const type = declaredType ?? joined(this.#peers.flatMap(typesIn), profile.hasTypedValues);
    if (profile.hasShortYears && /date|timestamp/i.test(type)) {
      this.reading.notify(
        `${this.file}: the column "${name}" has years of two digits, which are read as 1969 to 2068.`,
      );
    }
    if (declaredType !== undefined) return { name, type, ...spelling };
    if (type === "string" || type === "text" || type === ANY_TYPE) this.#explainText(name, profile);
    else if (profile.mayBeSerials && profile.count > 0 && referentOf(name) === undefined) {
      this.reading.notify(
        `${this.file}: the column "${name}" is read as numbers. If they are a spreadsheet's serial numbers for dates, ` +
          "format the cells as dates and save it again.",
      );
    }
    return { name, type, ...spelling };
  }

  /** That of the column which will fill the same property. */
  #profileLike(name: string): ColumnProfile | undefined {
    return this.#profiles.get(name) ?? [...this.#profiles].find(([own]) => looseName(own) === looseName(name))?.[1];
  }

  #typesOf(profile: ColumnProfile | undefined): string[] {
    if (!profile) return [];
    const types = [...profile.types];
    // A column of only "NO" or "F", or of "NO" and "ON", is more likely one of countries, sexes or other codes.
    const isPair = profile.truths.size === 2 && profile.truthPairs.size === 1;
    if (profile.truths.size > 0 && !isPair && !profile.hasWordsForTruth) types.push("string");
    if (profile.numbers > 0) types.push(this.#numberType(profile));
    if (profile.items) {
      const item = joined(this.#typesOf(profile.items), profile.items.hasTypedValues);
      types.push(item === ANY_TYPE || item === "bool" || item.startsWith("list") ? ANY_TYPE : `list<${item}>`);
    }
    return types;
  }

  #numberType(profile: ColumnProfile): string {
    const decimal = this.#decimalOf(profile);
    if (decimal === "unknown") return "double";
    if (!profile.marks.has(decimal ?? ".")) return "string";
    return profile.fractions.has(decimal ?? ".") ? "double" : "int64";
  }

  /** By the flag, else by the column's own numbers, else by those of the other columns. */
  #decimalOf(profile: ColumnProfile): Spelling["decimal"] {
    const { decimal } = this.reading.options;
    if (decimal) return DECIMAL_MARKS[decimal];
    if (this.delimiter === undefined) return undefined;
    // Between commas, "1,5" is as likely to be a list.
    if (this.delimiter === "," && !(profile.marks.size === 2 && profile.doubts.has(","))) return ".";
    if (profile.marks.size < 2 || profile.doubts.size === 0) return [...profile.marks][0] ?? ".";
    const numeric = [...this.#profiles.values()].filter(({ marks, texts }) => marks.size === 1 && texts === 0);
    const [shown, other] = new Set(numeric.flatMap(({ marks }) => [...marks]));
    if (shown && !other && !(shown === "," && this.delimiter === ",")) return shown;
    return this.delimiter === ";" || other || profile.doubts.has(",") ? "unknown" : ".";
  }

  #dateOrderOf(profile: ColumnProfile): Spelling["dateOrder"] {
    if (this.reading.options.dateOrder) return this.reading.options.dateOrder;
    const dated = [...this.#profiles.values()].filter(({ texts }) => texts === 0);
    const own = [...profile.dateOrders];
    const possible =
      own.length > 1 ? own.filter((order) => dated.every(({ dateOrders }) => dateOrders.has(order))) : own;
    return possible.length === 1 ? possible[0] : undefined;
  }

  /** Says why a column that is mostly something else is text. */
  #explainText(name: string, profile: ColumnProfile): void {
    const { firstText, texts, count, numbers, types } = profile;
    const subject = `${this.file}: the column "${name}" is read as text`;
    const [nullLine] = profile.nullWords.values();
    if (firstText && this.#oddLines.has(firstText.line) && nullLine === undefined) return;
    if (nullLine !== undefined) {
      const words = [...profile.nullWords.keys()];
      const flags = words.map((word) => `--null ${word.includes("\\") ? shellWord(word) : `"${word}"`}`).join(" ");
      const finding = words[0] === firstText?.text && numbers > 0 ? `${subject}, because` : `${subject}, and`;
      this.reading.notify(`${finding} line ${nullLine} has "${words[0]}". If that means no value, give ${flags}.`);
    } else if (profile.mayBeQuotedNumbers && count > 0 && referentOf(name) === undefined) {
      const flag = `--type ${shellWord(`${name}=double`)}`;
      this.reading.notify(`${subject}, because its numbers are in quotes. For numbers, give ${flag}, or int64.`);
    } else if (firstText && (FORMATTED_NUMBER.test(firstText.text) || (profile.unit && texts > 1))) {
      const text = JSON.stringify(firstText.text);
      this.reading.notify(
        `${subject}, because line ${firstText.line} has ${text}. For numbers, save the cells with no format.`,
      );
    } else if (firstText && 2 * texts <= count && (numbers > 0 || !types.has("bool") || profile.truths.size === 2)) {
      const text = JSON.stringify(firstText.text);
      const advice = profile.textsDiffer ? "" : ` If that means no value, give --null ${text}.`;
      this.reading.notify(`${subject}, because line ${firstText.line} has ${text}.${advice}`);
    } else if (count > 0 && numbers === count && this.#numberType(profile) === "string") {
      const advice = profile.marks.size === 0 ? "they use both marks" : "give --decimal point or --decimal comma";
      this.reading.notify(`${subject}. If its values are numbers, ${advice}.`);
    } else if (texts === 0 && types.size + Math.sign(numbers) > 1) {
      this.reading.notify(`${subject}, because its values are of several types. --type can name one.`);
    }
  }
}

/** The one type for values of all these types. Where a file gave values their types, they are not made text. */
function joined(found: readonly string[], hasTypedValues: boolean): string {
  const types = [...new Set(found)];
  const [first = "string"] = types;
  if (types.length <= 1) return first;
  const wider = types.find((type) => types.every((other) => other === type || WIDER_TYPES[type]?.includes(other)));
  if (wider) return wider;
  if (hasTypedValues) return ANY_TYPE;
  return types.includes("text") || types.includes(ANY_TYPE) ? "text" : "string";
}
