/** What the compiler knows of a value, and the variable of the source that holds it. */
import type { ElementKind } from "../../model/values/element.js";
import type { PackedKind } from "../../model/values/packed.js";
import type { Value } from "../../model/values/value.js";
import type { Dictionary } from "../../storage/snapshot/dictionary.js";
import type { Table } from "../../storage/snapshot/table.js";
import { all, any, FALSE, type Js, js, not, TRUE } from "./code.js";
import type { Run } from "./runtime/run.js";

interface Held {
  /** An identifier, or a number. */
  readonly code: Js;
  /** It is the same for every row, and this gives it. */
  readonly constant?: (run: Run) => Value;
}

/** A double, which is NaN for null. */
export interface PackedOperand extends Held {
  readonly type: "packed";
  readonly kind: PackedKind;
  /** Of an integer: it is not as large as 2 to this power. */
  readonly bits: number;
  /** Of a boolean: quicker ways to test it. */
  readonly isTrue?: Js;
  readonly isFalse?: Js;
}

/** A code, which is -1 for null. */
export interface TextOperand extends Held {
  readonly type: "text";
  readonly dictionary: Dictionary;
}

/** The number of an element, which is -1 for null. */
export interface ElementOperand extends Held {
  readonly type: ElementKind;
  /** It is in one of these. */
  readonly tables: readonly Table[];
  readonly isNullable: boolean;
}

/** A `NumberedPath`, a `Value` of any kind, or nothing but null. */
export interface BoxedOperand extends Held {
  readonly type: "path" | "value" | "null";
}

export type Operand = PackedOperand | TextOperand | ElementOperand | BoxedOperand;

export const NULL: Operand = { type: "null", code: js`null`, constant: () => null };
/** A double holds every integer below 2 to this power. */
export const EXACT_BITS = 53;

export function isElementOperand(operand: Operand): operand is ElementOperand {
  return operand.type === "node" || operand.type === "edge";
}

export function isNumeric(operand: Operand): operand is PackedOperand {
  return operand.type === "packed" && (operand.kind === "integer" || operand.kind === "float");
}

export function isMomentOperand(operand: Operand): operand is PackedOperand {
  return operand.type === "packed" && ["date", "localDatetime", "timestamp"].includes(operand.kind);
}

export function packed(kind: PackedKind, code: Js, bits = EXACT_BITS): PackedOperand {
  return { type: "packed", kind, code, bits };
}

/** The same kind of value, in another variable. */
export function heldIn(operand: Operand, code: Js): Operand {
  if (operand.type === "null") return operand;
  return operand.type === "packed"
    ? packed(operand.kind, code, operand.bits)
    : { ...operand, code, constant: undefined };
}

export function nullable(operand: Operand): Operand {
  return isElementOperand(operand) ? { ...operand, isNullable: true } : operand;
}

/** How an operand of this type is null. */
export function nullOf({ type }: Operand): Js {
  if (type === "packed") return js`NaN`;
  return type === "text" || type === "node" || type === "edge" ? js`-1` : js`null`;
}

export function isNull(operand: Operand): Js {
  const { code } = operand;
  switch (operand.type) {
    case "null":
      return TRUE;
    case "packed":
      return js`${code} !== ${code}`;
    case "node":
    case "edge":
      return operand.isNullable ? js`${code} < 0` : FALSE;
    case "text":
      return js`${code} < 0`;
    default:
      return js`${code} === null`;
  }
}

export function isPresent(operand: Operand): Js {
  return not(isNull(operand));
}

/** Whether an element that is not null is in one of some tables. */
export function isAmong(
  { code, tables: possible }: Pick<ElementOperand, "code" | "tables">,
  wanted: readonly Table[],
): Js {
  const tests: Js[] = [];
  // The tables are in order of their numbers, so neighbours share one test.
  for (let first = 0; first < possible.length; first++) {
    if (!wanted.includes(possible[first] as Table)) continue;
    let end = first + 1;
    while (end < possible.length && wanted.includes(possible[end] as Table)) end++;
    const [low, high] = [first > 0 ? possible[first] : undefined, possible[end]];
    tests.push(all([low ? js`${code} >= ${low.first}` : TRUE, high ? js`${code} < ${high.first}` : TRUE]));
    first = end;
  }
  return any(tests);
}

export function inOrder(tables: Iterable<Table>): Table[] {
  return [...new Set(tables)].sort((a, b) => a.first - b.first);
}

/** The variables of the current row. */
export interface Row {
  readonly variables: ReadonlyMap<string, Operand>;
  /** How many equal rows it stands for, if that may be more than one. It is never zero. */
  readonly times?: Js;
}

export function withVariables(row: Row, added: Iterable<readonly [string, Operand]>): Row {
  return { ...row, variables: new Map([...row.variables, ...added]) };
}
