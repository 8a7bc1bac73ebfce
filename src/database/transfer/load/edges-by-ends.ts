import type { SchemaDefinition } from "../../../model/catalog/catalog.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { EdgeRecord } from "../../../model/values/element.js";
import type { NewElement } from "../../../storage/adapter/contract.js";
import { merged } from "../../../storage/writes/fit.js";
import type { Journal, Placed, Replacement } from "../../../storage/writes/journal.js";
import type { UuidSet } from "./uuid-set.js";

type NewEdge = NewElement<"edge">;

function keyOf({ from, to, labels }: NewEdge): string {
  return JSON.stringify([from, to, ...labels.toSorted()]);
}

/** Upserts or overwrites the edges of a graph with no edge key, where an edge is known by its ends and its labels. */
export async function writeByEnds(
  journal: Journal,
  schema: SchemaDefinition,
  edges: readonly NewEdge[],
  mode: "upsert" | "overwrite",
): Promise<void> {
  const stored = new Map<string, EdgeRecord>();
  for (const [key, [only, other]] of await findStored(journal, schema, edges)) {
    if (other) {
      const message = "Several edges join these nodes, and without an EDGE KEY the row cannot say which one it means.";
      throw new HopgateError("CONSTRAINT_VIOLATION", message);
    }
    if (only) stored.set(key, only);
  }
  const outcomes = new Map<string, NewEdge>();
  for (const edge of edges) {
    const key = keyOf(edge);
    const kept = mode === "upsert" ? (outcomes.get(key) ?? stored.get(key)) : undefined;
    const { properties } = kept ? edge : journal.withDefaults({ schema, element: edge }).element;
    outcomes.set(key, { ...edge, properties: merged(kept?.properties, properties) });
  }
  const added: Placed<"edge">[] = [];
  const replacements: Replacement[] = [];
  for (const [key, element] of outcomes) {
    const before = stored.get(key);
    if (before) replacements.push({ before, after: { ...before, properties: element.properties } });
    else added.push({ schema, element });
  }
  await journal.insert("edge", added);
  await journal.replace("edge", replacements);
}

/** Each row takes a stored edge with its ends that no row has taken yet, so parallel edges keep their number. */
export async function syncByEnds(
  journal: Journal,
  schema: SchemaDefinition,
  edges: readonly NewEdge[],
  taken: UuidSet,
): Promise<void> {
  const stored = await findStored(journal, schema, edges);
  for (const [key, records] of stored) stored.set(key, records.filter(({ uuid }) => !taken.has(uuid)).reverse());
  const added: Placed<"edge">[] = [];
  const replacements: Replacement[] = [];
  for (const edge of edges) {
    const { element } = journal.withDefaults({ schema, element: edge });
    const before = stored.get(keyOf(element))?.pop();
    if (before) replacements.push({ before, after: { ...before, properties: element.properties } });
    else added.push({ schema, element });
  }
  await journal.insert("edge", added);
  await journal.replace("edge", replacements);
}

async function findStored(
  { store, signal }: Journal,
  schema: SchemaDefinition,
  edges: readonly NewEdge[],
): Promise<Map<string, EdgeRecord[]>> {
  const nodes = [...new Set(edges.map(({ from }) => from))];
  const stored = new Map(edges.map((edge): [string, EdgeRecord[]] => [keyOf(edge), []]));
  for await (const records of store.expand(
    { nodes, direction: "out", schemaIds: [schema.id], selection: "all" },
    signal,
  )) {
    for (const record of records) stored.get(keyOf(record))?.push(record);
  }
  return stored;
}
