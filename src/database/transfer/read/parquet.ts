import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { stringify } from "lossless-json";
import { HopgateError } from "../../../model/errors/error.js";
import type { Input, Progress } from "./input.js";
import type { JsonObject } from "./json-element.js";
import { type ObjectRow, openRecords } from "./objects.js";
import type { Outline } from "./outline.js";
import { columnOf, PARSERS, withoutDecimals } from "./parquet-values.js";
import type { Intent, Reading, Source } from "./source.js";

const BATCH_ROWS = 1000;
/** Where pandas keeps an index that has no name. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

/** Reads one row group at a time. A row's number stands for its line. */
export async function openParquet(input: Input, intent: Intent, reading: Reading): Promise<Outline | Source> {
  const { name, path } = input;
  const failure = (error: Error): Promise<never> =>
    Promise.reject(new HopgateError("INVALID_VALUE", `${name} cannot be read as Parquet: ${error.message}.`));
  if (path === undefined) return failure(new Error("it is gzipped, and must be unpacked first"));
  const file = await asyncBufferFromFile(path);
  const original = await parquetMetadataAsync(file).catch(failure);
  const metadata = { ...original, schema: original.schema.map(withoutDecimals) };
  const columns = parquetSchema(original)
    .children.map(columnOf)
    .filter((column) => !PANDAS_INDEX.test(column.name));
  const options = {
    file,
    metadata,
    compressors,
    parsers: PARSERS,
    utf8: false,
    columns: columns.map((each) => each.name),
  };

  function rowOf(stored: JsonObject, line: number): ObjectRow {
    const read = (): JsonObject => Object.fromEntries(columns.map(({ name, read }) => [name, read(stored[name])]));
    return { line, read, text: () => stringify(read()) ?? "" };
  }

  async function* rows(action?: Progress["action"]): AsyncGenerator<ObjectRow[]> {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rowEnd = rowStart + Number(group.num_rows);
      const stored = await parquetReadObjects({ ...options, rowStart, rowEnd }).catch(failure);
      for (let first = 0; first < stored.length; first += BATCH_ROWS) {
        input.report?.(action, (rowStart + first) / Number(metadata.num_rows));
        yield stored.slice(first, first + BATCH_ROWS).map((row, index) => rowOf(row, rowStart + first + index + 1));
      }
      rowStart = rowEnd;
    }
  }

  const types = new Map(columns.flatMap((column) => (column.type ? [[column.name, column.type] as const] : [])));
  return openRecords({ name, types, rows }, intent, reading);
}
