import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { NO_PROPERTIES } from "../../model/values/element.js";
import type { GraphReader } from "./contract.js";

/** How many elements a schema has, by a scan if the reader cannot count. */
export async function countSchema(reader: GraphReader, schema: SchemaDefinition, signal: AbortSignal): Promise<number> {
  if (reader.count) return reader.count(schema, signal);
  let count = 0;
  for await (const records of reader.scan(schema.kind, schema.id, NO_PROPERTIES, signal)) count += records.length;
  return count;
}
