import { isList, type Value } from "../../model/values/value.js";
import { type Direction, toNumber } from "../../storage/projections/projection.js";
import {
  invalidParameter,
  type Parameter,
  type ParameterOptions,
  type ParameterType,
  type Present,
} from "./parameter.js";

interface Bounds {
  readonly min?: number;
  readonly max?: number;
  /** Exclusive bounds. */
  readonly above?: number;
  readonly below?: number;
}

type Default = Parameter["default"];
type Options<T extends Default> = ParameterOptions & { readonly default?: T };

function plain<O extends Options<Default>, T>(
  type: ParameterType,
  description: string,
  options: O,
  range: string | undefined,
  read: (value: Value, name: string) => T,
): Parameter<Present<O, T>> {
  const parse = (value: Value, name: string): Present<O, T> =>
    (value === null ? options.default : read(value, name)) as Present<O, T>;
  return {
    type,
    description,
    range,
    parse,
    aliases: options.aliases,
    required: options.required,
    default: options.default,
  };
}

/** A list as it is, and anything else as a list of one. */
export function itemsOf(value: Value): readonly Value[] {
  return isList(value) ? value : [value];
}

function describeBounds({ min, max, above, below }: Bounds): string | undefined {
  const limits = Object.entries({ "at least": min, above, "at most": max, below });
  const stated = limits.filter(([, limit]) => limit !== undefined).map(([words, limit]) => `${words} ${limit}`);
  return stated.join(" and ") || undefined;
}

function readNumber(value: Value, name: string, bounds: Bounds): number {
  const number = toNumber(value);
  if (!Number.isFinite(number)) throw invalidParameter(name, "must be a finite number");
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = bounds;
  if (number < min || number > max || number <= above || number >= below) {
    throw invalidParameter(name, `must be ${describeBounds(bounds)}, not ${number}`);
  }
  return number;
}

function readChoice<C extends string | number>(value: Value, name: string, choices: readonly C[]): C {
  const given = typeof value === "string" ? value.toLowerCase() : String(toNumber(value));
  const found = choices.find((each) => String(each).toLowerCase() === given);
  if (found === undefined) throw invalidParameter(name, `must be one of ${choices.join(", ")}`);
  return found;
}

export function integer<const O extends Options<number> & Bounds>(
  description: string,
  options: O,
): Parameter<Present<O, number>> {
  return plain("integer", description, options, describeBounds(options), (value, name) => {
    if (!Number.isSafeInteger(toNumber(value))) throw invalidParameter(name, "must be an integer of at most 53 bits");
    return readNumber(value, name, options);
  });
}

export function float<const O extends Options<number> & Bounds>(
  description: string,
  options: O,
): Parameter<Present<O, number>> {
  return plain("float", description, options, describeBounds(options), (value, name) =>
    readNumber(value, name, options),
  );
}

export function floats<const O extends Options<readonly number[]> & Bounds>(
  description: string,
  options: O,
): Parameter<Present<O, readonly number[]>> {
  return plain<O, readonly number[]>("floats", description, options, describeBounds(options), (value, name) =>
    itemsOf(value).map((item) => readNumber(item, name, options)),
  );
}

/** True or false, which may be written 1 or 0. */
export function flag(description: string, byDefault = false): Parameter<boolean> {
  return plain("boolean", description, { default: byDefault }, undefined, (value, name) => {
    if (typeof value === "boolean") return value;
    if (value === 0n || value === 1n) return value === 1n;
    throw invalidParameter(name, "must be true, false, 1 or 0");
  });
}

/** One of some strings, in any letter case, or of some integers. */
export function choice<const C extends string | number, const O extends Options<NoInfer<C>>>(
  description: string,
  choices: readonly C[],
  options: O,
): Parameter<Present<O, C>> {
  const type = typeof choices[0] === "number" ? "integer" : "string";
  return plain(type, description, options, choices.join(", "), (value, name) => readChoice(value, name, choices));
}

/** A list of choices, empty if it is left out. */
export function choices<const C extends string>(description: string, allowed: readonly C[]): Parameter<readonly C[]> {
  return {
    type: "strings",
    description,
    range: allowed.join(", "),
    parse: (value, name) => (value === null ? [] : itemsOf(value).map((item) => readChoice(item, name, allowed))),
  };
}

/** What `graph.along` takes. */
export function direction(description = "Which way edges are followed."): Parameter<Direction> {
  return choice(description, ["in", "out", "both"], { default: "both" });
}
