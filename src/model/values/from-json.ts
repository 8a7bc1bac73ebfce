import { HopgateError } from "../errors/error.js";
import { checkedInteger } from "./numeric.js";
import type { Value } from "./value.js";

const MAX_PARAMETER_DEPTH = 64;

/** A parameter's value. A whole number that JSON carries exactly is an integer; any other number is a float. */
export function fromJson(json: unknown): Value {
  return parameterValue(json, 0);
}

function parameterValue(json: unknown, depth: number): Value {
  if (json === null || json === undefined) return null;
  if (typeof json === "string" || typeof json === "boolean") return json;
  if (typeof json === "number") return Number.isSafeInteger(json) ? BigInt(json) : json;
  if (typeof json === "bigint") return checkedInteger(json);
  if (json instanceof Uint8Array) return json;
  if (json instanceof Date) return json.toJSON();
  if (typeof json !== "object") throw new HopgateError("TYPE_ERROR", `A parameter cannot be a ${typeof json}.`);
  if (depth >= MAX_PARAMETER_DEPTH) {
    throw new HopgateError("LIMIT_EXCEEDED", `A parameter may be nested ${MAX_PARAMETER_DEPTH} levels deep at most.`);
  }
  if (Array.isArray(json)) return json.map((item) => parameterValue(item, depth + 1));
  if (Symbol.iterator in json) {
    throw new HopgateError(
      "TYPE_ERROR",
      `A parameter cannot be a ${json.constructor.name}. Give an array or a plain object.`,
    );
  }
  return new Map(Object.entries(json).map(([name, item]) => [name, parameterValue(item, depth + 1)]));
}
