import { Option } from "commander";
import {
  DECLARED_LIMITS,
  type LimitDeclaration,
  type Limits,
  rangeOf,
  UNIT_SIZES,
} from "../../model/limits/declarations.js";
import { numberBetween, wholeNumberBetween } from "./options.js";

const LEAST_FRACTION = 0.001;

function optionOf(declaration: LimitDeclaration): Option {
  const { flag, unit, summary, defaultInWords } = declaration;
  const description = `${summary} (default: ${defaultInWords ?? declaration.default / UNIT_SIZES[unit]})`;
  return new Option(`${flag} <${unit}>`, description).argParser(parserOf(declaration)).helpGroup("Limits:");
}

/** Gives the value in the unit of the option of `open`. */
function parserOf(declaration: LimitDeclaration): (text: string) => number {
  const size = UNIT_SIZES[declaration.unit];
  const { least, most } = rangeOf(declaration);
  if (size === 1) return wholeNumberBetween(least, most);
  const parse = numberBetween(LEAST_FRACTION, Math.floor(most / size));
  return (text) => Math.round(parse(text) * size);
}

export function limitOptions(): Option[] {
  return DECLARED_LIMITS.map(([, declaration]) => optionOf(declaration));
}

/** The limits that the flags of {@link limitOptions} have set. */
export function limitsFromFlags(flags: object): Partial<Limits> {
  const valueFor = (declaration: LimitDeclaration): unknown =>
    Reflect.get(flags, optionOf(declaration).attributeName());
  return Object.fromEntries(DECLARED_LIMITS.map(([name, declaration]) => [name, valueFor(declaration)]));
}
