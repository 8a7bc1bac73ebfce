/** Crosses two edges at once, to the neighbours that two nodes share. */
import { opposite } from "../../../model/algebra/direction.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { Lists } from "../../../storage/snapshot/adjacency.js";
import type { Builder, Consume } from "../builder.js";
import { all, type Bound, type Js, js } from "../code.js";
import { passing } from "../expressions/logic.js";
import { type ElementOperand, isAmong, isPresent, type Operand, type Row, withVariables } from "../operand.js";
import { Intersection } from "../runtime/intersection.js";
import { Overlap } from "../runtime/overlap.js";
import {
  close,
  eachParallel,
  edgeOperand,
  expand,
  type Filtered,
  multiplied,
  SHORT_LIST,
  unsettled,
} from "./expand.js";
import { arrayOf, nodeIn, type Passage, passageOf } from "./hops.js";

/** One of the two hops, from its bound node towards the shared one. */
interface Side {
  readonly step: Filtered;
  readonly node: ElementOperand;
  readonly passage: Passage;
  readonly lists: Bound<Lists>;
}

/** Whether `closing` ties the node that `opening` reaches to one that is bound before. */
export function closesCycle({ plan: opening }: Filtered, { plan: closing }: Filtered): boolean {
  const ends = [closing.from, closing.hop.node];
  return !opening.into && closing.into && ends.filter((name) => name === opening.hop.node).length === 1;
}

/** Two hops that meet at one node. If both have long lists, it reads the shorter and not always the first. */
export function intersect(
  builder: Builder,
  opening: Filtered,
  closing: Filtered,
  read: ReadonlySet<string>,
  row: Row,
  consume: Consume,
): void {
  const { from, hop } = opening.plan;
  const last = closing.plan.hop;
  const isOutward = last.node === hop.node;
  const [near, anchor] = [nodeIn(builder, row, from), nodeIn(builder, row, isOutward ? closing.plan.from : last.node)];
  const first = passageOf(builder, hop, opening.tests, near.tables);
  const turned = isOutward ? last : { ...last, direction: opposite(last.direction) };
  const second = passageOf(builder, turned, closing.tests, anchor.tables, first.wanted);
  if (Math.min(first.degree, second.degree) <= SHORT_LIST) {
    const needed = new Set([...read, hop.node, ...closing.tests.flatMap(freeVariables)]);
    expand(builder, opening, needed, row, (between) => close(builder, closing, between, consume));
    return;
  }
  const own: Side = { step: opening, node: near, passage: first, lists: builder.lists(first.way) };
  const other: Side = { step: closing, node: anchor, passage: second, lists: builder.lists(second.way) };
  const isOnlyCounted =
    [hop.node, hop.edge, last.edge].every((name) => !read.has(name)) &&
    [opening, closing].every((step) => unsettled(step).length === 0) &&
    first.listed.length === first.wanted.length;
  const write = isOnlyCounted ? countShared : listShared;
  builder.code.when(all([isPresent(near), isPresent(anchor)]), () => write(builder, own, other, row, consume));
}

function countShared(builder: Builder, own: Side, anchor: Side, row: Row, consume: Consume): void {
  const { code } = builder;
  const overlap = code.argument((run) => new Overlap(run, own.lists.in(run), anchor.lists.in(run))).code;
  const count = code.constant(js`${overlap}.count(${own.node.code}, ${anchor.node.code})`);
  code.spend(js`${overlap}.work`);
  code.when(js`${count} > 0`, () => consume(multiplied(builder, row, count)));
}

function listShared(builder: Builder, own: Side, anchor: Side, row: Row, consume: Consume): void {
  const { code } = builder;
  const { listed, wanted } = own.passage;
  const shared = code.argument((run) => new Intersection(run, own.lists.in(run), anchor.lists.in(run))).code;
  const count = code.constant(js`${shared}.find(${own.node.code}, ${anchor.node.code})`);
  const slots = code.constant(js`${shared}.slots`);
  const [end, anchorEnd] = [code.constant(js`${shared}.end`), code.constant(js`${shared}.probe.end`)];
  code.spend(js`${shared}.work`);
  const each = (position: Js): void => {
    const [first, anchorFirst] = [js`${slots}[2 * ${position}]`, js`${slots}[2 * ${position} + 1]`];
    const far = code.constant(js`${arrayOf(code, own.lists, "neighbors")}[${first}]`);
    const node: Operand = { type: "node", code: far, tables: wanted, isNullable: false };
    code.when(isAmong({ code: far, tables: listed }, wanted), () => {
      crossEach(
        builder,
        own,
        { first, end, node: far },
        withVariables(row, [[own.step.plan.hop.node, node]]),
        (kept) => {
          builder.tally(anchor.step.plan.input, kept);
          crossEach(builder, anchor, { first: anchorFirst, end: anchorEnd, node: far }, kept, consume);
        },
      );
    });
  };
  code.range(js`0`, count, each, true);
}

/** Each of one side's edges to a shared node that passes its tests. */
function crossEach(
  builder: Builder,
  { step, passage, lists }: Side,
  slots: Readonly<Record<"first" | "end" | "node", Js>>,
  row: Row,
  consume: Consume,
): void {
  const { code } = builder;
  eachParallel(builder, { ...slots, neighbors: arrayOf(code, lists, "neighbors") }, (slot) => {
    const edge = edgeOperand(arrayOf(code, lists, "edges"), slot, passage, builder);
    const crossed = withVariables(row, [[step.plan.hop.edge, edge]]);
    if (step.plan.into && step.tests.length > 0) builder.tally(step.plan, crossed);
    passing(builder, unsettled(step), crossed, consume);
  });
}
