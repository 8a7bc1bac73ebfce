import { HopgateError } from "../../model/errors/error.js";
import type { ElementKind } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { Projection } from "../../storage/projections/projection.js";

export type ParameterType =
  "integer" | "float" | "boolean" | "string" | "floats" | "strings" | "node" | "nodes" | "property" | "properties";

/** A property as a parameter names it: `weight`, or `@road.weight`. */
export interface PropertyReference {
  readonly kind: ElementKind;
  readonly schema: string | undefined;
  readonly name: string;
}

/** A parameter is read in two steps: to a `Setting` without a graph, and from that to the `Input` that `run` gets. */
export interface Parameter<Setting = unknown, Input = Setting> {
  /** Absent for an input that comes from the graph alone, which users neither see nor set. */
  readonly type?: ParameterType;
  readonly description: string;
  /** Other names that it goes by. */
  readonly aliases?: readonly string[] | undefined;
  readonly required?: boolean | undefined;
  readonly default?: string | number | boolean | readonly number[] | undefined;
  /** The values that it takes, in words. */
  readonly range?: string | undefined;
  /** `value` is null if it was left out. `name` is as the user spelled it. */
  parse(value: Value, name: string): Setting;
  /** Without it, the input is the setting. The input must be plain data that can be cloned to a thread. */
  bind?(setting: Setting, projection: Projection, name: string): Input;
  /** The properties that `bind` reads. */
  reads?(setting: Setting): readonly PropertyReference[];
  /** Whether the input is a number for each edge, and edges whose number is NaN are to be taken out of the graph. */
  readonly weighsEdges?: boolean;
}

export type Parameters = Readonly<Record<string, Parameter<unknown, unknown>>>;

export type Settings<P extends Parameters> = { readonly [Name in keyof P]: ReturnType<P[Name]["parse"]> };

export type Inputs<P extends Parameters> = { readonly [Name in keyof P]: ReturnType<NonNullable<P[Name]["bind"]>> };

export interface ParameterOptions {
  readonly aliases?: readonly string[];
  readonly required?: boolean;
}

/** `T`, or also undefined unless the options say that there is always a value. */
export type Present<Options, T> = Options extends { readonly required: true } | { readonly default: unknown }
  ? T
  : T | undefined;

export function invalidParameter(name: string, problem: string): HopgateError {
  return new HopgateError("INVALID_VALUE", `The parameter "${name}" ${problem}.`);
}
