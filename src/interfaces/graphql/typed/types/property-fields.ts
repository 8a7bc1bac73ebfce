import type { GraphQLInputObjectType, GraphQLObjectType } from "graphql";
import type { ElementModel, PropertyModel } from "../model/model.js";
import { scalarOf } from "../model/scalars.js";
import { fieldsOf, type Registry } from "./registry.js";

// A property has a field in eight types, and Pothos takes a second and 70 MB for 10,000 properties. So it builds only the
// field of the first property of each type of value, and the others are copies of that.

interface PropertyFields<Field> {
  /** The field for any property like this one, if it has one. A resolver tells which it serves by `info.fieldName`. */
  make(sample: PropertyModel): Field | undefined;
  describe?(property: PropertyModel, field: string): string | undefined;
}

type BuiltFields = Record<string, { readonly name: string; readonly description?: string | null }>;

/** The fields that Pothos is to build for a model's properties in the type `typeName`. The rest are added afterwards. */
export function propertyFields<Field>(
  types: Registry,
  { properties }: ElementModel,
  typeName: string,
  { make, describe }: PropertyFields<Field>,
): Record<string, Field> {
  const samples = new Map<string, readonly [string, PropertyModel]>();
  for (const entry of properties) if (!samples.has(kindOf(entry[1]))) samples.set(kindOf(entry[1]), entry);

  types.completions.push((schema) => {
    const fields: BuiltFields = (schema.getType(typeName) as GraphQLObjectType | GraphQLInputObjectType).getFields();
    const all = [...properties].flatMap(([name, property]) => {
      const sample = fields[samples.get(kindOf(property))?.[0] ?? name];
      return sample ? { ...sample, name, description: describe?.(property, name) } : [];
    });
    replaceRun(fields, (name) => properties.has(name), all);
  });
  return fieldsOf(samples.values(), (sample) => make(sample));
}

function kindOf({ id, type, notNull, enumeration }: PropertyModel): string {
  if (enumeration) return `enum ${id}`;
  return ("element" in type ? `[${scalarOf(type)}]` : scalarOf(type)) + (notNull ? "!" : "");
}

/** Puts `run` where some fields that follow each other stand. The order of an object's keys is that of their insertion. */
function replaceRun(
  fields: BuiltFields,
  isReplaced: (name: string) => boolean,
  run: readonly BuiltFields[string][],
): void {
  const names = Object.keys(fields);
  const start = names.findIndex(isReplaced);
  if (start < 0) return;
  const tail = Object.values(fields).slice(start);
  for (const { name } of tail) delete fields[name];
  for (const field of [...run, ...tail.filter(({ name }) => !isReplaced(name))]) fields[field.name] = field;
}
