import { PathValue } from "../../values/element.js";
import { isList, isRecord, type ListValue, type Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";
import { checkListLength, checkTextLength } from "../limits.js";
import { isIn } from "../membership.js";
import { integer, list, readOperand, text } from "../operand.js";
import { joinPaths } from "./path.js";
import { binary, cannotApply, type OperatorTable } from "./table.js";
import { joinTexts } from "./text.js";

const LIST = list("list");
const POSITION = integer("position");
const FIELD_NAME = text("name");

export function joinLists(left: ListValue, right: ListValue): ListValue {
  checkListLength(left.length + right.length);
  return [...left, ...right];
}

function concatenate(left: Value, right: Value): Value {
  if (left === null || right === null) return null;
  if (typeof left === "string" && typeof right === "string") return joinTexts(left, right);
  if (isList(left) && isList(right)) return joinLists(left, right);
  if (left instanceof PathValue && right instanceof PathValue) return joinPaths(left, right);
  if (!(left instanceof Uint8Array && right instanceof Uint8Array)) throw cannotApply("||", left, right);
  checkTextLength(left.length + right.length);
  return new Uint8Array(Buffer.concat([left, right]));
}

function index(subject: Value, key: Value): Value {
  if (subject === null || key === null) return null;
  if (isRecord(subject)) return subject.get(readOperand("[]", FIELD_NAME, key)) ?? null;
  return readOperand("[]", LIST, subject).at(Number(readOperand("[]", POSITION, key))) ?? null;
}

function slice(includesEnd: boolean): Implementation {
  return {
    evaluate([subject = null, from = null, to = null]) {
      if (subject === null) return null;
      const items = readOperand("[:]", LIST, subject);
      const resolve = (bound: Value): number => {
        const position = Number(readOperand("[:]", POSITION, bound));
        return position < 0 ? position + items.length : position;
      };
      const start = from === null ? 0 : resolve(from);
      const end = to === null ? items.length : resolve(to) + Number(includesEnd);
      return items.slice(Math.max(start, 0), Math.max(end, 0));
    },
  };
}

export const LIST_OPERATORS = {
  concatenate: binary(concatenate),
  in: binary((value, items) => (items === null ? null : isIn(value, readOperand("IN", LIST, items)))),
  index: binary(index),
  slice: slice(false),
  sliceInclusive: slice(true),
  list: { evaluate: (operands) => [...operands] },
} satisfies OperatorTable;
