/**
 * Reads whole columns for the snapshot in memory. A chunk of a table is one row of `bytea`s, or one for each list of
 * labels, which saves making an object and some strings for every element.
 */
import { endianness } from "node:os";
import {
  type ColumnChunk,
  fromStoredJson,
  type Json,
  type TopologyChunk,
  unpack as unpackValue,
  type Value,
} from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { type Cell, type Row, textAt } from "../client/wire.js";
import type { ElementTable, PropertyColumn } from "../layout/layout.js";

type Packed = Exclude<ColumnChunk["values"], readonly Value[]>;

const CHUNK_ROWS = 65_536;
const FIRST_TEXT_ROWS = 1024;
/** Texts are read in chunks of about this many characters, which take a few milliseconds to parse. */
const CHUNK_CHARACTERS = 1 << 21;
const MICROS_PER_DAY = 86_400_000_000;

interface Selection {
  /** The columns of the table that the aggregates read, beside `uuid`. */
  readonly inputs: readonly string[];
  readonly aggregates: readonly string[];
  readonly parameter?: string;
  /** Its values may be large. */
  readonly isText?: boolean;
}

interface Chunk {
  readonly labels: readonly string[] | undefined;
  readonly uuids: Float64Array;
  readonly cells: Row;
}

const packed = (expression: string): string => `string_agg(float8send(${expression}), '')`;

async function* chunksOf(
  connection: Connection,
  table: ElementTable,
  selection: Selection,
  signal: AbortSignal,
): AsyncGenerator<Chunk> {
  const { inputs, aggregates, parameter, isText } = selection;
  const text = `
    SELECT max(uuid), ${table.open ? "to_json(labels)" : "NULL"}, ${[packed("uuid"), ...aggregates].join(", ")}
    FROM (SELECT ${["uuid", ...(table.open ? ["labels"] : []), ...inputs].join(", ")} FROM ${table.name} WHERE uuid > $1 ORDER BY uuid LIMIT $2) chunk
    ${table.open ? "GROUP BY labels" : "HAVING count(*) > 0"}`;
  const read = (after: number, limit: number): Promise<readonly Row[]> => {
    const rows = connection.query(
      text,
      [String(after), String(limit), ...(parameter === undefined ? [] : [parameter])],
      signal,
    );
    // The reader may leave before it is awaited.
    rows.catch(() => undefined);
    return rows;
  };
  let limit = isText ? FIRST_TEXT_ROWS : CHUNK_ROWS;
  for (let next: Promise<readonly Row[]> | undefined = read(0, limit); next; ) {
    const rows: readonly Row[] = await next;
    const count = rows.reduce((sum, row) => sum + (textAt(row, 2).length - 2) / 16, 0);
    const isLast = count < limit;
    const characters = rows.reduce((sum, row) => sum + (row[3]?.length ?? 0), 1);
    if (isText)
      limit = Math.max(1, Math.min(CHUNK_ROWS, 8 * limit, Math.floor((count * CHUNK_CHARACTERS) / characters)));
    // Postgres makes the next chunk while this one is being used.
    next = isLast
      ? undefined
      : read(
          rows.reduce((most, row) => Math.max(most, Number(row[0])), 0),
          limit,
        );
    for (const row of rows)
      yield { labels: row[1] ? JSON.parse(row[1]) : undefined, uuids: unpack(row[2]), cells: row.slice(3) };
  }
}

function unpack(cell: Cell | undefined): Float64Array {
  const hex = cell?.slice(2) ?? "";
  const bytes = Buffer.alloc(hex.length / 2);
  bytes.write(hex, "hex");
  if (endianness() === "LE") bytes.swap64();
  return new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
}

export async function* readTopology(
  connection: Connection,
  table: ElementTable,
  signal: AbortSignal,
): AsyncGenerator<TopologyChunk> {
  const inputs = ["from_uuid", "to_uuid"];
  for await (const { labels, uuids, cells } of chunksOf(
    connection,
    table,
    { inputs, aggregates: inputs.map(packed) },
    signal,
  )) {
    yield { labels, edges: uuids, from: unpack(cells[0]), to: unpack(cells[1]) };
  }
}

/** How a column's values are selected, and made from what comes back. */
interface ColumnReader extends Selection {
  read(chunk: Chunk): ColumnChunk["values"];
}

export async function* readColumn(
  connection: Connection,
  table: ElementTable,
  name: string,
  signal: AbortSignal,
): AsyncGenerator<ColumnChunk> {
  const reader = readerOf(table, name);
  if (!reader) return;
  for await (const chunk of chunksOf(connection, table, reader, signal)) {
    yield { labels: chunk.labels, uuids: chunk.uuids, values: reader.read(chunk) };
  }
}

function readerOf(table: ElementTable, name: string): ColumnReader | undefined {
  if (name === "_uuid")
    return { inputs: [], aggregates: [], read: ({ uuids }) => ({ kind: "integer", numbers: uuids }) };
  if (name === "_id") return textReader("id", (text) => text);
  if (table.open) {
    const read = ({ cells }: Chunk): ColumnChunk["values"] => storedValues(JSON.parse(textAt(cells, 0)));
    return {
      inputs: ["properties -> $3::text AS value"],
      aggregates: ["json_agg(value)"],
      parameter: name,
      isText: true,
      read,
    };
  }
  const column = table.columns.get(name);
  return column && (numberReader(column) ?? textReader(column.name, column.codec.decode));
}

function textReader(column: string, decode: (text: string) => Value): ColumnReader {
  const read = ({ cells }: Chunk): Value[] =>
    (JSON.parse(textAt(cells, 0)) as Cell[]).map((cell) => (cell === null ? null : decode(cell)));
  return { inputs: [column], aggregates: [`json_agg(${column}::text)`], isText: true, read };
}

/** For each type that can be packed: its kind, the SQL for its double, and a test that the double is exact. */
function packingOf({ name, property }: PropertyColumn): readonly [Packed["kind"], string, string] | undefined {
  if (property.encryption !== undefined) return undefined;
  switch (property.type.kind) {
    case "int32":
    case "uint32":
    case "int64":
    case "uint64":
      return ["integer", name, `${name} BETWEEN -${Number.MAX_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`];
    case "float":
    case "double":
      return ["float", name, `${name} > '-Infinity' AND ${name} < 'Infinity'`];
    case "bool":
      return ["boolean", `${name}::int`, "true"];
    case "date":
      return ["date", `${name} * ${MICROS_PER_DAY}::bigint`, "true"];
    case "localTime":
      return ["localTime", name, "true"];
    case "datetime":
    case "localDatetime":
    case "timestamp": {
      const kind = property.type.kind === "timestamp" ? "timestamp" : "localDatetime";
      // Within 285 years of 1970 a double holds every microsecond, and beyond that every second.
      const isExact = `CASE WHEN abs(${name}) < 9e18 THEN ${name}::bigint % 1000 = 0 ELSE ${name} % 1e9 = 0 END`;
      return [
        kind,
        `CASE WHEN abs(${name}) < 9e18 THEN ${name}::bigint / 1000 ELSE div(${name}, 1000)::bigint END`,
        isExact,
      ];
    }
    default:
      return undefined;
  }
}

/** The values that no double holds come as text beside the others, and then the whole chunk is given as values. */
function numberReader(column: PropertyColumn): ColumnReader | undefined {
  const packing = packingOf(column);
  if (!packing) return undefined;
  const [kind, number, isExact] = packing;
  const odd = `json_object_agg(uuid, ${column.name}::text) FILTER (WHERE NOT (${isExact}))`;
  return {
    inputs: [column.name],
    aggregates: [packed(`coalesce((${number})::float8, 'NaN')`), odd],
    read({ uuids, cells }) {
      const numbers = unpack(cells[0]);
      if (!cells[1]) return { kind, numbers };
      const texts: Record<string, string | undefined> = JSON.parse(cells[1]);
      return Array.from(uuids, (uuid, position) => {
        const text = texts[uuid];
        return text === undefined ? unpackValue(kind, numbers[position] as number) : column.codec.decode(text);
      });
    },
  };
}

/** How the values that open graphs have most are packed straight from their JSON. Undefined if one cannot be. */
const STORED_NUMBERS: Readonly<Record<string, (payload: Json) => number | undefined>> = {
  float: (payload) => (typeof payload === "number" ? payload : undefined),
  date: (payload) => microsOf(`${payload}T00:00:00Z`),
  localDatetime: (payload) => microsOf(`${payload}Z`),
  timestamp: (payload) => microsOf(String(payload)),
};

function microsOf(text: string): number | undefined {
  const micros = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,3})?Z$/.test(text) ? Date.parse(text) * 1000 : Number.NaN;
  return Number.isSafeInteger(micros) ? micros : undefined;
}

function storedValues(stored: readonly Json[]): ColumnChunk["values"] {
  const first = stored.find((json) => json !== null);
  const tag = typeof first === "object" && !Array.isArray(first) ? Object.keys(first ?? {})[0] : undefined;
  const numberOf = (json: Json): number | undefined => {
    if (typeof first === "number") return typeof json === "number" ? json : undefined;
    const payload = tag !== undefined && typeof json === "object" ? (json as Record<string, Json>)[tag] : undefined;
    return payload === undefined ? undefined : STORED_NUMBERS[tag as string]?.(payload);
  };
  const numbers = new Float64Array(first === undefined ? 0 : stored.length);
  const isPacked =
    numbers.length > 0 &&
    stored.every((json, position) => {
      const number = json === null ? Number.NaN : numberOf(json);
      numbers[position] = number ?? 0;
      return number !== undefined;
    });
  return isPacked ? { kind: (tag ?? "integer") as Packed["kind"], numbers } : stored.map(fromStoredJson);
}
