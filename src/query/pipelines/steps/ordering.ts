import type { Slice, Sort, SortKey } from "../../../model/algebra/plan.js";
import { required } from "../../../model/errors/error.js";
import { compileBound } from "../../executor/operators/sort.js";
import type { Builder, Consume, Request } from "../builder.js";
import { type Code, type Js, js, TRUE } from "../code.js";
import { boxed } from "../expressions/boxing.js";
import type { Operand, Row } from "../operand.js";
import type { Run } from "../runtime/run.js";
import { Sorter } from "../runtime/sorter.js";
import { type Field, Fields } from "./fields.js";
import type { Input } from "./grouping.js";

/** Writes the statements that return the order of two tuples by one key, unless they tie. */
type Comparison = (code: Code, a: Js, b: Js) => void;

/** Makes one row of each that a row stands for. */
export function oneByOne({ code }: Builder, row: Row, consume: Consume): void {
  if (row.times) code.range(js`0`, row.times, () => consume({ variables: row.variables }));
  else consume(row);
}

/** A packed key as a number that ascends. No packed number is infinite, which leaves both ends for null. */
function ascending({ descending, nullsFirst }: SortKey, key: Js): Js {
  return js`${key} === ${key} ? ${descending ? js`-` : js``}${key} : ${nullsFirst ? js`-` : js``}Infinity`;
}

function storedKey({ code }: Builder, fields: Fields, tuple: Js, key: SortKey, operand: Operand): Comparison {
  const [sign, nulls] = [key.descending ? -1 : 1, key.nullsFirst ? -1 : 1];
  const pair = (inner: Code, field: Field, a: Js, b: Js): [Js, Js] => [
    inner.constant(field(a, inner)),
    inner.constant(field(b, inner)),
  ];
  const isNumber = operand.type === "packed" || operand.type === "text";
  const field = isNumber ? fields.number() : fields.value();
  if (operand.type === "packed") code.line(js`${field(tuple)} = ${ascending(key, operand.code)};`);
  else code.line(js`${field(tuple)} = ${isNumber ? operand.code : boxed(code, operand)};`);
  if (operand.type === "value")
    code.line(js`if (${fields.tuples.code}.keepsAll) ${fields.tuples.code}.kept(${operand.code});`);
  return (inner, a, b) => {
    const [left, right] = pair(inner, field, a, b);
    if (operand.type === "packed") {
      inner.line(js`if (${left} !== ${right}) return ${left} < ${right} ? -1 : 1;`);
      return;
    }
    const values = [left, right].map((cell) =>
      operand.type === "text" ? boxed(inner, { ...operand, code: inner.constant(js`${cell} | 0`) }) : cell,
    );
    const order = inner.constant(
      js`${left} === ${right} ? 0 : compareKeys(${values[0] as Js}, ${values[1] as Js}, ${sign}, ${nulls})`,
    );
    inner.line(js`if (${order} !== 0) return ${order};`);
  };
}

export function sort(
  builder: Builder,
  { keys }: Sort,
  { outer, read, wanted }: Request,
  input: Input,
  consume: Consume,
): void {
  const { code } = builder;
  const fields = new Fields(code, (run, width) => new Sorter(run, width));
  const sorter = fields.tuples.code;
  const start = code.later();
  let load: ((tuple: Js) => Row) | undefined;
  const comparisons: Comparison[] = [];
  input((row) => {
    const [lead, ...others] = keys as readonly [SortKey, ...SortKey[]];
    const first = builder.value(lead.value, row);
    // Most rows lose by their first key alone, before anything else of theirs is computed.
    code.when(first.type === "packed" ? js`!((${ascending(lead, first.code)}) > ${sorter}.bound)` : TRUE, () => {
      const operands = [first, ...others.map(({ value }) => builder.value(value, row))];
      const tuple = code.constant(js`${sorter}.next()`);
      comparisons.push(
        ...operands.map((operand, position) => storedKey(builder, fields, tuple, keys[position] as SortKey, operand)),
      );
      load = fields.storeRow(tuple, row, outer, read, js`${sorter}.keepsAll`);
      code.line(js`${sorter}.offer(${tuple});`);
      code.spend(js`8`);
    });
  });
  const [a, b] = [code.module.name(), code.module.name()];
  const compare = code.closure([a, b], [], (inner) => {
    for (const comparison of comparisons) comparison(inner, a, b);
    inner.line(js`return 0;`);
  });
  start(js`${sorter}.start(${compare}, ${code.argument((run) => wanted?.(run) ?? Infinity).code});`);
  code.line(js`yield* ${sorter}.sort();`);
  const order = code.constant(js`${sorter}.order`);
  code.range(js`0`, js`${order}.length`, (position) =>
    consume(required(load, "row")(code.constant(js`${order}[${position}]`))),
  );
}

/** How many rows a slice skips, and how many it reads in all. */
export function boundsOf({ skip, limit }: Slice): Readonly<Record<"skip" | "end", (run: Run) => number>> {
  const [skipOf, limitOf] = [compileBound(skip, "SKIP", 0), compileBound(limit, "LIMIT", Infinity)];
  return { skip: ({ execution }) => skipOf(execution), end: ({ execution }) => skipOf(execution) + limitOf(execution) };
}

export function slice(builder: Builder, plan: Slice, input: Input, consume: Consume): void {
  const { code } = builder;
  const bounds = boundsOf(plan);
  const [skip, end] = [code.argument(bounds.skip).code, code.argument(bounds.end).code];
  const seen = code.variable(js`0`);
  code.escapable((leave) => {
    code.line(js`if (${end} === ${skip}) ${leave}`);
    input((many) => {
      oneByOne(builder, many, (row) => {
        code.when(js`${seen}++ >= ${skip}`, () => consume(row));
        code.line(js`if (${seen} >= ${end}) ${leave}`);
      });
    });
  });
}
