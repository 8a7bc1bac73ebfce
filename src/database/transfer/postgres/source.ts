import { createHash } from "node:crypto";
import type { ElementKind } from "../../../model/values/element.js";
import type { Batch, Cell } from "../batch.js";
import type { Progress } from "../read/input.js";
import type { Source } from "../read/source.js";
import { constraintsOf } from "./constraints.js";
import { type Extract, extractsOf } from "./extract.js";
import { idOf, mapTables } from "./mapping.js";
import { SourceSession, type TextRow } from "./session.js";
import { readTables } from "./tables.js";

interface PostgresRequest {
  readonly tables?: readonly string[];
  readonly constraints?: boolean;
  readonly jsonRecords?: boolean;
  readonly signal: AbortSignal;
  readonly notify: (message: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}

/** The tables of a database as a graph: rows are nodes, and foreign keys and join tables are edges. */
export async function openPostgresSource(url: string, request: PostgresRequest): Promise<Source> {
  const session = await SourceSession.open(url, request.signal);
  try {
    const unreadable: string[] = [];
    const tables = await readTables(session, request.tables, (message) => unreadable.push(message));
    for (const message of unreadable) request.notify(message);
    const mapping = await mapTables(session, tables, request.notify);
    const extracts: Extract[] = [];
    for (const mapped of mapping) extracts.push(...(await extractsOf(session, mapped, request)));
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
    const constraints = request.constraints ? mapping.flatMap((mapped) => constraintsOf(mapped, request.notify)) : [];
    // Two tables may each have a foreign key of the same name, and only one of them be imported.
    const covers = extracts.map(({ kind, label, keyLabels }) => ({
      kind,
      label,
      from: kind === "edge" ? keyLabels[0] : undefined,
    }));
    const origin = await originOf(session, request.tables, unreadable);
    const declaration = { open: false, schemas, definitions: { constraints } };
    return {
      declaration,
      covers,
      origin,
      titles: [],
      isEdgeList: false,
      surveys: [],
      batches,
      close: () => session.close(),
    };
  } catch (error) {
    await session.close();
    throw error;
  }
}

/** The same for two imports that choose from one database alike, so that a table which only the first had is gone. */
async function originOf(
  session: SourceSession,
  wanted: readonly string[] = [],
  unreadable: readonly string[],
): Promise<string> {
  const [row] = await session.rows(
    "SELECT oid::text, datname::text, current_user::text FROM pg_database WHERE datname = current_database()",
  );
  return createHash("sha256")
    .update(JSON.stringify([row, wanted.toSorted(), unreadable]))
    .digest("base64url");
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
        keys: keyLabels.map((name, index) => idOf(name, JSON.parse(row[index] ?? "[]"))),
        labels,
        cells: cellsOf(row),
      };
    });
    yield { kind, file: `${table.schema}.${table.name}`, columns, positions: {}, rows };
  }
}
