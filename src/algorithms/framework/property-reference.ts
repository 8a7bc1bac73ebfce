import { schemaNamed, schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import { didYouMean, unknownName } from "../../model/errors/unknown-name.js";
import { type ElementKind, schemaIdOf } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import { sharedFloat64 } from "../../storage/arrays/shared-arrays.js";
import type { Projection } from "../../storage/projections/projection.js";
import { invalidParameter, type PropertyReference } from "./parameter.js";
import { itemsOf } from "./plain-parameters.js";

const QUALIFIED = /^@(?:`([^`]+)`|([^.]+))\.(.+)$/s;

export function parseReferences(kind: ElementKind, value: Value, parameter: string): PropertyReference[] {
  return (value === null ? [] : itemsOf(value)).map((item) => {
    if (typeof item !== "string") throw invalidParameter(parameter, 'must name properties as "name" or "@schema.name"');
    const [, quoted, plain, name = item] = QUALIFIED.exec(item) ?? [];
    const schema = quoted ?? plain;
    return { kind, schema: schema === "*" ? undefined : schema, name: name.replace(/^`(.+)`$/s, "$1") };
  });
}

/** Checks a reference, and tells whether it is about the element with some index. */
function coverageOf(
  { kind, schema, name }: PropertyReference,
  projection: Projection,
  parameter: string,
): (index: number) => boolean {
  const { definition } = projection;
  const only = schema === undefined || definition.open ? undefined : schemaNamed(definition, kind, schema);
  const declared = (only ? [only] : schemasOf(definition, kind)).flatMap((each) => each.properties);
  const known = definition.open ? projection.propertyNames(kind) : declared.map((property) => property.name);
  if (!known.includes(name)) {
    const problem = `The ${kind} property "${name}" in the parameter "${parameter}" is not in the graph or projection.`;
    throw new HopgateError("UNKNOWN_NAME", problem + didYouMean(name, known));
  }
  const uuids = projection.uuids(kind);
  if (only) return (index) => schemaIdOf(uuids[index] as number) === only.id;
  if (schema === undefined) return () => true;
  const labels = projection.labels(kind);
  if (!labels.has(schema)) throw unknownName(`${kind} label`, schema, [...labels]);
  return (index) => projection.labelsAt(kind, index).includes(schema);
}

/** Gives the property's value for an element's index, or null. */
export function readValues(
  reference: PropertyReference,
  projection: Projection,
  parameter: string,
): (index: number) => Value {
  const covers = coverageOf(reference, projection, parameter);
  return (index) => (covers(index) ? projection.valueAt(reference.kind, index, reference.name) : null);
}

/** For each element, the sum of those of the properties that it has, or NaN if it has none. */
export function readSums(
  kind: ElementKind,
  references: readonly PropertyReference[],
  projection: Projection,
  parameter: string,
  add: (sum: number, number: number) => number = (sum, number) => sum + number,
): Float64Array {
  const sums = sharedFloat64(projection.uuids(kind).length).fill(Number.NaN);
  for (const reference of references) {
    const covers = coverageOf(reference, projection, parameter);
    const numberAt = projection.numbersOf(kind, reference.name);
    for (let index = 0; index < sums.length; index++) {
      if (!covers(index)) continue;
      const number = numberAt(index);
      const sum = sums[index] as number;
      if (Number.isFinite(number)) sums[index] = Number.isNaN(sum) ? number : add(sum, number);
      else if (projection.valueAt(kind, index, reference.name) !== null) {
        throw invalidParameter(parameter, `needs finite numbers, but "${reference.name}" holds something else`);
      }
    }
  }
  return sums;
}
