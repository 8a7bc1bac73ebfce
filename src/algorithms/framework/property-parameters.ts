import { groupKey } from "../../model/values/compare.js";
import type { ElementKind } from "../../model/values/element.js";
import { toText } from "../../model/values/text.js";
import type { Value } from "../../model/values/value.js";
import { sharedInt32 } from "../../storage/arrays/shared-arrays.js";
import type { Projection } from "../../storage/projections/projection.js";
import {
  invalidParameter,
  type Parameter,
  type ParameterOptions,
  type Present,
  type PropertyReference,
} from "./parameter.js";
import { parseReferences, readSums, readValues } from "./property-reference.js";

type References = readonly PropertyReference[];

export interface NumberOptions extends ParameterOptions {
  /** The number for an element that lacks the property. */
  readonly missing?: number;
}

export interface WeightOptions extends NumberOptions {
  readonly allowNegative?: boolean;
  /** How the values of several properties make one weight, if not by adding. */
  readonly combine?: (first: number, second: number) => number;
}

/** Elements sorted into classes: the class of each, or -1 for none, and the value that each class stands for. */
export interface Categories {
  readonly codes: Int32Array;
  readonly labels: readonly (string | boolean | number | bigint)[];
}

function naming(
  kind: ElementKind,
  description: string,
  options: ParameterOptions,
): Omit<Parameter<References>, "bind"> {
  return {
    type: "properties",
    description,
    aliases: options.aliases,
    required: options.required,
    reads: (references) => references,
    parse(value, name) {
      const references = parseReferences(kind, value, name);
      if (options.required && references.length === 0) throw invalidParameter(name, "must name a property");
      return references;
    },
  };
}

function fillMissing(numbers: Float64Array, missing: number): Float64Array {
  for (let index = 0; index < numbers.length; index++) if (Number.isNaN(numbers[index])) numbers[index] = missing;
  return numbers;
}

function weights<O extends WeightOptions>(
  kind: ElementKind,
  description: string,
  options: O,
): Parameter<References, Present<O, Float64Array>> {
  const read = (references: References, projection: Projection, name: string): Float64Array => {
    const sums = readSums(kind, references, projection, name, options.combine);
    const negative = options.allowNegative ? undefined : sums.find((sum) => sum < 0);
    if (negative !== undefined) throw invalidParameter(name, `allows no negative weight, but one is ${negative}`);
    return options.missing === undefined ? sums : fillMissing(sums, options.missing);
  };
  return {
    ...naming(kind, description, options),
    weighsEdges: kind === "edge",
    bind: (references, projection, name) =>
      (references.length === 0 ? undefined : read(references, projection, name)) as Present<O, Float64Array>,
  };
}

/**
 * A weight for each edge: the sum of the named properties. Unless `missing` is set, edges with none of them are
 * taken out of the graph before the algorithm sees it.
 */
export function edgeWeights<const O extends WeightOptions>(
  options: O,
  description = "Numeric edge properties whose sum is the weight. Edges with none of them are left out.",
): Parameter<References, Present<O, Float64Array>> {
  return weights("edge", description, options);
}

/** A weight for each node: the sum of the named properties, or else `missing`, or else NaN. */
export function nodeWeights<const O extends WeightOptions>(
  description: string,
  options: O,
): Parameter<References, Present<O, Float64Array>> {
  return weights("node", description, options);
}

/** For each named property, a number for each node: its value, or else `missing`, or else NaN. */
export function nodeFeatures(
  description: string,
  options: NumberOptions,
): Parameter<References, readonly Float64Array[]> {
  return {
    ...naming("node", description, options),
    bind: (references, projection, name) =>
      references.map((each) => fillMissing(readSums("node", [each], projection, name), options.missing ?? Number.NaN)),
  };
}

function categorize(count: number, valueOfIndex: (index: number) => Value): Categories {
  const codes = sharedInt32(count).fill(-1);
  const labels: Categories["labels"][number][] = [];
  const known = new Map<unknown, number>();
  for (let index = 0; index < count; index++) {
    const value = valueOfIndex(index);
    if (value === null) continue;
    const key = groupKey(value);
    const code = known.get(key) ?? labels.push(typeof value === "object" ? toText(value) : value) - 1;
    known.set(key, code);
    codes[index] = code;
  }
  return { codes, labels };
}

/** The nodes, classed by the value of one property of any type. */
export function nodeCategories<const O extends ParameterOptions>(
  description: string,
  options: O,
): Parameter<References, Present<O, Categories>> {
  const read = ([reference, ...others]: References, projection: Projection, name: string): Categories | undefined => {
    if (others.length > 0) throw invalidParameter(name, "must name just one property");
    return reference && categorize(projection.topology.nodeUuids.length, readValues(reference, projection, name));
  };
  return {
    ...naming("node", description, options),
    type: "property",
    bind: (references, projection, name) => read(references, projection, name) as Present<O, Categories>,
  };
}

/** No parameter that a user sets: the elements, classed by schema, or in an open graph by their labels. */
export function schemas(kind: ElementKind): Parameter<undefined, Categories> {
  return {
    description: "",
    parse: () => undefined,
    bind: (_, projection) =>
      categorize(projection.uuids(kind).length, (index) => projection.labelsAt(kind, index).toSorted().join("&")),
  };
}
