/** What the name of a column or a file tells about the nodes that it refers to. */
import { nameParts } from "../file-names.js";
import { isSameNoun } from "../loose-name.js";

/** `person_id`, `Person.id`, `personID` or `Person2Id`, perhaps with the number that tells it from its twin. */
const REFERENCE = /^(?:(.+?)\d?[_ .-](?:id|Id|ID)|(.*[a-z])\d?(?:Id|ID))(?:[._]?\d)?$/;
/** These are of the same kind as the other end, and a row of theirs is a relation. */
const PEER =
  /^(?:friend|follow(?:er|ee|ed|ing|s)|neighbou?r|colleague|peer|buddy|spouse|sibling|sender|receiver|recipient|calle[re]|cit(?:ing|ed)|other|related)$/i;
/** These are of the same kind too, but a table of nodes may have one. */
const RELATIVE =
  /^(?:parent|child|manager|mgr|boss|supervisor|mentor|next|previous|node|from|to|source|target|start|end|src|dst|origin)$/i;
const TARGET =
  /^(?:to|target|end|dst|dest|destination|receiver|recipient|callee|cited|followe[ed]|following|friend|other)$/i;
/** LDBC's generator numbers the parts of a table. */
const PART_NUMBER = /_\d{1,3}_0$/;

/** What a column holds the identifiers of, going by its name: `person` for `person_id`. */
export function referentOf(column: string): string | undefined {
  const [, separated, joined] = REFERENCE.exec(column) ?? [];
  return separated ?? joined;
}

export function isPeerWord(word: string | undefined): boolean {
  return wordsOf(word ?? "").some((each) => PEER.test(each));
}

/** Whether it names the part that a node plays, and not its kind. */
export function isRoleWord(word: string | undefined): boolean {
  return isPeerWord(word) || RELATIVE.test(word ?? "");
}

/** Whether two columns name one kind of node, as `from_user_id` and `to_user_id` do. */
export function isSameKind(left: string, right: string): boolean {
  const [one, other] = [left, right].map((column) =>
    wordsOf(referentOf(column) ?? column).filter((word) => word.length > 1 && !isRoleWord(word) && !TARGET.test(word)),
  );
  return String(one).toLowerCase() === String(other).toLowerCase();
}

/** Whether a column's name says that edges end there. */
export function isTargetColumn(column: string): boolean {
  return wordsOf(referentOf(column) ?? column).some((word) => TARGET.test(word));
}

/** Whether a column has this noun in its name, as `from_town_id` has `towns`. */
export function mentions(column: string, noun: string): boolean {
  return wordsOf(referentOf(column) ?? column).some((word) => isSameNoun(word, noun));
}

/** Things have names, and relations seldom do. */
export function isNameColumn(column: string): boolean {
  return wordsOf(column).some((word) => /^(?:(?:first|last|sur|user|full)?name|title|description)$/i.test(word));
}

function wordsOf(name: string): string[] {
  return name.split(/[\s._\d-]+|(?<=[a-z])(?=[A-Z])/);
}

export function withoutPartNumber(name: string): string {
  return name.replace(PART_NUMBER, "");
}

/** The parts of a name such as `person_livesIn_town.csv` or `employee-territories.csv`. */
export function phraseOfFile(file: string): { readonly ends: readonly string[]; readonly verb?: string } {
  const [first = "", ...rest] = withoutPartNumber(nameParts(file).stem).split(/[_-]/);
  const last = rest.pop();
  return { ends: last === undefined ? [] : [first, last], verb: rest.join("_") || undefined };
}
