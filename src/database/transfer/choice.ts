import { HopgateError } from "../../model/errors/error.js";

/** For the options of a program, which no parser of flags has checked. */
export function checkChoice(option: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new HopgateError("INVALID_VALUE", `The option ${option} must be one of ${choices.join(", ")}.`);
}
