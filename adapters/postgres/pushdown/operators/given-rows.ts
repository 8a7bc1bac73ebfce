/** Rows that the engine hands over: a list of records that is unwound, and whose fields then become variables. */
import {
  type ElementKind,
  type ElementValue,
  type Extend,
  isElement,
  isList,
  type ListValue,
  type RecordValue,
  type Value,
} from "hopgate/adapter";
import { arrayCell } from "../../client/wire.js";
import { STORED_JSON } from "../../layout/codecs.js";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { constantOf } from "../expressions/constants.js";
import { Block } from "../sql/block.js";
import { COUNT, MIXED } from "../sql/domain.js";
import { elementType } from "../sql/source.js";
import { scalar } from "../sql/term.js";

/** One array for each field, side by side in one `unnest`. It gives undefined for any other `extend`. */
export function givenRows({ input, bindings }: Extend, outer: Block | undefined, context: Context): Block | undefined {
  if (input.kind !== "unwind" || input.input.kind !== "start") return undefined;
  const block = new Block(context, outer);
  const list = constantOf(input.list, context, block);
  const samples = list && isList(list.sample) ? list.sample : [];
  if (!list || samples.length === 0 || !samples.every((item) => item instanceof Map)) return undefined;

  const alias = context.alias("u");
  const columns = bindings.map(({ variable, value }, position) => {
    const isField =
      value.kind === "property" && value.subject.kind === "variable" && value.subject.name === input.variable;
    const field = isField ? value.name : decline();
    const kind = elementKindOf(samples, field);
    const array = context.parameters.bind(kind ? "bigint[]" : "jsonb[]", (inputs) => {
      const values = (list.read(inputs) as ListValue).map((record) => fieldOf(record, field));
      return arrayCell(values.map((each) => (each === null ? null : cellOf(each, kind))));
    });
    return { variable, kind, array, name: `c${position}` };
  });
  const [arrays, names] = [columns.map(({ array }) => array), columns.map(({ name }) => name)];
  block.from(`unnest(${arrays.join(", ")}) WITH ORDINALITY ${alias}(${names.join(", ")}, place)`);
  block.pipelined = true;
  for (const { variable, kind, name } of columns) {
    const sql = `${alias}.${name}`;
    block.variables.set(variable, kind ? block.element(elementType(context, kind), sql, true) : scalar(sql, MIXED));
  }
  const { position } = input;
  if (position) block.variables.set(position.variable, scalar(`(${alias}.place - ${1 - position.first})`, COUNT));
  return block;
}

function fieldOf(record: Value, name: string): Value {
  return (record as RecordValue).get(name) ?? null;
}

function elementKindOf(records: ListValue, field: string): ElementKind | undefined {
  const values = records.map((record) => fieldOf(record, field));
  const [kind, ...others] = new Set(values.map((value) => (isElement(value) ? value.kind : undefined)));
  return others.length === 0 ? kind : decline();
}

function cellOf(value: Value, kind: ElementKind | undefined): string {
  return kind ? String((value as ElementValue).uuid) : STORED_JSON.encode(value);
}
