/** The aggregates of a group, in its tuple. */
import type { AggregateCall } from "../../../model/algebra/expression.js";
import { locate } from "../../../model/errors/error.js";
import type { Accumulator, AggregateFunction } from "../../../model/functions/declaration.js";
import { findFunction } from "../../../model/functions/registry.js";
import { checkedFloat } from "../../../model/values/arithmetic.js";
import { checkedInteger } from "../../../model/values/numeric.js";
import type { Value } from "../../../model/values/value.js";
import type { Builder } from "../builder.js";
import { type Js, joined, js } from "../code.js";
import { asValue, boxed, runOf } from "../expressions/boxing.js";
import { isNumeric, type Operand, type PackedOperand, packed } from "../operand.js";
import type { Run } from "../runtime/run.js";
import type { Tuples } from "../runtime/tuples.js";
import type { Fields } from "./fields.js";

/** One aggregate, for operands of known types. Its first operand is never null. */
export interface Measure {
  /** The statement that readies a new tuple. */
  start(tuple: Js): Js;
  add(tuple: Js, times: Js | undefined): void;
  result(tuple: Js): Operand;
}

interface Site {
  readonly builder: Builder;
  readonly fields: Fields;
  readonly call: AggregateCall;
}

/** A sum below this can take another term of the same size and stay exact. */
const MOST_EXACT_SUM = 2 ** 52;

export function measureOf(
  builder: Builder,
  fields: Fields,
  call: AggregateCall,
  operands: readonly Operand[],
): Measure {
  const site = { builder, fields, call };
  const [first] = operands;
  if (call.name === "count") return count(site);
  if (first && isNumeric(first) && (call.name === "sum" || call.name === "avg")) return total(site, first);
  if (first?.type === "packed" && (call.name === "min" || call.name === "max")) return extreme(site, first);
  return accumulated(site, operands);
}

function count({ builder: { code }, fields }: Site): Measure {
  const field = fields.number();
  return {
    start: (tuple) => js`${field(tuple)} = 0;`,
    add: (tuple, times = js`1`) => code.line(js`${field(tuple)} += ${times};`),
    result: (tuple) => packed("integer", code.constant(js`checkedCount(${field(tuple)})`)),
  };
}

function located<T>({ at }: AggregateCall, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    throw locate(error, at);
  }
}

/** Integers are added as doubles for as long as that is exact, and then go on to a `bigint` beside the double. */
function total({ builder: { code }, fields, call }: Site, { kind, code: value }: PackedOperand): Measure {
  const [sum, count] = [fields.number(), fields.number()];
  const wide = kind === "integer" ? fields.value() : undefined;
  const finish = (part: number, terms: number, rest: bigint | undefined): Value => {
    if (terms === 0) return null;
    if (rest === undefined) return checkedFloat(part, 0) / (call.name === "avg" ? terms : 1);
    return call.name === "avg" ? Number(rest + BigInt(part)) / terms : checkedInteger(rest + BigInt(part));
  };
  const finished = code.fixed((...parts: Parameters<typeof finish>) => located(call, () => finish(...parts)));
  return {
    start: (tuple) => js`${sum(tuple)} = 0; ${count(tuple)} = 0; ${wide ? js`${wide(tuple)} = 0n;` : js``}`,
    add(tuple, times) {
      const term = times ? code.constant(js`${value} * ${times}`) : value;
      code.line(js`${count(tuple)} += ${times ?? js`1`};`);
      if (!wide) {
        code.line(js`${sum(tuple)} += ${term};`);
        return;
      }
      const next = code.constant(js`${sum(tuple)} + ${term}`);
      code.line(
        js`if (Math.abs(${next}) < ${MOST_EXACT_SUM} && Math.abs(${term}) < ${MOST_EXACT_SUM}) ${sum(tuple)} = ${next};`,
      );
      code.line(js`else ${wide(tuple)} += BigInt(${value}) * BigInt(checkedCount(${times ?? js`1`}));`);
    },
    result(tuple) {
      const result = asValue(
        code,
        js`${finished}(${sum(tuple)}, checkedCount(${count(tuple)}), ${wide ? wide(tuple) : js`undefined`})`,
      );
      return wide && call.name === "sum" ? result : packed("float", code.constant(js`${result.code} ?? NaN`));
    },
  };
}

function extreme({ builder: { code }, fields, call }: Site, { kind, bits, code: value }: PackedOperand): Measure {
  const field = fields.number();
  return {
    start: (tuple) => js`${field(tuple)} = NaN;`,
    add: (tuple) =>
      code.line(
        js`if (!(${value} ${call.name === "min" ? js`>=` : js`<=`} ${field(tuple)})) ${field(tuple)} = ${value};`,
      ),
    result: (tuple) => packed(kind, code.constant(field(tuple)), bits),
  };
}

/** Any other aggregate, by its own accumulator. */
function accumulated({ builder: { code }, fields, call }: Site, operands: readonly Operand[]): Measure {
  const declaration = findFunction(call.name) as AggregateFunction;
  const field = fields.value();
  const add = (accumulator: Accumulator, values: Value[], tuples: Tuples): void => {
    located(call, () => accumulator.add(values));
    if (declaration.retainsValues) tuples.retain(values[0] ?? null);
  };
  const result =
    ({ execution: { budget } }: Run) =>
    (accumulator: Accumulator): Value =>
      located(call, () => {
        budget.pace.startExpression();
        return budget.computed(accumulator.result());
      });
  return {
    start: (tuple) => js`${field(tuple)} = ${code.fixed(declaration)}.start();`,
    add(tuple, times) {
      const values = code.constant(
        js`[${joined(
          operands.map((operand) => boxed(code, operand)),
          js`, `,
        )}]`,
      );
      const addOnce = (): void => {
        code.line(js`${code.fixed(add)}(${field(tuple)}, ${values}, ${fields.tuples.code});`);
        code.pauseIf(js`${runOf(code)}.execution.isDue()`);
      };
      if (times && !declaration.ignoresDuplicates) code.range(js`0`, times, addOnce);
      else addOnce();
    },
    result(tuple) {
      const value = asValue(code, js`${code.argument(result).code}(${field(tuple)})`);
      code.pauseIf(js`${runOf(code)}.execution.isDue()`);
      return value;
    },
  };
}
