/** Crosses one edge: to any neighbour, or to a node that is bound. */

import type { Expression } from "../../../model/algebra/expression.js";
import type { Expand } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { isLabelTest } from "../../planner/patterns/predicates.js";
import type { Builder, Consume } from "../builder.js";
import { all, any, FALSE, type Js, js, TRUE } from "../code.js";
import { endOperand } from "../expressions/elements.js";
import { passing } from "../expressions/logic.js";
import { type ElementOperand, isAmong, isPresent, type Operand, type Row, withVariables } from "../operand.js";
import { Probe } from "../runtime/probe.js";
import { arrayOf, nodeIn, type Passage, passageOf, reversed, spanOf } from "./hops.js";

/** A hop, and the conditions of the filter that follows it. */
export interface Filtered {
  readonly plan: Expand;
  readonly tests: readonly Expression[];
}

/** A list this short is read from its start, and not searched. */
export const SHORT_LIST = 4;

export function multiplied(builder: Builder, row: Row, factor: Js): Row {
  return { ...row, times: builder.code.constant(row.times ? js`${row.times} * ${factor}` : js`(${factor})`) };
}

export function edgeOperand(edges: Js, slot: Js, { way }: Passage, { code }: Builder): ElementOperand {
  return { type: "edge", code: code.constant(js`${edges}[${slot}]`), tables: way.tables, isNullable: false };
}

/** The label tests on what a hop binds are settled by the tables that it reads. */
export function unsettled({ plan: { hop, into }, tests }: Filtered): Expression[] {
  return tests.filter((test) => !isLabelTest(test, hop.edge) && (into || !isLabelTest(test, hop.node)));
}

export function expand(builder: Builder, step: Filtered, read: ReadonlySet<string>, row: Row, consume: Consume): void {
  if (step.plan.into) {
    close(builder, step, row, consume);
    return;
  }
  const { code } = builder;
  const { from, hop } = step.plan;
  const near = nodeIn(builder, row, from);
  const passage = passageOf(builder, hop, step.tests, near.tables);
  const lists = builder.lists(passage.way);
  const { start, end } = spanOf(code, lists, near.code);
  const others = read.has(hop.node) || read.has(hop.edge) ? undefined : edgesToAvoid(step, passage, row);
  if (others) {
    const count = code.constant(js`${end} - ${start}${countAmong(builder, others, near, passage)}`);
    code.when(js`${count} > 0`, () => consume(multiplied(builder, row, count)));
    return;
  }
  const [neighbors, edges] = [arrayOf(code, lists, "neighbors"), arrayOf(code, lists, "edges")];
  const each = (slot: Js): void => {
    const far = code.constant(js`${neighbors}[${slot}]`);
    code.when(isAmong({ code: far, tables: passage.listed }, passage.wanted), () => {
      const node: Operand = { type: "node", code: far, tables: passage.wanted, isNullable: false };
      const onward = withVariables(row, [
        [hop.edge, edgeOperand(edges, slot, passage, builder)],
        [hop.node, node],
      ]);
      if (step.tests.length > 0) builder.tally(step.plan, onward);
      passing(builder, unsettled(step), onward, consume);
    });
  };
  code.range(start, end, each, true);
}

/** If all that is asked of a hop is that its edge is none of some others, those others. */
function edgesToAvoid(step: Filtered, { listed, wanted }: Passage, row: Row): ElementOperand[] | undefined {
  const { edge } = step.plan.hop;
  const others = unsettled(step).map((test) => {
    const isPlain =
      test.kind === "operation" &&
      test.operator === "notEqual" &&
      test.operands.every(({ kind }) => kind === "variable");
    const names = freeVariables(test);
    const other =
      isPlain && names.includes(edge) ? row.variables.get(names.find((name) => name !== edge) ?? "") : undefined;
    return other?.type === "edge" && !other.isNullable ? other : undefined;
  });
  return wanted.length === listed.length && others.every((other) => other !== undefined) ? others : undefined;
}

/** Subtracts 1 for each different one of the edges that is in the node's list. */
function countAmong(builder: Builder, edges: readonly ElementOperand[], near: ElementOperand, { way }: Passage): Js {
  return edges.reduce((terms, edge, position) => {
    const isOfWay = isAmong(edge, way.tables);
    if (isOfWay === FALSE) return terms;
    const sides = [
      ...(way.direction === "in" ? [] : ["sources" as const]),
      ...(way.direction === "out" ? [] : ["targets" as const]),
    ];
    const isAtNode = any(sides.map((side) => js`${endOperand(builder, edge, side).code} === ${near.code}`));
    const isNew = edges.slice(0, position).map((earlier) => js`${earlier.code} !== ${edge.code}`);
    return js`${terms} - (${all([isOfWay, isAtNode, ...isNew])} ? 1 : 0)`;
  }, js``);
}

/** The two ends of a hop whose ends are both bound, with the lists that lead from each to the other. */
function endsOf(builder: Builder, { plan, tests }: Filtered, row: Row): { node: ElementOperand; passage: Passage }[] {
  const [from, to] = [nodeIn(builder, row, plan.from), nodeIn(builder, row, plan.hop.node)];
  const forward = passageOf(builder, plan.hop, tests, from.tables, to.tables);
  const { degree } = passageOf(
    builder,
    { ...plan.hop, direction: reversed(forward.way).direction },
    tests,
    to.tables,
    from.tables,
  );
  const ends = [
    { node: from, passage: forward },
    { node: to, passage: { ...forward, way: reversed(forward.way), degree } },
  ];
  const names = [...row.variables.keys()];
  // The one that was bound first changes least often.
  return names.indexOf(plan.from) <= names.indexOf(plan.hop.node) ? ends : ends.reverse();
}

export function close(builder: Builder, step: Filtered, row: Row, consume: Consume): void {
  const { code } = builder;
  const [earlier, later] = endsOf(builder, step, row) as [ReturnType<typeof endsOf>[0], ReturnType<typeof endsOf>[0]];
  const isShort = Math.min(earlier.passage.degree, later.passage.degree) <= SHORT_LIST;
  const [own, other] = isShort && later.passage.degree < earlier.passage.degree ? [later, earlier] : [earlier, later];
  const lists = builder.lists(own.passage.way);
  const neighbors = arrayOf(code, lists, "neighbors");
  code.when(all([isPresent(own.node), isPresent(other.node)]), () => {
    let [first, end] = [TRUE, TRUE];
    if (isShort) {
      const span = spanOf(code, lists, own.node.code);
      const searched = js`lowerBound(${neighbors}, ${span.start}, ${span.end}, ${other.node.code})`;
      [first, end] = [js`${span.end} - ${span.start} > 1 ? ${searched} : ${span.start}`, span.end];
    } else {
      const probe = code.argument((run) => new Probe(run, lists.in(run))).code;
      const [marks, start] = [code.module.name(), code.module.name()];
      end = code.module.name();
      code.hoist(
        own.node.code,
        (rounds) =>
          js`const ${marks} = ${probe}.marksFor(${own.node.code}, ${rounds}), ${start} = ${probe}.start, ${end} = ${probe}.end;`,
      );
      const slot = code.constant(
        js`${marks} !== null ? ${marks}[${other.node.code}] : lowerBound(${neighbors}, ${start}, ${end}, ${other.node.code})`,
      );
      first = js`${slot} < ${start} ? ${end} : ${slot}`;
    }
    eachParallel(builder, { neighbors, first, end, node: other.node.code }, (slot) => {
      const onward = withVariables(row, [
        [step.plan.hop.edge, edgeOperand(arrayOf(code, lists, "edges"), slot, own.passage, builder)],
      ]);
      if (step.tests.length > 0) builder.tally(step.plan, onward);
      passing(builder, unsettled(step), onward, consume);
    });
  });
}

/** Goes through the slots from `first` on for as long as they lead to `node`. */
export function eachParallel(
  { code }: Builder,
  run: Readonly<Record<"neighbors" | "first" | "end" | "node", Js>>,
  body: (slot: Js) => void,
): void {
  const slot = code.module.name();
  const head = js`for (let ${slot} = ${run.first}; ${slot} < ${run.end} && ${run.neighbors}[${slot}] === ${run.node}; ${slot}++)`;
  code.briefLoop(head, () => body(slot));
}
