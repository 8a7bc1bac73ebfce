import type { Aggregate, Distinct } from "../../../model/algebra/plan.js";
import { required } from "../../../model/errors/error.js";
import type { Builder, Consume, Request } from "../builder.js";
import { type Js, joined, js, TRUE } from "../code.js";
import { heldIn, isPresent, nullable, nullOf, type Operand, packed, withVariables } from "../operand.js";
import { Tuples } from "../runtime/tuples.js";
import { Fields, KeyedFields, type Stored } from "./fields.js";
import { type Measure, measureOf } from "./measures.js";

/** Writes the loops of a step's input. */
export type Input = (consume: Consume) => void;

export function distinct(builder: Builder, { variables }: Distinct, input: Input, consume: Consume): void {
  const seen = new KeyedFields(builder);
  builder.code.line(js`${seen.tuples.code}.clear();`);
  input((row) => {
    const keys = variables.map((name) => required(row.variables.get(name), "variable"));
    seen.find(keys, () => consume({ variables: row.variables }));
  });
}

export function aggregate(
  builder: Builder,
  plan: Aggregate,
  { outer, read }: Request,
  input: Input,
  consume: Consume,
): void {
  const { code } = builder;
  const groups =
    plan.keys.length > 0 ? new KeyedFields(builder) : new Fields(code, (run, width) => new Tuples(run, width));
  const tuples = groups.tuples.code;
  const seenByCall = plan.aggregates.map(({ value }) => (value.distinct ? new KeyedFields(builder) : undefined));
  for (const fields of [groups, ...seenByCall]) if (fields) code.line(js`${fields.tuples.code}.clear();`);
  const startOnlyGroup = code.later();
  const stored = new Map<string, Stored>();
  const measures: Measure[] = [];

  input((row) => {
    const keys = plan.keys.map(({ variable, value }) => [variable, builder.value(value, row)] as const);
    const carried = plan.carried.filter((name) => read.has(name) && !outer.variables.has(name));
    const kept = [...keys, ...carried.map((name) => [name, required(row.variables.get(name), "variable")] as const)];
    let startGroup = startOnlyGroup;
    let group = js`0`;
    if (groups instanceof KeyedFields) {
      group = groups.find(
        keys.map(([, operand]) => operand),
        (fresh) => {
          for (const [name, operand] of kept) stored.set(name, groups.store(fresh, operand));
          startGroup = code.later();
        },
      );
    } else if (kept.length > 0) {
      carryFirstRow(builder, groups, kept, stored, measures);
    }
    for (const [position, { value: call }] of plan.aggregates.entries()) {
      const operands = call.operands.map((operand) => builder.value(operand, row));
      const [first] = operands;
      const measure = measureOf(builder, groups, call, operands);
      const seen = seenByCall[position];
      measures.push(measure);
      code.when(first ? isPresent(first) : TRUE, () => {
        const within = groups instanceof KeyedFields ? [{ ...packed("boolean", group) }] : [];
        if (seen && first) seen.find([...within, first], () => measure.add(group, undefined));
        else measure.add(group, row.times);
      });
    }
    const starts = measures.map((measure) => measure.start(group));
    startGroup(joined(groups instanceof KeyedFields ? starts : [js`${tuples}.add();`, ...starts], js` `));
  });

  code.range(js`0`, code.constant(js`${tuples}.count`), (group) => {
    const own = measures.slice(measures.length - plan.aggregates.length);
    const results = plan.aggregates.map(
      ({ variable }, position) => [variable, (own[position] as Measure).result(group)] as const,
    );
    const kept = [...stored].filter(([name]) => read.has(name)).map(([name, load]) => [name, load(group)] as const);
    consume(withVariables({ variables: outer.variables }, [...kept, ...results]));
  });
}

/** Without keys there is one group even if no row comes, and what it carries is then null. */
function carryFirstRow(
  { code }: Builder,
  groups: Fields,
  carried: readonly (readonly [string, Operand])[],
  stored: Map<string, Stored>,
  measures: Measure[],
): void {
  const [hasRow, only] = [groups.number(), js`0`];
  measures.push({
    start: () => js`${hasRow(only)} = 0;`,
    add: () => undefined,
    result: () => packed("boolean", hasRow(only)),
  });
  code.when(js`${hasRow(only)} === 0`, () => {
    code.line(js`${hasRow(only)} = 1;`);
    for (const [name, operand] of carried) {
      const load = groups.store(only, operand);
      stored.set(name, (group: Js) => {
        const value = load(group);
        return value.type === "null"
          ? value
          : nullable(heldIn(value, code.constant(js`${hasRow(only)} === 1 ? ${value.code} : ${nullOf(value)}`)));
      });
    }
  });
}
