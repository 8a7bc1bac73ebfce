/** Reads which elements a schema has, and where its edges end. */
import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemaIdOf } from "../../model/values/element.js";
import { NumberList } from "../arrays/number-list.js";
import { gather, sequence, sharedInt32 } from "../arrays/shared-arrays.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import { ascendingOrder } from "../arrays/uuid-index.js";
import { ABSENT, Cells } from "./cells.js";
import { type Layout, labelKey } from "./layout.js";
import type { Table } from "./table.js";
import type { Version } from "./version.js";

/** What an element takes once its table has an adjacency for each direction. */
export const ELEMENT_BYTES = { node: 4, edge: 28 } as const;

/** The elements with one list of labels, in the order in which they were read. */
export class ElementList {
  readonly uuids = new NumberList();
  readonly from = new NumberList();
  readonly to = new NumberList();

  constructor(readonly labels: readonly string[]) {}
}

/** The lists of one schema, by their labels. */
export class ElementLists {
  readonly lists = new Map<string, ElementList>();

  get count(): number {
    return [...this.lists.values()].reduce((count, { uuids }) => count + uuids.length, 0);
  }

  with(labels: readonly string[] = []): ElementList {
    const list = this.lists.get(labelKey(labels)) ?? new ElementList(labels);
    this.lists.set(labelKey(labels), list);
    return list;
  }
}

/** Adds the ids of the schemas that some `uuid`s have. */
export function addSchemaIds(uuids: Float64Array, schemaIds: Set<number>): void {
  for (let position = 0, last = -1; position < uuids.length; position++) {
    const id = schemaIdOf(uuids[position] as number);
    if (id !== last) schemaIds.add(id);
    last = id;
  }
}

/** The layout must have the nodes at which the edges end. */
export function* tableOf(list: ElementList, schema: SchemaDefinition, layout: Layout, version: Version): Stages<Table> {
  const uuids = list.uuids.view();
  const order = isAscending(uuids) ? undefined : ascendingOrder(uuids);
  const identity = { kind: schema.kind, schemaId: schema.id, labels: list.labels };
  yield;
  const table = layout.numbering.newTable(
    identity,
    order ? gather(uuids, order, new Float64Array(uuids.length)) : uuids,
  );
  if (schema.kind === "node") return table;
  const positions = order ?? sequence(uuids.length);
  table.sources = new Cells(yield* numbersOf(list.from.view(), positions, layout, version));
  table.targets = new Cells(yield* numbersOf(list.to.view(), positions, layout, version));
  yield* inRanges(table.count, (first, end) => countEnds(table, first, end, layout));
  return table;
}

function isAscending(uuids: Float64Array): boolean {
  for (let position = 1; position < uuids.length; position++) {
    if ((uuids[position - 1] as number) > (uuids[position] as number)) return false;
  }
  return true;
}

function* numbersOf(uuids: Float64Array, positions: Int32Array, layout: Layout, version: Version): Stages<Int32Array> {
  const numbers = sharedInt32(positions.length);
  const numberIn = (table: Table, uuid: number): number => {
    const row = table.rowOf(uuid);
    return row !== ABSENT && table.has(row, version) ? table.first + row : ABSENT;
  };
  // The ends of one table's edges are mostly in one table too.
  let last: Table | undefined;
  yield* inRanges(positions.length, (first, end) => {
    for (let row = first; row < end; row++) {
      const uuid = uuids[positions[row] as number] as number;
      let number = last ? numberIn(last, uuid) : ABSENT;
      if (number === ABSENT) {
        last = layout.schema("node", schemaIdOf(uuid))?.tables.find((table) => numberIn(table, uuid) !== ABSENT);
        if (!last) throw new Error(`An edge ends at the node ${uuid}, which the store lacks`);
        number = numberIn(last, uuid);
      }
      numbers[row] = number;
    }
  });
  return numbers;
}

function countEnds(table: Table, first: number, end: number, layout: Layout): void {
  const [sources, targets] = [table.sources.base, table.targets.base];
  for (let row = first; row < end; row++) if (sources[row] === targets[row]) table.hasLoops = true;
  for (let row = first; row < end; ) {
    const source = layout.tableAt("node", sources[row] as number);
    const target = layout.tableAt("node", targets[row] as number);
    const start = row;
    while (row < end && source.holds(sources[row] as number) && target.holds(targets[row] as number)) row++;
    table.countEnds(source, target, row - start);
  }
}
