import type { Operator } from "../../../model/algebra/expression.js";
import { pack } from "../../../model/values/packed.js";
import { epochNanos, isMoment } from "../../../model/values/temporal.js";
import { parseMoment } from "../../../model/values/temporal-text.js";
import { isList, type Value } from "../../../model/values/value.js";
import type { Builder } from "../builder.js";
import { all, FALSE, type Js, js, not } from "../code.js";
import { isElementOperand, isMomentOperand, isNumeric, isPresent, NULL, type Operand, packed } from "../operand.js";
import type { Run } from "../runtime/run.js";
import { boxed } from "./boxing.js";
import { constantText } from "./constants.js";
import { truthOperand } from "./logic.js";

/** Each comparison in JavaScript, and its opposite. */
const SYMBOLS: Partial<Record<Operator, readonly [Js, Js]>> = {
  equal: [js`===`, js`!==`],
  notEqual: [js`!==`, js`===`],
  less: [js`<`, js`>=`],
  lessOrEqual: [js`<=`, js`>`],
  greater: [js`>`, js`<=`],
  greaterOrEqual: [js`>=`, js`<`],
};

/** No code is ever this, so it stands for a text that the dictionary lacks. */
const UNKNOWN_TEXT = -2;

export function isComparison(operator: Operator): boolean {
  return operator in SYMBOLS;
}

/** Undefined if the operands must be compared as values. */
export function comparison(
  builder: Builder,
  operator: Operator,
  written: Operand,
  other: Operand,
): Operand | undefined {
  const { code } = builder;
  const [symbol, opposite] = SYMBOLS[operator] as readonly [Js, Js];
  const [left, right] = [likeMoment(builder, written, other), likeMoment(builder, other, written)];
  if (left.type === "null" || right.type === "null") return NULL;
  const result = (a: Js, b: Js, present: Js): Operand =>
    truthOperand(code, all([present, js`${a} ${symbol} ${b}`]), all([present, js`${a} ${opposite} ${b}`]));
  const present = all([left, right].flatMap((side) => (side.constant ? [] : isPresent(side))));
  const isEquality = operator === "equal" || operator === "notEqual";
  if (arePackedAlike(left, right)) {
    // NaN is neither less nor more than anything.
    return result(left.code, right.code, isEquality ? present : js`true`);
  }
  if (isEquality && isElementOperand(left) && isElementOperand(right)) {
    const isPossible = left.type === right.type && left.tables.some((table) => right.tables.includes(table));
    return isPossible
      ? result(left.code, right.code, present)
      : truthOperand(code, operator === "equal" ? FALSE : present, operator === "equal" ? present : FALSE);
  }
  const codes = isEquality ? (codesOf(builder, left, right) ?? codesOf(builder, right, left)) : undefined;
  if (codes) return result(...codes, present);
  if (![left, right].every((side) => side.type === "text" || constantText(builder, side))) return undefined;
  return result(
    code.constant(js`${present} ? compareText(${boxed(code, left)}, ${boxed(code, right)}) : 0`),
    js`0`,
    present,
  );
}

function arePackedAlike(left: Operand, right: Operand): boolean {
  if (left.type !== "packed" || right.type !== "packed") return false;
  return left.kind === right.kind || [isNumeric, isMomentOperand].some((isKind) => isKind(left) && isKind(right));
}

function codesOf(builder: Builder, text: Operand, other: Operand): [Js, Js] | undefined {
  if (text.type !== "text") return undefined;
  if (other.type === "text") return other.dictionary === text.dictionary ? [text.code, other.code] : undefined;
  const constant = constantText(builder, other);
  const codeIn = (run: Run): number => {
    const found = text.dictionary.codeOf(constant?.(run) ?? "");
    return found < 0 ? UNKNOWN_TEXT : found;
  };
  return constant && [text.code, builder.code.argument(codeIn).code];
}

function microsOf(value: Value): number | undefined {
  const moment = typeof value === "string" ? parseMoment(value) : value;
  if (moment === undefined || !isMoment(moment)) return undefined;
  const nanos = epochNanos(moment);
  const micros = Number(nanos / 1000n);
  return BigInt(micros) * 1000n === nanos ? micros : undefined;
}

/** Beside a moment, a constant that is a text or has a zone is read as a moment once, and not for each row. */
function likeMoment(builder: Builder, operand: Operand, other: Operand): Operand {
  const { type, constant } = operand;
  if (type !== "value" || !constant || !isMomentOperand(other)) return operand;
  if (!builder.assume((run) => microsOf(constant(run)) !== undefined)) return operand;
  return { ...packed("timestamp", builder.code.argument((run) => microsOf(constant(run))).code), constant };
}

/** `IN` a constant list whose items all have the operand's own kind, or are null. */
export function membership(builder: Builder, operand: Operand, { constant }: Operand): Operand | undefined {
  if (!constant || (operand.type !== "text" && operand.type !== "packed")) return undefined;
  const cellOf = (item: Value): number | undefined => {
    if (operand.type === "text") return typeof item === "string" ? operand.dictionary.codeOf(item) : undefined;
    const own = pack(item);
    return own && arePackedAlike(operand, packed(own.kind, operand.code)) ? own.number : undefined;
  };
  const itemsIn = (run: Run): readonly Value[] => constant(run) as readonly Value[];
  const fits = (item: Value): boolean =>
    item === null || (operand.type === "text" ? typeof item === "string" : cellOf(item) !== undefined);
  if (!builder.assume((run) => isList(constant(run)) && itemsIn(run).length > 0 && itemsIn(run).every(fits)))
    return undefined;
  const { code } = builder;
  const cells = code.argument((run) => new Set(itemsIn(run).map(cellOf)));
  const hasNull = code.argument((run) => itemsIn(run).includes(null));
  const found = code.constant(all([isPresent(operand), js`${cells.code}.has(${operand.code})`]));
  return truthOperand(code, found, all([isPresent(operand), not(found), not(hasNull.code)]));
}
