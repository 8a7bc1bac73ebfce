/** What is read of nodes and edges, straight from the snapshot's arrays. */
import type { LabelExpression } from "../../../model/algebra/expression.js";
import { matchesLabels } from "../../../model/elements/access.js";
import { Uuid } from "../../../model/values/value.js";
import type { Cells } from "../../../storage/snapshot/cells.js";
import type { Column } from "../../../storage/snapshot/column.js";
import type { Table } from "../../../storage/snapshot/table.js";
import type { Builder } from "../builder.js";
import { all, type Code, Decline, type Js, js, not, TRUE } from "../code.js";
import { type ElementOperand, inOrder, isAmong, isPresent, NULL, type Operand, packed } from "../operand.js";
import { asValue, runOf } from "./boxing.js";
import { truthOperand } from "./logic.js";

/** With more tables than this, the table of an element is searched for and not tested for. */
const MOST_TESTED_TABLES = 8;
const THE_VERSION = Symbol("version");

export function versionOf(code: Code): Js {
  return code.argument(({ snapshot }) => snapshot.version, THE_VERSION).code;
}

/** The cell of an element that is in the table. */
function cellAt(code: Code, cells: Cells, table: Table, element: Js): Js {
  const base = code.argument(() => cells.base, cells.patchLog).code;
  const isPatched = code.argument(() => cells.patches.count > 0, cells.patches).code;
  const row = js`${element} - ${table.first}`;
  return js`(${isPatched} ? ${code.fixed(cells)}.at(${row}, ${versionOf(code)}) : ${base}[${row}])`;
}

/** For each table that the element may be in, one of `choices`, and else `absent`. */
function byTable(element: ElementOperand, choices: ReadonlyMap<Table, Js>, absent: Js): Js {
  let result = absent;
  for (const [table, choice] of choices) {
    const isLastResort = result === absent && choices.size === element.tables.length;
    const isIn = isLastResort ? TRUE : isAmong(element, [table]);
    result = isIn === TRUE ? choice : js`(${isIn} ? ${choice} : ${result})`;
  }
  return element.isNullable ? js`(${element.code} < 0 ? ${absent} : ${result})` : result;
}

export function propertyOperand(builder: Builder, element: ElementOperand, name: string): Operand {
  const { code, snapshot } = builder;
  if (name === "_uuid") return uuidOperand(builder, element);
  if (element.type === "edge" && name.startsWith("_")) {
    const end = { _from: "sources", _to: "targets", _from_uuid: "sources", _to_uuid: "targets" }[name] as
      | "sources"
      | "targets"
      | undefined;
    if (end)
      return propertyOperand(builder, endOperand(builder, element, end), name.endsWith("_uuid") ? "_uuid" : "_id");
  }
  const columns = new Map<Table, Column>();
  for (const table of element.tables) {
    const column = snapshot.column(table, name);
    if (column === undefined) throw new Decline();
    if (column) columns.set(table, column);
  }
  const all = [...columns.values()];
  const [first] = all;
  if (!first) return NULL;
  const { encoding, dictionary } = first;
  const isUniform = all.every(
    (each) => each.encoding === encoding && (encoding !== "text" || each.dictionary === dictionary),
  );
  if (encoding === "values" || !isUniform || all.length > MOST_TESTED_TABLES) {
    const read = code.argument(
      (run) => (number: number) => (number < 0 ? null : run.snapshot.valueOf(element.type, number, name)),
    );
    return asValue(code, js`${read.code}(${element.code})`);
  }
  const cells = new Map(
    [...columns].map(([table, column]) => [table, cellAt(code, column.cells, table, element.code)]),
  );
  if (encoding === "text") return { type: "text", dictionary, code: code.constant(byTable(element, cells, js`-1`)) };
  return packed(encoding, code.constant(byTable(element, cells, js`NaN`)), Math.max(...all.map(({ bits }) => bits)));
}

function uuidOperand({ code }: Builder, { type, code: number }: ElementOperand): Operand {
  const read = code.argument(
    (run) => (element: number) => (element < 0 ? null : new Uuid(run.snapshot.uuidOf(type, element))),
  );
  return asValue(code, js`${read.code}(${number})`);
}

export function endOperand(
  { code, snapshot }: Builder,
  edge: ElementOperand,
  end: "sources" | "targets",
): ElementOperand {
  const pairs = edge.tables.flatMap(({ endPairs }) => endPairs);
  const ends = new Set(pairs.map(({ source, target }) => (end === "sources" ? source : target)));
  const tables = inOrder(snapshot.tables("node").filter((table) => ends.has(table)));
  const number =
    edge.tables.length > MOST_TESTED_TABLES
      ? js`(${edge.code} < 0 ? -1 : ${runOf(code)}.snapshot.endOf(${edge.code}, ${code.argument(() => end, end).code}))`
      : byTable(edge, new Map(edge.tables.map((table) => [table, cellAt(code, table[end], table, edge.code)])), js`-1`);
  return { type: "node", code: code.constant(number), tables, isNullable: edge.isNullable };
}

export function tablesLabelled({ snapshot }: Builder, tables: readonly Table[], labels: LabelExpression): Table[] {
  return tables.filter((table) => matchesLabels(snapshot.labelsOf(table), labels));
}

export function labelTest(builder: Builder, element: ElementOperand, labels: LabelExpression): Operand {
  const matches = isAmong(element, tablesLabelled(builder, element.tables, labels));
  return truthOperand(builder.code, all([isPresent(element), matches]), all([isPresent(element), not(matches)]));
}
