import { isSafeInteger } from "../../../model/values/numeric.js";
import { isList, kindOf, type Value, type ValueKind } from "../../../model/values/value.js";
import { ANY_TYPE, DATE_ORDERS, type DateOrder } from "../batch.js";
import { isNullWord, mayBeSerial, readBoolean, readDate, readNumber, readTime } from "../spelling.js";

type Mark = "." | ",";

const INTEGER = /^-?(?:0|[1-9]\d{0,14})$/;
const PLAIN_FRACTION = /^-?(?:0|[1-9]\d{0,14})\.(?:\d{1,2}|\d{4,})$/;
/** Postcodes, telephone and account numbers: digits that a number would not keep as they are. */
const CODE = /^(?:[+−-]?0\d|\+\d+$|[−-]?\d{16,}$)/;
const OTHER_FLOAT = /^(?:NaN|-?Infinity|-?\.\d+)$/;
/** With a year of two digits, only slashes make a date: `1.2.10` is more often a version. */
const DOUBTFUL_DATE = /^\d{1,2}[.-]\d{1,2}[.-]\d\d$/;
/** A `string` holds 60,000 bytes, and a character has three at most. */
const LONGEST_STRING = 20_000;
/** After this many texts, and more than of anything else, a column's values are not looked at any more. */
const SURELY_TEXT = 100;
const QUANTITY = /^[+-]?\d[\d.,]* ?([\p{L}°][\p{L}²³/]{0,7})$/u;

const TYPES_OF_KINDS: Readonly<Partial<Record<ValueKind, string>>> = {
  boolean: "bool",
  float: "double",
  decimal: ANY_TYPE,
  duration: ANY_TYPE,
  list: ANY_TYPE,
};

/** What the values of one column look like, in constant space. */
export class ColumnProfile {
  /** The types of the values, but for numbers in text, which depend on the decimal mark. */
  readonly types = new Set<string>();
  /** The decimal marks with which every number can be read, and those with which one has a fraction. */
  readonly marks = new Set<Mark>([".", ","]);
  readonly fractions = new Set<Mark>();
  /** Which marks stand in numbers that can be read both ways, such as `1,234`. */
  readonly doubts = new Set<Mark>();
  readonly dateOrders = new Set<DateOrder>(DATE_ORDERS);
  readonly truths = new Set<boolean>();
  /** Which of the pairs yes and no, on and off, and true and false its booleans come from. */
  readonly truthPairs = new Set<string>();
  /** Whether the file gave some values a type other than text. */
  hasTypedValues = false;
  hasWordsForTruth = false;
  hasShortYears = false;
  items: ColumnProfile | undefined;
  numbers = 0;
  /** Whether every value so far could be a date that a spreadsheet saved as a number. */
  mayBeSerials = true;
  /** Whether every value so far is a number that JSON has in quotes. */
  mayBeQuotedNumbers = true;
  /** The unit that every text so far has after a number, or null if they differ. */
  unit: string | null | undefined;
  /** Whether its texts are not all the same word. */
  textsDiffer = false;
  /** The texts that look like no value, each with its first line. */
  readonly nullWords = new Map<string, number>();
  texts = 0;
  count = 0;
  firstText: { readonly line: number; readonly text: string } | undefined;

  /** A field of a table, which may be a number or a boolean. */
  addField(text: string, line: number): void {
    this.mayBeSerials &&= mayBeSerial(text);
    this.mayBeQuotedNumbers = false;
    if (INTEGER.test(text)) {
      this.count++;
      this.numbers++;
    } else if (this.#isSurelyText() || !(this.#addNumber(text) || this.#addBoolean(text))) this.#addString(text, line);
    else this.count++;
  }

  /** A value of JSON, where text can only be a date besides. */
  addValue(value: Value, line: number): void {
    this.mayBeSerials &&= (typeof value === "bigint" || typeof value === "number") && mayBeSerial(String(value));
    this.mayBeQuotedNumbers &&= typeof value === "string" && !CODE.test(value) && readNumber(value, ".") !== undefined;
    if (typeof value === "string") this.#addString(value, line);
    else if (isList(value)) {
      this.items ??= new ColumnProfile();
      for (const item of value) if (item !== null) this.items.addValue(item, line);
      this.hasTypedValues = true;
    } else if (value !== null) {
      this.count++;
      this.hasTypedValues = true;
      this.types.add(typeof value === "bigint" ? integerType(value) : (TYPES_OF_KINDS[kindOf(value)] ?? kindOf(value)));
    }
  }

  #isSurelyText(): boolean {
    return this.texts > SURELY_TEXT && 2 * this.texts > this.count;
  }

  #addNumber(text: string): boolean {
    if (PLAIN_FRACTION.test(text) || OTHER_FLOAT.test(text)) {
      this.fractions.add(".").add(",");
      if (text.includes(".")) this.marks.delete(",");
    } else {
      const readings = { ".": readNumber(text, "."), ",": readNumber(text, ",") };
      if (CODE.test(text) || (readings["."] ?? readings[","]) === undefined) return false;
      for (const mark of [".", ","] as const) {
        const reading = readings[mark];
        if (reading === undefined) this.marks.delete(mark);
        else if (/[.e]/i.test(reading)) this.fractions.add(mark);
        if (readings["."] !== readings[","] && text.includes(mark)) this.doubts.add(mark);
      }
    }
    this.numbers++;
    return true;
  }

  #addBoolean(text: string): boolean {
    const truth = readBoolean(text);
    if (truth === undefined) return false;
    this.types.add("bool");
    this.truths.add(truth);
    this.truthPairs.add(/^[yn]/i.test(text) ? "yes" : /^o/i.test(text) ? "on" : "true");
    this.hasWordsForTruth ||= /^(?:true|false)$/i.test(text);
    return true;
  }

  #addString(text: string, line: number): void {
    const type = this.#isSurelyText() || !/\d/.test(text) ? undefined : this.#temporalType(text);
    this.count++;
    this.types.add(
      type ?? (text.length > LONGEST_STRING && Buffer.byteLength(text) > 3 * LONGEST_STRING ? "text" : "string"),
    );
    if (type !== undefined) return;
    this.texts++;
    if (this.unit !== null) {
      const unit = QUANTITY.exec(text)?.[1] ?? null;
      this.unit = (this.unit ?? unit) === unit ? unit : null;
    }
    this.textsDiffer ||= this.firstText !== undefined && this.firstText.text !== text;
    if (isNullWord(text) && !this.nullWords.has(text)) this.nullWords.set(text, line);
    if (!CODE.test(text) || readNumber(text, ".") === undefined) this.firstText ??= { line, text: text.slice(0, 40) };
  }

  #temporalType(text: string): string | undefined {
    const date = DOUBTFUL_DATE.test(text) ? undefined : readDate(text);
    if (!date) {
      // Without seconds, 12:30 may as well be a score or a duration.
      const time = /:.*[:m]/i.test(text) ? readTime(text) : undefined;
      return time && (time.zoned ? "zoned time" : "local time");
    }
    this.hasShortYears ||= date.readings.some((reading) => reading.date.indexOf("-") === 2);
    for (const order of this.dateOrders) {
      if (date.readings.every((reading) => reading.order && reading.order !== order)) this.dateOrders.delete(order);
    }
    if (!date.time) return "date";
    return date.time.zoned ? "zoned datetime" : "local datetime";
  }
}

/** `bigint` is `int64` by another name, for an integer that a double would round. */
function integerType(value: bigint): string {
  if (isSafeInteger(value)) return "int64";
  return value < 2n ** 63n ? "bigint" : "uint64";
}
