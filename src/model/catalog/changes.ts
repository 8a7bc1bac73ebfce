import { isDeepStrictEqual } from "node:util";
import type {
  ConstraintDefinition,
  GraphDefinition,
  IndexDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "./catalog.js";

/**
 * One difference between two definitions of a graph. What is dropped is given as it was, and the rest as it is now.
 * A schema that is created or dropped brings its properties with it, and they are not listed again.
 */
export type GraphChange =
  | { readonly kind: "createSchema" | "dropSchema"; readonly schema: SchemaDefinition }
  | {
      readonly kind: "createProperty" | "dropProperty";
      readonly schema: SchemaDefinition;
      readonly property: PropertyDefinition;
    }
  /** Only matters to an adapter that keeps values under their property's name. */
  | {
      readonly kind: "renameProperty";
      readonly schema: SchemaDefinition;
      readonly property: PropertyDefinition;
      readonly oldName: string;
    }
  /** The values must stay readable, in the old type or the new. Where those differ, the engine then updates them. */
  | { readonly kind: "widenProperty"; readonly schema: SchemaDefinition; readonly property: PropertyDefinition }
  | { readonly kind: "createIndex" | "dropIndex"; readonly index: IndexDefinition }
  | { readonly kind: "createConstraint" | "dropConstraint"; readonly constraint: ConstraintDefinition };

/**
 * What storage must do to get from `before` (undefined for a new graph) to `after`, in an order that is safe to
 * follow. A constraint whose targets changed is dropped and created again.
 */
export function graphChanges(before: GraphDefinition | undefined, after: GraphDefinition): GraphChange[] {
  const { schemas, indexes, constraints } = before ?? { schemas: [], indexes: [], constraints: [] };
  const changes: GraphChange[] = [];
  for (const constraint of missingFrom(after.constraints, constraints, constraintKey)) {
    changes.push({ kind: "dropConstraint", constraint });
  }
  for (const index of missingFrom(after.indexes, indexes, idOf)) changes.push({ kind: "dropIndex", index });
  for (const schema of missingFrom(after.schemas, schemas, schemaKey)) changes.push({ kind: "dropSchema", schema });

  const oldSchemas = new Map(schemas.map((schema) => [schemaKey(schema), schema]));
  for (const schema of after.schemas) {
    const old = oldSchemas.get(schemaKey(schema));
    if (old) changes.push(...propertyChanges(old, schema));
    else changes.push({ kind: "createSchema", schema });
  }

  for (const index of missingFrom(indexes, after.indexes, idOf)) changes.push({ kind: "createIndex", index });
  for (const constraint of missingFrom(constraints, after.constraints, constraintKey)) {
    changes.push({ kind: "createConstraint", constraint });
  }
  return changes;
}

function propertyChanges(old: SchemaDefinition, schema: SchemaDefinition): GraphChange[] {
  const changes: GraphChange[] = [];
  for (const property of missingFrom(schema.properties, old.properties, idOf)) {
    changes.push({ kind: "dropProperty", schema, property });
  }
  const formers = new Map(old.properties.map((property) => [property.id, property]));
  for (const property of schema.properties) {
    const former = formers.get(property.id);
    const oldName = former?.name;
    if (oldName === undefined) changes.push({ kind: "createProperty", schema, property });
    else if (oldName !== property.name) changes.push({ kind: "renameProperty", schema, property, oldName });
    if (former && !isDeepStrictEqual(former.type, property.type))
      changes.push({ kind: "widenProperty", schema, property });
  }
  return changes;
}

/** Those of `candidates` that `list` lacks. */
function missingFrom<T>(list: readonly T[], candidates: readonly T[], keyOf: (item: T) => string | number): T[] {
  const present = new Set(list.map(keyOf));
  return candidates.filter((candidate) => !present.has(keyOf(candidate)));
}

function idOf({ id }: { readonly id: number }): number {
  return id;
}

function schemaKey({ kind, id }: SchemaDefinition): string {
  return `${kind} ${id}`;
}

function constraintKey({ id, targets }: ConstraintDefinition): string {
  return `${id} ${targets.map(({ schemaId }) => schemaId)}`;
}
