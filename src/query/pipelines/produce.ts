/** Writes the loops of each operator around what is done with its rows. */
import { conjuncts } from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Binding, Plan, Unwind } from "../../model/algebra/plan.js";
import { freeVariables, outerVariables, usedBy } from "../../model/algebra/variables.js";
import { subplansOf } from "../../model/algebra/walk.js";
import type { Builder, Consume, Request } from "./builder.js";
import { Decline, js } from "./code.js";
import { asValue, boxed } from "./expressions/boxing.js";
import { passing } from "./expressions/logic.js";
import { packed, type Row, withVariables } from "./operand.js";
import { lookup, scan } from "./steps/access.js";
import { expand, type Filtered } from "./steps/expand.js";
import { aggregate, distinct, type Input } from "./steps/grouping.js";
import { closesCycle, intersect } from "./steps/intersect.js";
import { apply, join } from "./steps/nested.js";
import { boundsOf, slice, sort } from "./steps/ordering.js";
import { reach, repeat, search } from "./steps/paths.js";

/** The operators that do better for knowing the conditions of the filter after them. */
const TAKES_TESTS: ReadonlySet<Plan["kind"]> = new Set(["scan", "lookup", "expand", "search"]);

/** The variables that an operator reads of the rows that come to it. */
function readBy(plan: Plan): string[] {
  const nested = subplansOf(plan).filter((subplan) => !("input" in plan) || subplan !== plan.input);
  return [...usedBy(plan), ...nested.flatMap(outerVariables)];
}

/** A filter and the operator below it are compiled as one. */
function withTests(plan: Plan, builder: Builder): { readonly plan: Plan; readonly tests: readonly Expression[] } {
  const isFused = plan.kind === "filter" && TAKES_TESTS.has(plan.input.kind) && !builder.isSource(plan.input);
  return isFused ? { plan: plan.input, tests: conjuncts(plan.condition) } : { plan, tests: [] };
}

export function produce(builder: Builder, whole: Plan, request: Request, consume: Consume): void {
  const { plan, tests } = withTests(whole, builder);
  const { read } = request;
  const filtered: Consume = (row) => {
    if (tests.length > 0) builder.tally(plan, row);
    passing(builder, tests, row, consume);
  };
  if (plan.kind === "setOperation") throw new Decline();
  if (plan.kind === "start") consume(request.outer);
  else if (plan.kind === "scan") scan(builder, plan, tests, request.outer, filtered);
  else {
    const reads = [...read, ...readBy(plan), ...tests.flatMap(freeVariables)];
    const below: Request = { outer: request.outer, read: new Set(plan.kind === "aggregate" ? readBy(plan) : reads) };
    const input: Input = (each) => builder.produce(plan.input, below, each);
    const upTo =
      (wanted: Request["wanted"]): Input =>
      (each) =>
        builder.produce(plan.input, { ...below, wanted }, each);
    const write = STEPS[plan.kind] as ((step: Step<Plan>) => void) | undefined;
    if (!write) throw new Decline();
    write({ builder, plan, tests, request, below, input, upTo, consume, filtered });
  }
}

/** An operator that has an input, with what is needed to write it. */
interface Step<P> {
  readonly builder: Builder;
  readonly plan: P;
  readonly tests: readonly Expression[];
  readonly request: Request;
  readonly below: Request;
  readonly input: Input;
  /** The input, of which only so many rows are wanted. */
  upTo(wanted: Request["wanted"]): Input;
  readonly consume: Consume;
  /** Consumes the rows that pass the tests. */
  readonly filtered: Consume;
}

const STEPS: { readonly [K in Plan["kind"]]?: (step: Step<Extract<Plan, { kind: K }>>) => void } = {
  lookup: ({ builder, plan, tests, input, filtered }) => input((row) => lookup(builder, plan, tests, row, filtered)),
  expand: ({ builder, plan, tests, request, below, consume }) => hop(builder, { plan, tests }, request, below, consume),
  repeat: ({ builder, plan, input, consume }) => input((row) => repeat(builder, plan, row, consume)),
  search: ({ builder, plan, tests, request, input, filtered }) =>
    input((row) => search(builder, plan, tests, request.read, row, filtered)),
  reach: ({ builder, plan, request, input, consume }) =>
    input((row) => reach(builder, plan, request.read, row, consume)),
  filter: ({ builder, plan, input, consume }) => input((row) => passing(builder, [plan.condition], row, consume)),
  extend: ({ builder, plan, request, upTo, consume }) =>
    upTo(request.wanted)((row) => consume(extend(builder, plan.bindings, row))),
  project: ({ request, upTo, consume }) => upTo(request.wanted)(consume),
  unwind: ({ builder, plan, input, consume }) => input((row) => unwind(builder, plan, row, consume)),
  aggregate: ({ builder, plan, request, input, consume }) => aggregate(builder, plan, request, input, consume),
  distinct: ({ builder, plan, input, consume }) => distinct(builder, plan, input, consume),
  sort: ({ builder, plan, request, input, consume }) => sort(builder, plan, request, input, consume),
  slice: ({ builder, plan, upTo, consume }) => slice(builder, plan, upTo(boundsOf(plan).end), consume),
  join: ({ builder, plan, request, input, consume }) => input((row) => join(builder, plan, request, row, consume)),
  apply: ({ builder, plan, request, input, consume }) =>
    input((row) => apply(builder, plan, request.read, row, consume)),
};

function extend(builder: Builder, bindings: readonly Binding[], row: Row): Row {
  return withVariables(
    row,
    bindings.map(({ variable, value }) => [variable, builder.value(value, row)]),
  );
}

function hop(builder: Builder, step: Filtered, { read }: Request, below: Request, consume: Consume): void {
  const earlier = withTests(step.plan.input, builder);
  const opening =
    earlier.plan.kind === "expand" && !builder.isSource(step.plan.input)
      ? { ...earlier, plan: earlier.plan }
      : undefined;
  if (!opening || !closesCycle(opening, step)) {
    builder.produce(step.plan.input, below, (row) => expand(builder, step, read, row, consume));
    return;
  }
  const before = new Set([...below.read, opening.plan.from, ...opening.tests.flatMap(freeVariables)]);
  builder.produce(opening.plan.input, { ...below, read: before }, (row) =>
    intersect(builder, opening, step, read, row, consume),
  );
}

function unwind(builder: Builder, { list, variable, position }: Unwind, row: Row, consume: Consume): void {
  const { code } = builder;
  const value = code.constant(boxed(code, builder.value(list, row)));
  const items = code.constant(js`${value} === null ? [] : Array.isArray(${value}) ? ${value} : [${value}]`);
  code.range(js`0`, js`${items}.length`, (offset) => {
    const counter = position
      ? [[position.variable, packed("integer", code.constant(js`${offset} + ${position.first}`), 32)] as const]
      : [];
    consume(withVariables(row, [[variable, asValue(code, js`${items}[${offset}] ?? null`)], ...counter]));
  });
}
