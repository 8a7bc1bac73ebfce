import { InvalidArgumentError } from "commander";

export function numberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = Number(text);
    if (text.trim() !== "" && number >= least && number <= most) return number;
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

export function wholeNumberBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const number = numberBetween(least, most)(text);
    if (Number.isInteger(number)) return number;
    throw new InvalidArgumentError("It must be a whole number.");
  };
}

/** For an option that may be given several times. */
export function each(parse: (text: string) => string): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}
