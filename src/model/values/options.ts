import { HopgateError } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import { isRecord, type RecordValue, type Value } from "./value.js";

/** A record that may have been left out. `what` names it in errors, and `known` lists the keys that it may have. */
export function readRecord(value: Value | undefined, what: string, known?: readonly string[]): RecordValue {
  if (value === undefined || value === null) return new Map();
  if (!isRecord(value)) throw new HopgateError("TYPE_ERROR", `Expected a record, such as {}, for ${what}.`);
  const unknown = known && [...value.keys()].find((key) => !known.includes(key));
  if (unknown !== undefined) throw unknownName(`key of ${what}`, unknown, known ?? []);
  return value;
}

export function readText(value: Value | undefined, what: string): string {
  if (typeof value !== "string") throw new HopgateError("TYPE_ERROR", `Expected a string for ${what}.`);
  return value;
}
