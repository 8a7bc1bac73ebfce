import type {
  ConstraintDefinition,
  GraphDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../model/catalog/catalog.js";
import type { RecordValue, Value } from "../../model/values/value.js";

/** Evaluates the expressions that a definition holds as text. */
export interface Formulas {
  /** Of a property that has a default. It fits the property. */
  defaultOf(graph: GraphDefinition, schema: SchemaDefinition, property: PropertyDefinition): Value;
  /** Whether a check's condition is true or null. `values` has all that it names. */
  holds(graph: GraphDefinition, check: ConstraintDefinition, values: RecordValue): boolean;
}

function fail(): never {
  throw new Error("This write was given no way to evaluate a DEFAULT or a CHECK");
}

/** For writes that can meet neither: deletes, and those of an open graph. */
export const NO_FORMULAS: Formulas = { defaultOf: fail, holds: fail };

/** For elements that come from elsewhere: a property that their source has, and that they lack, is null on purpose. */
export function keepingNulls(
  formulas: Formulas,
  isInSource: (schema: SchemaDefinition, property: string) => boolean,
): Formulas {
  return {
    ...formulas,
    defaultOf: (graph, schema, property) =>
      isInSource(schema, property.name) ? null : formulas.defaultOf(graph, schema, property),
  };
}

export function hasDefaults({ schemas }: GraphDefinition): boolean {
  return schemas.some(({ properties }) => properties.some((each) => each.default !== undefined));
}
