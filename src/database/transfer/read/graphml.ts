import type { ElementKind } from "../../../model/values/element.js";
import { ANY_TYPE, type Batch, type Cell, type Column } from "../batch.js";
import { badInput } from "../place.js";
import { CAPTION } from "./drawing.js";
import { batchesOf, declaredTypeOf, type Element } from "./elements.js";
import { GraphmlParser } from "./graphml-parser.js";
import { givenType, indexOfName } from "./roles.js";
import { DECIMAL_MARKS, type Intent, type Reading, type Source } from "./source.js";
import type { TextFile } from "./text-file.js";
import { readTypeName } from "./titles.js";

/** NetworkX says `float` for doubles, and `int` for integers of any size. */
const TYPES: Readonly<Record<string, string>> = {
  boolean: "bool",
  int: "int64",
  integer: "int64",
  long: "int64",
  float: "double",
  double: "double",
};

/** GraphML may have an edge before its nodes, so the file is read once for the nodes and once for the edges. */
export async function openGraphml(file: TextFile, intent: Intent, { options, notify }: Reading): Promise<Source> {
  if (file.start.trim() === "") throw badInput("The file is empty.", { file: file.name, line: 1 });
  const newParser = (): GraphmlParser =>
    new GraphmlParser(file.name, (name) => indexOfName([name], options.labelColumn) >= 0);
  const head = newParser();
  for await (const piece of file.pieces()) if (head.read(piece).length > 0) break;
  const { declaration } = head;
  const keys = [...head.keys.values()];
  const titles = keys.map(({ name }) => name ?? CAPTION);
  if ([options.id, options.source, options.target].some((names) => indexOfName(titles, names) >= 0)) {
    notify(`${file.name}: GraphML has identifiers of its own, so --id, --source and --target do not apply to it.`);
  }

  function columnOf(kind: ElementKind, name: string, label: string | undefined): Column {
    const given = givenType(name, options);
    const types = keys
      .filter((key) => key.name === name && [kind, "all"].includes(key.owner))
      .map(({ type }) => TYPES[type]);
    const own = types.includes(undefined)
      ? "string"
      : (types.find((type) => type === "double") ?? types[0] ?? "string");
    const type =
      given === undefined ? (declaredTypeOf(declaration, kind, label, name) ?? own) : readTypeName(given).type;
    return { name, type, decimal: options.decimal && DECIMAL_MARKS[options.decimal], dateOrder: options.dateOrder };
  }

  function adjusted(element: Element): Element {
    const labels = element.labels.length === 0 && intent.label ? [intent.label] : element.labels;
    if (!options.ignore && !options.null) return { ...element, labels };
    const kept = [...element.cells].filter(
      ([name, cell]) => indexOfName([name], options.ignore) < 0 && !options.null?.includes(String(cell)),
    );
    return { ...element, labels, cells: new Map(kept) };
  }

  async function* batches(kind: ElementKind): AsyncGenerator<Batch> {
    const parser = newParser();
    for await (const piece of file.pieces("Loading")) {
      const elements = parser.read(piece).map(adjusted);
      yield* batchesOf(file.name, kind, elements, (name, label) => columnOf(kind, name, label)).map(withJsonCells);
    }
    parser.read(null);
    if (kind === "node") return;
    if (parser.hasUndirectedEdges)
      notify(`${file.name}: each undirected edge is loaded once, from its source to its target.`);
    if (parser.hasDrawings)
      notify(
        `${file.name}: of data that holds markup, such as an editor's drawings, only the texts on nodes and edges are kept, as "${CAPTION}".`,
      );
  }

  return { declaration, titles, isEdgeList: false, surveys: [], batches };
}

/** In a column of any type, the text is JSON. */
function withJsonCells(batch: Batch): Batch {
  const { columns, rows } = batch;
  if (!columns.some(({ type }) => type === ANY_TYPE)) return batch;
  const cellOf = (cell: Cell, index: number): Cell =>
    typeof cell === "string" && columns[index]?.type === ANY_TYPE ? { json: cell } : cell;
  return { ...batch, rows: rows.map((row) => ({ ...row, cells: row.cells.map(cellOf) })) };
}
