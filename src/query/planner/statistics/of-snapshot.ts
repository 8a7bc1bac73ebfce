import type { ElementKind } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";
import type { Column } from "../../../storage/snapshot/column.js";
import type { Snapshot } from "../../../storage/snapshot/snapshot.js";
import type { Table } from "../../../storage/snapshot/table.js";
import type { Group, Statistics } from "./statistics.js";

const SAMPLE_SIZE = 256;
/** Steps of this share of a table never fall into step with a pattern in its rows. */
const GOLDEN_RATIO = 0.618_033_988_75;

const samples = new WeakMap<Column, { readonly rows: number; readonly values: readonly Value[] }>();

/** Exact sizes and degrees, and samples of the columns that are loaded. */
export function snapshotStatistics(snapshot: Snapshot): Statistics {
  const groups = new Map<Table, Group>();
  const groupOf = (table: Table): Group => {
    const ends = table.endPairs.flatMap(({ count, ...pair }) => {
      const [source, target] = [groups.get(pair.source), groups.get(pair.target)];
      return source && target ? [{ source, target, count }] : [];
    });
    const { kind, schemaId, count: size, hasLoops } = table;
    const group = { kind, schemaId, size, ends, hasLoops, labels: snapshot.labelsOf(table) };
    groups.set(table, { ...group, sampleOf: (name) => sampleOf(snapshot, table, name) });
    return groups.get(table) as Group;
  };
  const ofKind = (kind: ElementKind): Group[] => snapshot.tables(kind).map(groupOf);
  return { graph: snapshot.definition, source: "snapshot", groups: { node: ofKind("node"), edge: ofKind("edge") } };
}

export function sampleOf(snapshot: Snapshot, table: Table, name: string): readonly Value[] | undefined {
  const column = snapshot.column(table, name);
  if (!column) return column === null ? [null] : undefined;
  const rows = Math.min(table.count, column.cells.base.length);
  const known = samples.get(column);
  if (known && rows < 2 * known.rows) return known.values;
  const rowAt = (position: number): number =>
    rows <= SAMPLE_SIZE ? position : Math.floor(((position * GOLDEN_RATIO) % 1) * rows);
  const picked = new Set(Array.from({ length: Math.min(rows, SAMPLE_SIZE) }, (_, position) => rowAt(position)));
  const values = [...picked].map((row) => column.valueAt(row, snapshot.version));
  samples.set(column, { rows, values });
  return values;
}
