/** Binds the first element of a pattern: by a scan, by the value of a property, or by its key. */
import type { Expression } from "../../../model/algebra/expression.js";
import type { Lookup, Scan } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { subqueryPlansOf } from "../../../model/algebra/walk.js";
import type { Value } from "../../../model/values/value.js";
import { RowIndex } from "../../../storage/snapshot/row-index.js";
import type { Table } from "../../../storage/snapshot/table.js";
import { comparisonOf, isLabelTest } from "../../planner/patterns/predicates.js";
import { sampleOf } from "../../planner/statistics/of-snapshot.js";
import { distinctIn } from "../../planner/statistics/selectivity.js";
import type { Builder, Consume } from "../builder.js";
import { Decline, type Js, js } from "../code.js";
import { boxed, runOf } from "../expressions/boxing.js";
import { tablesLabelled } from "../expressions/elements.js";
import { type Row, withVariables } from "../operand.js";
import { hasKey, type IndexedColumn, lookUp, seek } from "../runtime/finder.js";
import type { Run } from "../runtime/run.js";

/** A scan of so few rows is as quick as a look-up. */
const SMALL_TABLE = 64;
/** With fewer different values, an index finds too many rows to beat a scan. */
const LEAST_DISTINCT = 64;

/** The rows of a table from `first` up to `end`, by their numbers. Those from `settled` on may be missing. */
interface Stretch {
  readonly table: Table;
  readonly first: number;
  readonly settled: number;
  readonly end: number;
  /** If it is there, it lists the numbers, and the others count positions in it. */
  readonly list: readonly number[] | undefined;
}

/** The tables that label tests on the variable leave. */
export function tablesPassing(
  builder: Builder,
  tables: readonly Table[],
  name: string,
  tests: readonly Expression[],
): readonly Table[] {
  return tests.reduce(
    (left, test) => (isLabelTest(test, name) ? tablesLabelled(builder, left, test.labels) : left),
    tables,
  );
}

function stretchesOf({ snapshot }: Run, tables: readonly Table[]): Stretch[] {
  return tables.map((table) => {
    const { first, count } = table;
    return { table, first, settled: first + snapshot.settledRows(table), end: first + count, list: undefined };
  });
}

function listed(list: readonly number[], table: Table | undefined): Stretch[] {
  return table ? [{ table, first: 0, settled: list.length, end: list.length, list }] : [];
}

/** `stretches` is a list of {@link Stretch}. */
function eachElement({ code }: Builder, stretches: Js, mayBeListed: boolean, body: (number: Js) => void): void {
  const all = code.constant(stretches);
  code.range(
    js`0`,
    js`${all}.length`,
    (position) => {
      const stretch = code.constant(js`${all}[${position}]`);
      const [first, settled, end, list] = [js`first`, js`settled`, js`end`, js`list`].map((field) =>
        code.constant(js`${stretch}.${field}`),
      ) as [Js, Js, Js, Js];
      code.range(first, end, (place) => {
        const exists = js`${place} < ${settled} || ${runOf(code)}.snapshot.has(${stretch}.table, ${place} - ${first})`;
        code.when(exists, () =>
          body(mayBeListed ? code.constant(js`${list} === undefined ? ${place} : ${list}[${place}]`) : place),
        );
      });
    },
    true,
  );
}

/** The columns of a property, each of which has an index by the time that the pipeline runs. */
function indexed(builder: Builder, tables: readonly Table[], name: string): IndexedColumn[] {
  const columns = tables.flatMap((table) => {
    const column = builder.snapshot.column(table, name);
    if (column === undefined) throw new Decline();
    return column ? [{ table, column }] : [];
  });
  for (const { table, column } of columns) {
    const build = async ({ execution }: Run): Promise<void> => {
      column.index ??= await execution.inTurns(RowIndex.of(table, column.cells));
    };
    builder.prepare((run) => (column.index ? undefined : build(run)));
  }
  return columns;
}

/** An equality that is worth an index. Its value must be one that can be computed before the scan, and cannot fail. */
function equalityToSeek(
  { snapshot }: Builder,
  tables: readonly Table[],
  name: string,
  tests: readonly Expression[],
): ReturnType<typeof comparisonOf> {
  const isPlain = (value: Expression): boolean =>
    value.kind === "property" ? isPlain(value.subject) : ["literal", "parameter", "variable"].includes(value.kind);
  const isSelective = (table: Table, property: string): boolean => {
    if (snapshot.column(table, property)?.encoding === "values") return false;
    const sample = sampleOf(snapshot, table, property);
    return (
      sample !== undefined &&
      (sample.length === 1 || table.count <= SMALL_TABLE || distinctIn(sample, table.count) >= LEAST_DISTINCT)
    );
  };
  if (tables.every(({ count }) => count <= SMALL_TABLE)) return undefined;
  return tests
    .flatMap((test) => comparisonOf(test, name) ?? [])
    .filter(
      ({ operator, name: property, value }) =>
        operator === "equal" &&
        !property.startsWith("_") &&
        (isPlain(value) || freeVariables(value).length > 0) &&
        subqueryPlansOf(value).length === 0,
    )
    .find(({ name: property }) => tables.every((table) => isSelective(table, property)));
}

/** `tests` are those of the filter that follows, and are not applied here. */
export function scan(builder: Builder, plan: Scan, tests: readonly Expression[], row: Row, consume: Consume): void {
  const { code, snapshot } = builder;
  const tables = tablesPassing(builder, snapshot.tables(plan.element, plan.schemaIds), plan.variable, tests);
  const whole = code.argument((run) => stretchesOf(run, tables));
  const equality = equalityToSeek(builder, tables, plan.variable, tests);
  const bind = (number: Js): void =>
    consume(withVariables(row, [[plan.variable, { type: plan.element, code: number, tables, isNullable: false }]]));
  if (!equality) {
    eachElement(builder, whole.code, false, bind);
    return;
  }
  const columns = indexed(builder, tables, equality.name);
  const find = code.argument((run) => (value: Value) => {
    const found = seek(run, columns, value)?.filter((number) => plan.element === "node" || exists(run, tables, number));
    return found ? listed(found, tables[0]) : whole.in(run);
  });
  code.spend(js`32`);
  eachElement(builder, js`${find.code}(${boxed(code, builder.value(equality.value, row))})`, true, bind);
}

/** A projection may hide an edge that its table has. */
function exists({ snapshot }: Run, tables: readonly Table[], number: number): boolean {
  return tables.some((table) => table.holds(number) && snapshot.has(table, number - table.first));
}

export function lookup(builder: Builder, plan: Lookup, tests: readonly Expression[], row: Row, consume: Consume): void {
  const { code, snapshot } = builder;
  const tables = tablesPassing(builder, snapshot.tables(plan.element, plan.schemaIds), plan.variable, tests);
  const ids = plan.key === "_id" ? indexed(builder, tables, "_id") : [];
  const value = code.constant(boxed(code, builder.value(plan.value, row)));
  const found = code.constant(
    js`${code.argument((run) => (key: Value) => lookUp(run, plan, tables, ids, key)).code}(${value})`,
  );
  const among = code.argument(
    (run) => (list: number[] | undefined) => (list ? listed(list, tables[0]) : stretchesOf(run, tables)),
  );
  const matches = code.argument((run) => (number: number, key: Value) => hasKey(run, plan, number, key));
  code.spend(js`32`);
  eachElement(builder, js`${among.code}(${found})`, true, (number) => {
    code.when(js`${found} !== undefined || ${matches.code}(${number}, ${value})`, () => {
      consume(withVariables(row, [[plan.variable, { type: plan.element, code: number, tables, isNullable: false }]]));
    });
  });
}
