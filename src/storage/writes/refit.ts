import { isDeepStrictEqual } from "node:util";
import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { fitToProperty } from "../../model/values/coerce.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import { keepsValues } from "../../model/values/widening.js";
import type { GraphStore } from "../adapter/contract.js";
import { merged } from "./fit.js";
import type { Formulas } from "./formulas.js";
import { slicesOf, uuidsIn } from "./truncate.js";

/** How to compute one property from the stored ones. */
type Refit = readonly [name: string, valueOf: (stored: RecordValue) => Value];

/**
 * Brings the elements up to a definition that has just been saved: a new property gets its default, and a widened one
 * its new type. The caller logs one bulk change.
 */
export async function refitElements(
  store: GraphStore,
  before: GraphDefinition,
  formulas: Formulas,
  signal: AbortSignal,
): Promise<void> {
  const graph = store.definition;
  const formers = new Map(before.schemas.flatMap(({ properties }) => properties.map((each) => [each.id, each])));
  const refitOf = (schema: SchemaDefinition, property: PropertyDefinition): Refit[] => {
    const { id, name, type } = property;
    const former = formers.get(id);
    if (!former)
      return property.default === undefined ? [] : [[name, () => formulas.defaultOf(graph, schema, property)]];
    if (isDeepStrictEqual(former.type, type) || keepsValues(former.type, type)) return [];
    return [[name, (stored) => fitToProperty(stored.get(name) ?? null, type, name)]];
  };
  for (const schema of graph.schemas) {
    const refits = schema.properties.flatMap((property) => refitOf(schema, property));
    if (refits.length === 0) continue;
    // The scan ends before the first update, so that it cannot meet an element again in its new version.
    for (const slice of slicesOf(await uuidsIn(store, schema, undefined, signal))) {
      const records = await store.fetch(schema.kind, slice, "all", signal);
      const refitted = records.map((record) => {
        const changes = new Map(refits.map(([name, compute]) => [name, compute(record.properties)]));
        return { ...record, properties: merged(record.properties, changes) };
      });
      await store.update(schema, refitted, signal);
    }
  }
}
