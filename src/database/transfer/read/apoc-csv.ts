/** APOC exports nodes and edges in one table: the columns of nodes, and from `_start` on those of edges. */
import { LABELS } from "../batch.js";
import { joinLabels } from "../items.js";
import type { CsvRecord } from "./csv-records.js";
import type { RowMapping } from "./outline.js";
import type { Intent } from "./source.js";
import type { Sheet } from "./table-layout.js";

/** With `useTypes`, these have a type too. */
const MARKER = /^(_id|_labels|_start|_end|_type):(?:id|label)$/;
const EDGE_TITLES = ["_start", "_end", "_type"];

/** The table of its nodes and that of its edges, or undefined if it is not APOC's. */
export function apocParts(sheet: Sheet, { label }: Intent): { sheet: Sheet; mapping: RowMapping }[] | undefined {
  const titles = sheet.layout.titles.map((title) => title.replace(MARKER, "$1"));
  const start = titles.indexOf("_start");
  if (start < 0 || EDGE_TITLES.some((title, index) => titles[start + index] !== title)) return undefined;
  const columns = [...titles.keys()];
  const [ofNodes, ofEdges] = [columns.slice(0, start), columns.slice(start)];
  const isEdge = ({ fields }: CsvRecord): boolean => fields.length === titles.length && fields[start] !== "";
  const edgeTitles = titles.toSpliced(start, EDGE_TITLES.length, "_from", "_to", LABELS);
  const edges = {
    sheet: partOf(sheet, edgeTitles, ofNodes, (record) => (start === 0 || isEdge(record) ? record : undefined)),
    mapping: { kind: "edge", keys: [start, start + 1], label, omitted: ofNodes } as const,
  };
  if (start === 0) return [edges];
  if (titles[0] !== "_id" || titles[1] !== LABELS) return undefined;
  const nodes = {
    sheet: partOf(sheet, titles, ofEdges, (record) => (isEdge(record) ? undefined : withPlainLabels(record))),
    mapping: { kind: "node", keys: [0], label, omitted: ofEdges } as const,
  };
  return [nodes, edges];
}

/** The other part's columns keep their places, so that an error counts fields as the file does. */
function partOf(
  sheet: Sheet,
  titles: readonly string[],
  others: readonly number[],
  pick: (record: CsvRecord) => CsvRecord | undefined,
): Sheet {
  return {
    file: sheet.file,
    layout: { ...sheet.layout, titles: titles.map((title, index) => (others.includes(index) ? "_unused" : title)) },
    async *records(action) {
      for await (const records of sheet.records(action)) yield records.flatMap((record) => pick(record) ?? []);
    },
  };
}

function withPlainLabels(record: CsvRecord): CsvRecord {
  const labels = record.fields[1];
  if (!labels?.startsWith(":")) return record;
  return { ...record, fields: record.fields.with(1, joinLabels(labels.slice(1).split(":"))) };
}
