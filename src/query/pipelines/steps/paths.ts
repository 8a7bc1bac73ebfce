/** Repeats one hop: listing the paths, finding only their ends, or finding those that a selector keeps. */

import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Reach, Repeat, Search } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { NodeTest, Step } from "../../../storage/search/step.js";
import type { Table } from "../../../storage/snapshot/table.js";
import { isVariable } from "../../planner/patterns/predicates.js";
import { isVolatile } from "../../planner/purity.js";
import type { WeightOf } from "../../searches/corridor.js";
import { endsOf, type Range } from "../../searches/ends.js";
import { pathsOf } from "../../searches/paths.js";
import { WALK_ENDED, Walker } from "../../searches/walker.js";
import type { Builder, Consume } from "../builder.js";
import { all, Decline, type Js, js, TRUE } from "../code.js";
import { passing } from "../expressions/logic.js";
import { type ElementOperand, inOrder, isAmong, isPresent, type Operand, type Row, withVariables } from "../operand.js";
import { multiplied } from "./expand.js";
import { nodeIn } from "./hops.js";
import { closureOver, compileStep, type StepDescription, testOf } from "./step-tests.js";

/** Past this, looking for a longer way to each node that is too near could take longer than listing the paths. */
const LONGEST_DETOUR = 6;

function descriptionOf({ round }: Repeat | Search): StepDescription {
  const [hop, ...others] = round.hops;
  if (!hop || others.length > 0 || round.previousEdge) throw new Decline();
  return { ...round, hop };
}

/** A path of no edges ends where it starts. */
function endTables(start: ElementOperand, reached: readonly Table[], min: number): readonly Table[] {
  return min === 0 ? inOrder([...start.tables, ...reached]) : reached;
}

function withPath(builder: Builder, plan: Repeat | Search, row: Row, end: Operand | undefined, path: Js): Row {
  const walked: Operand | undefined =
    plan.path === undefined
      ? undefined
      : { type: "path", code: builder.code.constant(plan.backwards ? js`${path}.reverse()` : path) };
  return withVariables(row, [
    ...(end ? [[plan.to, end] as const] : []),
    ...(walked ? [[plan.path as string, walked] as const] : []),
  ]);
}

export function repeat(builder: Builder, plan: Repeat, row: Row, consume: Consume): void {
  const { code } = builder;
  const description = descriptionOf(plan);
  const start = nodeIn(builder, row, plan.from);
  const target = plan.into ? nodeIn(builder, row, plan.to) : undefined;
  // A node that the snapshot lacks has no edges, but still a path of none.
  if (plan.min === 0 && row.variables.get(plan.from)?.type !== "node") throw new Decline();
  const { step, passage } = compileStep(builder, description, start, row, false);
  const rules = { min: plan.min, max: plan.max ?? Infinity, mode: plan.mode };
  const own = [description.first, description.hop.edge, description.hop.node];
  const readsRow = [description.where, description.continueIf].some(
    (test) => test && freeVariables(test).some((name) => !own.includes(name)),
  );
  const holder = code.argument((): { walker?: Walker } => ({})).code;
  const make = code.fixed((compiled: Step) => new Walker(compiled, rules));
  code.when(isPresent(start), () => {
    const walker = code.constant(js`${holder}.walker ${readsRow ? js`=` : js`??=`} ${make}(${step})`);
    const end = code.module.name();
    code.line(js`${walker}.start(${start.code});`);
    code.loop(js`for (let ${end} = ${walker}.next(); ${end} !== ${WALK_ENDED}; ${end} = ${walker}.next())`, () => {
      code.spend(js`${end} < 0 ? 4096 : 4`);
      code.when(target ? js`${end} >= 0 && ${end} === ${target.code}` : js`${end} >= 0`, () => {
        const node: Operand = {
          type: "node",
          code: end,
          tables: endTables(start, passage.wanted, plan.min),
          isNullable: false,
        };
        consume(withPath(builder, plan, row, target ? undefined : node, js`${walker}.path()`));
      });
    });
  });
}

/** Goes through the batches that an asynchronous search gives. */
function eachBatch({ code }: Builder, search: Js, body: (batch: Js) => void): void {
  const iterator = code.constant(search);
  code.loop(js`for (;;)`, () => {
    const next = code.awaited(js`${iterator}.next()`);
    code.line(js`if (${next}.done) break;`);
    const batch = code.constant(js`${next}.value`);
    code.spend(js`4096`);
    body(batch);
  });
}

function eachFound(builder: Builder, search: Js, body: (item: Js) => void): void {
  const { code } = builder;
  eachBatch(builder, search, (batch) =>
    code.range(js`0`, code.constant(js`${batch}.length`), (position) => body(code.constant(js`${batch}[${position}]`))),
  );
}

/** Those of the conditions on an end that a search can ask by itself, to spare it work. They are all tested afterwards. */
function endTest(
  builder: Builder,
  name: string,
  tables: readonly Table[],
  conditions: readonly Expression[],
  row: Row,
): Js {
  const nodes = builder.snapshot.tables("node");
  const known = (condition: Expression): boolean =>
    freeVariables(condition).every((each) => each === name || row.variables.has(each));
  const usable = conditions.filter((condition) => known(condition) && !isVolatile(condition));
  try {
    return testOf(builder, [[name, "node", nodes]], usable, row, tables);
  } catch (error) {
    if (!(error instanceof Decline)) throw error;
    return js`undefined`;
  }
}

interface Ends extends Range {
  readonly from: string;
  readonly description: StepDescription;
  /** The names of the end: in the conditions, and afterwards. */
  readonly names: readonly [string, string];
  readonly endIf: readonly Expression[];
  /** Otherwise the ends are only counted. */
  readonly isRead: boolean;
}

function ends(
  builder: Builder,
  { from, description, names: [own, to], endIf, isRead, ...range }: Ends,
  row: Row,
  consume: Consume,
): void {
  const { code } = builder;
  const start = nodeIn(builder, row, from);
  if (range.min === 0 && row.variables.get(from)?.type !== "node") throw new Decline();
  const { step, passage } = compileStep(builder, description, start, row, true);
  const tables = endTables(start, passage.wanted, range.min);
  const test = range.mode === undefined || range.min === 0 ? js`undefined` : endTest(builder, own, tables, endIf, row);
  const search = code.argument(
    (run) => (compiled: Step, node: number, wanted: NodeTest | undefined) =>
      run.iterate(range, endsOf({ ...range, step: compiled, start: node, endIf: wanted, execution: run.execution })),
  );
  code.when(isPresent(start), () => {
    const found = js`${search.code}(${step}, ${start.code}, ${test})`;
    if (!isRead && endIf.length === 0) {
      eachBatch(builder, found, (batch) =>
        code.when(js`${batch}.length > 0`, () => consume(multiplied(builder, row, js`${batch}.length`))),
      );
      return;
    }
    eachFound(builder, found, (number) => {
      const end: Operand = { type: "node", code: number, tables, isNullable: false };
      passing(builder, endIf, withVariables(row, [[own, end]]), (kept) => {
        consume(withVariables(row, [[to, kept.variables.get(own) as Operand]]));
      });
    });
  });
}

export function reach(
  builder: Builder,
  { from, to, legs }: Reach,
  read: ReadonlySet<string>,
  row: Row,
  consume: Consume,
): void {
  const [leg, ...others] = legs;
  if (!leg || others.length > 0) throw new Decline();
  const range = { min: leg.min, max: leg.max ?? Infinity };
  ends(
    builder,
    { ...range, from, description: leg, names: [leg.hop.node, to], endIf: conjuncts(leg.endIf), isRead: read.has(to) },
    row,
    consume,
  );
}

/** `tests` are those of the filter that follows, and are not applied here. */
export function search(
  builder: Builder,
  plan: Search,
  tests: readonly Expression[],
  read: ReadonlySet<string>,
  row: Row,
  consume: Consume,
): void {
  const { from, to, into, path, min, max = Infinity, mode, selector } = plan;
  const description = descriptionOf(plan);
  const endIf = conjuncts(plan.endIf);
  if (selector.paths === 0 || selector.lengths === 0) throw new Decline();
  if (selector.paths === 1 && !selector.weight && path === undefined && !into && (min <= 1 || max <= LONGEST_DETOUR)) {
    const isRead = read.has(to) || tests.length > 0;
    ends(builder, { min, max, mode, from, description, names: [to, to], endIf, isRead }, row, consume);
    return;
  }
  if (min > 1 || (selector.paths !== 1 && selector.lengths !== 1) || (selector.weight && !into)) throw new Decline();
  if (min === 0 && row.variables.get(from)?.type !== "node") throw new Decline();
  const { code } = builder;
  const start = nodeIn(builder, row, from);
  const target = into ? nodeIn(builder, row, to) : undefined;
  const { step, passage } = compileStep(builder, description, start, row, true);
  const tables = endTables(start, passage.wanted, min);
  const wanted = target ? js`undefined` : endTest(builder, to, tables, [...endIf, ...tests], row);
  const weight = selector.weight
    ? weightOf(builder, selector.weight, description.hop.edge, passage.way.tables)
    : js`undefined`;
  const find = code.argument(
    (run) => (compiled: Step, node: number, end: number, test: NodeTest | undefined, weights: WeightOf | undefined) =>
      run.iterate(
        plan,
        pathsOf({
          plan,
          min,
          max,
          mode,
          step: compiled,
          start: node,
          end,
          endIf: test,
          weightOf: weights,
          execution: run.execution,
        }),
      ),
  );
  code.when(all([isPresent(start), target ? all([isPresent(target), isAmong(target, tables)]) : TRUE]), () => {
    eachFound(
      builder,
      js`${find.code}(${step}, ${start.code}, ${target?.code ?? js`-1`}, ${wanted}, ${weight})`,
      (found) => {
        const end: Operand | undefined = target
          ? undefined
          : { type: "node", code: code.constant(js`${found}[${found}.length - 1]`), tables, isNullable: false };
        passing(builder, endIf, withPath(builder, plan, row, end, found), consume);
      },
    );
  });
}

/** The row operators say what is wrong with a weight, if their search meets one that is no number or is negative. */
function weightOf(builder: Builder, weight: Expression, edge: string, tables: readonly Table[]): Js {
  if (weight.kind !== "property" || !isVariable(weight.subject, edge) || weight.name.startsWith("_"))
    throw new Decline();
  const columns = tables.map((table) => builder.snapshot.column(table, weight.name));
  if (columns.some((column) => column?.isSigned)) throw new Decline();
  return closureOver(builder, [[edge, "edge", tables]], [], { variables: new Map() }, (inner, row) => {
    const value = inner.value(weight, row);
    if (value.type !== "packed" || (value.kind !== "integer" && value.kind !== "float")) throw new Decline();
    inner.code.line(js`return ${value.code};`);
  });
}
