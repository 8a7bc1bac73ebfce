import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemasOf, schemaWithId } from "../../model/catalog/lookup.js";
import { type ElementKind, MAX_SCHEMA_ID, NO_PROPERTIES, schemaIdOf } from "../../model/values/element.js";
import type { GraphReader } from "../../storage/adapter/contract.js";
import { countSchema } from "../../storage/adapter/count.js";

/** How many elements of a schema there are. For edges, how many between two given node schemas. */
export interface Count {
  readonly schema: SchemaDefinition;
  readonly from?: SchemaDefinition;
  readonly to?: SchemaDefinition;
  readonly count: number;
}

export async function countElements(reader: GraphReader, kind: ElementKind, signal: AbortSignal): Promise<number> {
  let total = 0;
  for (const schema of schemasOf(reader.definition, kind)) total += await countSchema(reader, schema, signal);
  return total;
}

export async function countByEnds(
  reader: GraphReader,
  schema: SchemaDefinition,
  signal: AbortSignal,
): Promise<Count[]> {
  if (schema.kind === "node") return [{ schema, count: await countSchema(reader, schema, signal) }];

  const base = MAX_SCHEMA_ID + 1;
  const counts = new Map<number, number>();
  for await (const edges of reader.scan("edge", schema.id, NO_PROPERTIES, signal)) {
    for (const { from, to } of edges) {
      const pair = schemaIdOf(from) * base + schemaIdOf(to);
      counts.set(pair, (counts.get(pair) ?? 0) + 1);
    }
  }
  return [...counts]
    .sort(([left], [right]) => left - right)
    .map(([pair, count]) => ({
      schema,
      from: schemaWithId(reader.definition, "node", Math.floor(pair / base)),
      to: schemaWithId(reader.definition, "node", pair % base),
      count,
    }));
}
