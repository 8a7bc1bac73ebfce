/** What the steps that cross edges share: which edges, and where a node's list is. */
import { opposite } from "../../../model/algebra/direction.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import { required } from "../../../model/errors/error.js";
import type { Way } from "../../../storage/snapshot/adjacencies.js";
import type { Lists } from "../../../storage/snapshot/adjacency.js";
import type { Table } from "../../../storage/snapshot/table.js";
import type { Builder } from "../builder.js";
import { type Bound, type Code, type Js, js } from "../code.js";
import { boxed, runOf } from "../expressions/boxing.js";
import { type ElementOperand, inOrder, type Row } from "../operand.js";
import { tablesPassing } from "./access.js";

/** A hop as the snapshot has it. */
export interface Passage {
  readonly way: Way;
  /** The tables of the nodes that its lists have, and those of them that the hop may end at. */
  readonly listed: readonly Table[];
  readonly wanted: readonly Table[];
  /** For a node that it leaves, on average. */
  readonly degree: number;
}

/** The variable as the number of a node, which is negative if it is null or has no edges in the snapshot. */
export function nodeIn({ code, snapshot }: Builder, row: Row, name: string): ElementOperand {
  const operand = required(row.variables.get(name), "variable");
  if (operand.type === "node") return operand;
  code.spend(js`8`);
  const number = code.constant(js`${runOf(code)}.nodeNumber(${boxed(code, operand)})`);
  return { type: "node", code: number, tables: snapshot.tables("node"), isNullable: true };
}

/** `near` are the tables that it may start from, and `far`, if the end is bound, those of the end. */
export function passageOf(
  builder: Builder,
  hop: Hop,
  tests: readonly Expression[],
  near: readonly Table[],
  far?: readonly Table[],
): Passage {
  const { snapshot } = builder;
  const ends = new Set(far ?? tablesPassing(builder, snapshot.tables("node", hop.nodeSchemaIds), hop.node, tests));
  const [starts, shown] = [new Set(near), new Set(snapshot.tables("node"))];
  const crossingsOf = ({ endPairs }: Table): { from: Table; to: Table; count: number }[] =>
    endPairs
      .flatMap(({ source, target, count }) => [
        ...(hop.direction === "in" ? [] : [{ from: source, to: target, count }]),
        ...(hop.direction === "out" ? [] : [{ from: target, to: source, count }]),
      ])
      .filter(({ from, to }) => starts.has(from) && shown.has(to));
  const named = tablesPassing(builder, snapshot.tables("edge", hop.edgeSchemaIds), hop.edge, tests);
  const tables = named.filter((table) => crossingsOf(table).some(({ to }) => ends.has(to)));
  const crossings = tables.flatMap(crossingsOf);
  const listed = inOrder(crossings.map(({ to }) => to));
  const nodes = [...new Set(crossings.map(({ from }) => from))].reduce((sum, { count }) => sum + count, 0);
  const degree = crossings.reduce((sum, { count }) => sum + count, 0) / Math.max(1, nodes);
  return {
    way: { tables, direction: hop.direction },
    listed,
    wanted: listed.filter((table) => ends.has(table)),
    degree,
  };
}

export function reversed({ tables, direction }: Way): Way {
  return { tables, direction: opposite(direction) };
}

/** One array of some lists. */
export function arrayOf(
  code: Code,
  lists: Bound<Lists>,
  part: "offsets" | "neighbors" | "edges" | "firstNode" | "nodeCount" | "isPatched",
): Js {
  return code.argument((run) => lists.in(run)[part], `${lists.code} ${part}`).code;
}

/** The slots of a node's list. That of a negative number is empty. */
export function spanOf(code: Code, lists: Bound<Lists>, node: Js): { readonly start: Js; readonly end: Js } {
  const offsets = arrayOf(code, lists, "offsets");
  const place = code.constant(js`${node} - ${arrayOf(code, lists, "firstNode")}`);
  const [start, end] = [code.variable(js`0`), code.variable(js`0`)];
  code.line(
    js`if (${place} >= 0 && ${place} < ${arrayOf(code, lists, "nodeCount")}) { ${start} = ${offsets}[${place}]; ${end} = ${offsets}[${place} + 1]; }`,
  );
  code.when(js`${arrayOf(code, lists, "isPatched")} && ${node} >= 0`, () => {
    const patch = code.constant(js`${lists.code}.patchAt(${node})`);
    code.line(js`if (${patch} !== undefined) { ${start} = ${patch}.start; ${end} = ${patch}.end; }`);
  });
  return { start, end };
}
