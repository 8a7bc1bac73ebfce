import type { ElementKind } from "../../../model/values/element.js";
import type { Batch, Cell } from "../batch.js";
import type { Progress } from "../read/input.js";
import type { Source } from "../read/source.js";
import { type Extract, idOf, Mapping } from "./mapping.js";
import { SourceSession, type TextRow } from "./session.js";
import { readTables } from "./tables.js";

interface PostgresRequest {
  readonly tables?: readonly string[];
  readonly signal: AbortSignal;
  readonly notify: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}

/** The tables of a database as a graph: rows are nodes, and foreign keys and join tables are edges. */
export async function openPostgresSource(url: string, request: PostgresRequest): Promise<Source> {
  const session = await SourceSession.open(url, request.signal);
  try {
    const tables = await readTables(session, request.tables, request.notify);
    const extracts = await new Mapping(session, tables, request.notify).extracts();
    const schemas = extracts.map(({ kind, label, columns }) => {
      return { kind, name: label, properties: columns.map(({ name, type }) => ({ name, type })) };
    });
    let done = 0;
    async function* batches(kind: ElementKind): AsyncGenerator<Batch> {
      for (const extract of extracts.filter((each) => each.kind === kind)) {
        request.onProgress?.({ action: "Loading", name: extract.label, fraction: done++ / extracts.length });
        yield* batchesOf(session, extract);
      }
    }
    const declaration = { open: false, schemas };
    return { declaration, titles: [], isEdgeList: false, surveys: [], batches, close: () => session.close() };
  } catch (error) {
    await session.close();
    throw error;
  }
}

async function* batchesOf(session: SourceSession, extract: Extract): AsyncGenerator<Batch> {
  const { kind, label, table, keyLabels } = extract;
  const columns = extract.columns.map(({ name, type }) => ({ name, type }));
  const labels = [label];
  const cellsOf = (row: TextRow): Cell[] =>
    columns.map(({ type }, index) => {
      const text = row[keyLabels.length + index] ?? null;
      return text !== null && type.startsWith("list") ? { json: text } : text;
    });
  let line = 0;
  for await (const fetched of session.cursor(extract.sql)) {
    const rows = fetched.map((row) => {
      return {
        line: ++line,
        keys: keyLabels.map((name, index) => idOf(name, row[index] ?? "")),
        labels,
        cells: cellsOf(row),
      };
    });
    yield { kind, file: `${table.schema}.${table.name}`, columns, positions: {}, rows };
  }
}
