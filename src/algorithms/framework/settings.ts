import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { RecordValue } from "../../model/values/value.js";
import { gather, indexesWhere, sharedFloat64 } from "../../storage/arrays/shared-arrays.js";
import type { Projection } from "../../storage/projections/projection.js";
import { keepEdges, type Topology } from "../../storage/projections/topology.js";
import type { Algorithm } from "./declaration.js";
import {
  type Inputs,
  invalidParameter,
  type Parameter,
  type Parameters,
  type PropertyReference,
  type Settings,
} from "./parameter.js";
import { choice, integer } from "./plain-parameters.js";

export const COMMON_PARAMETERS = {
  return_id_uuid: choice("Whether nodes are shown by `_uuid`, by `_id` or by both.", ["uuid", "id", "both"], {}),
  limit: integer("The most rows to give, or -1 for all.", { min: -1, default: -1 }),
  order: choice("Sorts the rows before `limit` is applied.", ["asc", "desc"], {}),
  seed: integer("Makes a run repeatable. Without it, every run differs.", {}),
};

/** An algorithm with parameters that have passed every check that needs no graph. */
export interface Configured {
  readonly algorithm: Algorithm;
  readonly settings: Settings<Parameters>;
  readonly common: Partial<Settings<typeof COMMON_PARAMETERS>>;
}

/** The common parameters that mean something to this algorithm. */
export function commonParametersOf(algorithm: Algorithm): Parameters {
  const { order, seed, ...always } = COMMON_PARAMETERS;
  const sortable = [algorithm, ...Object.values(algorithm.views ?? {})].some((table) => table.orderBy);
  return { ...always, ...(sortable && { order }), ...(algorithm.random && { seed }) };
}

/** The parameters that users can set, by name: the algorithm's own, then the common ones. */
export function visibleParametersOf(algorithm: Algorithm): [string, Parameter<unknown, unknown>][] {
  return Object.entries({ ...algorithm.parameters, ...commonParametersOf(algorithm) }).filter(([, { type }]) => type);
}

function spellingsOf(name: string, parameter: Parameter<unknown, unknown>): string[] {
  return parameter.type ? [name, ...(parameter.aliases ?? [])] : [];
}

function parseAll(parameters: Parameters, given: RecordValue): Settings<Parameters> {
  const entries = Object.entries(parameters).map(([name, parameter]) => {
    const [spelling, other] = spellingsOf(name, parameter).filter((each) => (given.get(each) ?? null) !== null);
    if (spelling === undefined && parameter.required) throw invalidParameter(name, "is required");
    if (spelling && other) throw invalidParameter(spelling, `cannot be given together with "${other}"`);
    return [name, parameter.parse(given.get(spelling ?? name) ?? null, spelling ?? name)];
  });
  return Object.fromEntries(entries);
}

export function configure(algorithm: Algorithm, given: RecordValue): Configured {
  const common = commonParametersOf(algorithm);
  const known = Object.entries({ ...common, ...algorithm.parameters }).flatMap(([name, parameter]) =>
    spellingsOf(name, parameter),
  );
  for (const name of given.keys()) {
    if (!known.includes(name)) throw unknownName(`parameter of ${algorithm.name}`, name, known);
  }
  const settings = parseAll(algorithm.parameters, given);
  const problem = algorithm.check?.(settings);
  if (problem) throw new HopgateError("INVALID_VALUE", problem);
  return { algorithm, settings, common: parseAll(common, given) };
}

export function propertiesRead({ algorithm, settings }: Configured): PropertyReference[] {
  return Object.entries(algorithm.parameters).flatMap(([name, parameter]) => parameter.reads?.(settings[name]) ?? []);
}

/** What a run works on. The topology is the projection's, less the edges that have no weight. */
export interface Bound {
  readonly topology: Topology;
  readonly inputs: Inputs<Parameters>;
}

export function bind({ algorithm, settings }: Configured, projection: Projection): Bound {
  const inputs: Record<string, unknown> = { ...settings };
  const weights = new Map<string, Float64Array>();
  for (const [name, parameter] of Object.entries(algorithm.parameters)) {
    if (!parameter.bind) continue;
    const input = parameter.bind(settings[name], projection, name);
    inputs[name] = input;
    if (parameter.weighsEdges && input instanceof Float64Array) weights.set(name, input);
  }
  const partial = [...weights.values()].filter((each) => each.includes(Number.NaN));
  if (partial.length === 0) return { topology: projection.topology, inputs };

  const weighed = (edge: number): boolean => partial.every((each) => !Number.isNaN(each[edge]));
  const kept = indexesWhere(projection.topology.edgeUuids.length, weighed);
  for (const [name, each] of weights) inputs[name] = gather(each, kept, sharedFloat64(kept.length));
  return { topology: keepEdges(projection.topology, kept), inputs };
}
