import { DEFAULT_SCHEMA_ID, type GraphDefinition, type SchemaDefinition } from "../../model/catalog/catalog.js";
import { propertyNamed, schemaNamed, schemaWithId } from "../../model/catalog/lookup.js";
import { checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { fitToOpenProperty, fitToProperty } from "../../model/values/coerce.js";
import { type ElementKind, isSystemProperty } from "../../model/values/element.js";
import type { RecordValue, Value } from "../../model/values/value.js";

const MAX_ID_BYTES = 128;

/** Where an element with these labels is kept, and the labels that are stored with it. */
export function placeOf(
  graph: GraphDefinition,
  kind: ElementKind,
  labels: readonly string[],
): { readonly schema: SchemaDefinition; readonly labels: readonly string[] } {
  const distinct = [...new Set(labels)];
  if (graph.open) {
    for (const label of distinct) checkName("label", label);
    return { schema: schemaWithId(graph, kind, DEFAULT_SCHEMA_ID), labels: distinct };
  }
  const [name] = distinct;
  if (name !== undefined && distinct.length === 1) return { schema: schemaNamed(graph, kind, name), labels: [] };
  const given = name === undefined ? "none" : distinct.join(" and ");
  throw new HopgateError(
    "INVALID_STATEMENT",
    `Each ${kind} of the typed graph "${graph.name}" needs exactly one schema, and this one was given ${given}.`,
  );
}

/** The value as it is stored in a custom property. */
function fitValue(graph: GraphDefinition, schema: SchemaDefinition, name: string, value: Value): Value {
  if (isSystemProperty(name)) {
    throw new HopgateError("INVALID_STATEMENT", `The system property ${name} cannot be set on this ${schema.kind}.`);
  }
  if (!graph.open) return fitToProperty(value, propertyNamed(schema, name).type, name);
  checkName("property", name);
  return fitToOpenProperty(value, name);
}

/** Fits each property but those in `except`. Nulls stay, because they clear a value when merged. */
export function fitValues(
  graph: GraphDefinition,
  schema: SchemaDefinition,
  properties: RecordValue,
  except: readonly string[] = [],
): RecordValue {
  const fitted = new Map<string, Value>();
  for (const [name, value] of properties) {
    if (!except.includes(name)) fitted.set(name, fitValue(graph, schema, name, value));
  }
  return fitted;
}

/** `changes` laid over `base`, without the properties that end up null. */
export function merged(base: RecordValue | undefined, changes: RecordValue): RecordValue {
  const properties = new Map(base);
  for (const [name, value] of changes) {
    if (value === null) properties.delete(name);
    else properties.set(name, value);
  }
  return properties;
}

export function checkId(id: string): void {
  const bytes = Buffer.byteLength(id);
  if (bytes > 0 && bytes <= MAX_ID_BYTES) return;
  throw new HopgateError("INVALID_VALUE", `An _id must have 1 to ${MAX_ID_BYTES} bytes, and this one has ${bytes}.`);
}
