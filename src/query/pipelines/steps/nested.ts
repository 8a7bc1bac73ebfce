/** Plans that run once for each row: `OPTIONAL MATCH`, `CALL`, subqueries, and the branches of a pattern. */

import { expressionsOf } from "../../../model/algebra/children.js";
import type { Subquery } from "../../../model/algebra/expression.js";
import type { Apply, Join, Plan } from "../../../model/algebra/plan.js";
import { outerVariables, outputsOf } from "../../../model/algebra/variables.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import { required } from "../../../model/errors/error.js";
import { isVolatile } from "../../planner/purity.js";
import type { Builder, Consume, Request } from "../builder.js";
import { all, Decline, type Js, js } from "../code.js";
import { Choice, truthOperand } from "../expressions/logic.js";
import { heldIn, isPresent, nullable, nullOf, type Operand, type Row, withVariables } from "../operand.js";
import { Tuples } from "../runtime/tuples.js";
import { multiplied } from "./expand.js";
import { type Field, Fields, KeyedFields } from "./fields.js";

const NOTHING: ReadonlySet<string> = new Set();

function once({ variables }: Row): Row {
  return { variables };
}

/** A number that a plan gives. If it depends on just one node and takes work, it is computed once for each. */
function remembered(builder: Builder, plan: Plan, row: Row, compute: () => Js): Js {
  const operators = operatorsOf(plan);
  const [name, ...others] = outerVariables(plan);
  const node = name === undefined ? undefined : row.variables.get(name);
  const isOneHop =
    operators.every((step) => step.kind === "start" || step.kind === "expand" || isLabelFilter(step)) &&
    operators.filter(({ kind }) => kind === "expand").length <= 1;
  if (
    others.length > 0 ||
    (node && node.type !== "node") ||
    isOneHop ||
    operators.flatMap(expressionsOf).some(isVolatile)
  )
    return compute();
  const results = new KeyedFields(builder);
  let result: Field | undefined;
  const tuple = results.find(node ? [node] : [], (fresh) => {
    result = results.number();
    const value = compute();
    builder.code.line(js`${result(fresh)} = ${value};`);
  });
  return builder.code.constant(required(result, "field")(tuple));
}

function isLabelFilter(step: Plan): boolean {
  const isLabels = (test: Parameters<typeof isVolatile>[0]): boolean =>
    test.kind === "hasLabel" || (test.kind === "operation" && test.operator === "and" && test.operands.every(isLabels));
  return step.kind === "filter" && isLabels(step.condition);
}

function countOf(builder: Builder, plan: Plan, row: Row): Js {
  return remembered(builder, plan, row, () => {
    const count = builder.code.variable(js`0`);
    builder.produce(plan, { outer: once(row), read: NOTHING }, ({ times = js`1` }) =>
      builder.code.line(js`${count} += ${times};`),
    );
    return count;
  });
}

export function subqueryOperand(builder: Builder, { plan, mode }: Subquery, row: Row): Operand {
  const { code } = builder;
  if (mode === "exists") {
    const found = remembered(builder, plan, row, () => {
      const flag = code.variable(js`0`);
      code.escapable((leave) =>
        builder.produce(plan, { outer: once(row), read: NOTHING }, () => code.line(js`${flag} = 1; ${leave}`)),
      );
      return flag;
    });
    return truthOperand(code, js`${found} === 1`);
  }
  const column = required(plan.kind === "project" ? plan.variables[0] : undefined, "column");
  const choice = new Choice(code);
  code.escapable((leave) => {
    builder.produce(plan, { outer: once(row), read: new Set([column]), wanted: () => 1 }, ({ variables }) => {
      choice.set(required(variables.get(column), "variable"));
      code.line(leave);
    });
  });
  return choice.result();
}

export function apply(
  builder: Builder,
  { mode, body }: Apply,
  read: ReadonlySet<string>,
  row: Row,
  consume: Consume,
): void {
  const { code } = builder;
  if (mode === "effect") throw new Decline();
  const own = outputsOf(body).filter((name) => read.has(name) && !row.variables.has(name));
  const onward = (inner: Row): Row => {
    const joined = withVariables(
      row,
      own.map((name) => [name, required(inner.variables.get(name), "variable")]),
    );
    return inner.times ? multiplied(builder, joined, inner.times) : joined;
  };
  if (own.length === 0 && !builder.mayStopEarly) {
    const count = countOf(builder, body, row);
    if (mode === "optional") consume(multiplied(builder, row, js`(${count} > 0 ? ${count} : 1)`));
    else code.when(js`${count} > 0`, () => consume(multiplied(builder, row, count)));
  } else if (mode === "inner") {
    builder.produce(body, { outer: once(row), read: new Set(own) }, (inner) => consume(onward(inner)));
  } else {
    optional(builder, body, own, row, (inner) => consume(onward(inner)));
  }
}

/** The body's rows are gathered first, so that what follows is written once and serves the row of nulls too. */
function optional(builder: Builder, body: Plan, own: readonly string[], row: Row, consume: Consume): void {
  const { code } = builder;
  // Gathering all the paths would undo a limit.
  if (
    builder.mayStopEarly &&
    operatorsOf(body)
      .filter(({ kind }) => !["start", "filter", "extend"].includes(kind))
      .some(({ kind }, position) => kind !== "expand" || position > 1)
  )
    throw new Decline();
  const fields = new Fields(code, (run, width) => new Tuples(run, width));
  const tuples = fields.tuples.code;
  let load: ((tuple: Js) => Row) | undefined;
  code.line(js`${tuples}.clear();`);
  builder.produce(body, { outer: once(row), read: new Set(own) }, (inner) => {
    load = fields.storeRow(code.constant(js`${tuples}.add()`), inner, row, new Set(own));
  });
  const count = code.constant(js`${tuples}.count`);
  code.range(
    js`0`,
    code.constant(js`${count} > 0 ? ${count} : 1`),
    (tuple) => {
      const found = required(load, "row")(tuple);
      const orNull = (operand: Operand): Operand =>
        operand.type === "null"
          ? operand
          : nullable(heldIn(operand, code.constant(js`${count} > 0 ? ${operand.code} : ${nullOf(operand)}`)));
      const variables = new Map(own.map((name) => [name, orNull(required(found.variables.get(name), "variable"))]));
      consume({ variables, times: found.times && code.constant(js`${count} > 0 ? ${found.times} : 1`) });
    },
    true,
  );
}

/** The other side is gathered once, when the first row comes. Only elements are hashed, since `=` converts other keys. */
export function join(builder: Builder, { other, keys }: Join, request: Request, row: Row, consume: Consume): void {
  const { code } = builder;
  const fields = keys.length > 0 ? new KeyedFields(builder) : new Fields(code, (run, width) => new Tuples(run, width));
  const tuples = fields.tuples.code;
  const state = code.argument(() => ({ isBuilt: false })).code;
  const nobody: Row = { variables: new Map() };
  const nodesOf = (side: "left" | "right", from: Row): Operand[] =>
    keys.map((key) => {
      const operand = builder.value(key[side], from);
      if (operand.type !== "node") throw new Decline();
      return operand;
    });
  const read = new Set([
    ...request.read,
    ...keys.flatMap(({ right }) => (right.kind === "variable" ? right.name : [])),
  ]);
  if (keys.some(({ right }) => right.kind !== "variable")) throw new Decline();
  let load: ((tuple: Js) => Row) | undefined;
  code.when(js`!${state}.isBuilt`, () => {
    code.line(js`${state}.isBuilt = true;`);
    builder.produce(other, { outer: nobody, read }, (inner) => {
      const tuple =
        fields instanceof KeyedFields ? fields.append(nodesOf("right", inner)) : code.constant(js`${tuples}.add()`);
      load = fields.storeRow(tuple, inner, nobody, request.read);
    });
  });
  const emit = (tuple: Js): void => {
    const found = required(load, "row")(tuple);
    const joined = withVariables(row, found.variables);
    consume(found.times ? multiplied(builder, joined, found.times) : joined);
  };
  if (!(fields instanceof KeyedFields)) {
    code.range(js`0`, code.constant(js`${tuples}.count`), emit);
    return;
  }
  const probes = nodesOf("left", row);
  code.when(all(probes.map(isPresent)), () => fields.each(probes, emit));
}
