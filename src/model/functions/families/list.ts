import { HopgateError } from "../../errors/error.js";
import { characterCount, reverseCharacters } from "../../values/characters.js";
import { distinctItems } from "../../values/coerce.js";
import { groupKey } from "../../values/compare.js";
import { PathValue } from "../../values/element.js";
import { checkedInteger } from "../../values/numeric.js";
import { isList, isRecord, type ListValue, type Value } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { checkListLength } from "../limits.js";
import { isIn } from "../membership.js";
import { anything, either, integer, list, type Operand, operandKind, optional, text } from "../operand.js";
import { joinLists } from "../operators/list.js";

const TWO_LISTS = [list("first"), list("second")] as const;

/** An operand that is read as its size. A path has `pathSize` for its number of edges. */
function sized(pathSize: (edges: number) => number): (name: string) => Operand<number> {
  return operandKind("a list, a string, a blob, a record or a path", (value) => {
    if (isList(value) || value instanceof Uint8Array) return value.length;
    if (typeof value === "string") return characterCount(value);
    if (value instanceof PathValue) return pathSize(value.edges.length);
    return isRecord(value) ? value.size : undefined;
  });
}

function memberOf(items: ListValue): (item: Value) => boolean {
  const keys = new Set(items.map(groupKey));
  return (item) => keys.has(groupKey(item));
}

function range(first: bigint, last: bigint, step: bigint): ListValue {
  if (step === 0n) throw new HopgateError("INVALID_VALUE", "The step of range() must not be 0.");
  const length = (last - first) * step < 0n ? 0 : Number((last - first) / step) + 1;
  checkListLength(length);
  if (length > 0) for (const end of [first, first + BigInt(length - 1) * step]) checkedInteger(end);
  const items = new Array<Value>(length);
  for (let at = 0, item = first; at < length; at++, item += step) items[at] = item;
  return items;
}

export const LIST: Family = {
  title: "List",
  notes: "`trim` also takes a list. `reduce`, `ALL`, `ANY`, `SINGLE` and `NONE` are syntax of the languages.",
  functions: [
    scalar({
      name: "size",
      aliases: ["length"],
      summary: "How many items, characters, bytes or fields it has. Of a path, how many edges.",
      operands: [sized((edges) => edges)("subject")],
      example: ["size([4, null])", 2],
      evaluate: ([size]) => BigInt(size),
    }),
    scalar({
      name: "cardinality",
      summary: "Like `size`, but a path counts both its nodes and its edges.",
      operands: [sized((edges) => 2 * edges + 1)("subject")],
      example: ["cardinality({a: 1, b: 2})", 2],
      evaluate: ([size]) => BigInt(size),
    }),
    scalar({
      name: "head",
      summary: "The first item, or null.",
      operands: [list("list")],
      example: ["head([5, 6, 7])", 5],
      evaluate: ([items]) => items[0] ?? null,
    }),
    scalar({
      name: "last",
      summary: "The last item, or null.",
      operands: [list("list")],
      example: ["last([5, 6, 7])", 7],
      evaluate: ([items]) => items.at(-1) ?? null,
    }),
    scalar({
      name: "tail",
      summary: "All the items but the first.",
      operands: [list("list")],
      example: ["tail([5, 6, 7])", [6, 7]],
      evaluate: ([items]) => items.slice(1),
    }),
    scalar({
      name: "reverse",
      summary: "The items or characters in the opposite order.",
      operands: [either(list("subject"), text("subject"))],
      example: ["reverse([5, 6, 7])", [7, 6, 5]],
      evaluate: ([subject]) => (typeof subject === "string" ? reverseCharacters(subject) : subject.toReversed()),
    }),
    scalar({
      name: "append",
      summary: "The list with one more item at its end.",
      operands: [list("list"), anything("item")],
      example: ["append([5], 6)", [5, 6]],
      evaluate: ([items, item]) => joinLists(items, [item]),
    }),
    scalar({
      name: "list_contains",
      summary: "The same as `item IN list`.",
      operands: [list("list"), anything("item")],
      example: ["list_contains([5, 6], 6)", true],
      evaluate: ([items, item]) => isIn(item, items),
    }),
    scalar({
      name: "list_union",
      summary: "The items of both lists, each once.",
      operands: TWO_LISTS,
      example: ["list_union([5, 5, 6], [7, 6])", [5, 6, 7]],
      evaluate: ([first, second]) => distinctItems(joinLists(first, second)),
    }),
    scalar({
      name: "intersection",
      summary: "The items of the first list that are in the second, with their repeats.",
      operands: TWO_LISTS,
      example: ["intersection([5, 5, 6], [5, 7])", [5, 5]],
      evaluate: ([first, second]) => first.filter(memberOf(second)),
    }),
    scalar({
      name: "difference",
      summary: "The items of the first list that are not in the second, with their repeats.",
      operands: TWO_LISTS,
      example: ["difference([5, 5, 6], [6, 7])", [5, 5]],
      evaluate([first, second]) {
        const isInSecond = memberOf(second);
        return first.filter((item) => !isInSecond(item));
      },
    }),
    scalar({
      name: "range",
      summary: "The integers from `first` to `last`, both included, in steps of 1 unless told.",
      operands: [integer("first"), integer("last"), optional(integer("step"))],
      example: ["range(10, 4, -3)", [10, 7, 4]],
      evaluate: ([first, last, step = 1n]) => range(first, last, step),
    }),
  ],
};
