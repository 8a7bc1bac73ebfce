import { type Algorithm, MODE_NAMES, type Mode, modesOf } from "../../algorithms/framework/declaration.js";
import type { Output } from "../../algorithms/framework/execution.js";
import { choice } from "../../algorithms/framework/plain-parameters.js";
import { type Configured, configure } from "../../algorithms/framework/settings.js";
import { HopgateError } from "../../model/errors/error.js";
import { readRecord, readText } from "../../model/values/options.js";
import type { Value } from "../../model/values/value.js";

/** A call that returns rows, with its operands as the user gave them. */
export interface AlgorithmCall {
  readonly name: string;
  readonly mode: "run" | "stream" | "stats";
  readonly projection: string | undefined;
  readonly parameters: Value;
  /** The record given to a stream. */
  readonly options: Value | undefined;
}

export interface Request {
  readonly configured: Configured;
  readonly projection: string | undefined;
  /** The `return_params` of the older spelling. */
  readonly returning: Value | undefined;
}

const PROJECTION_KEYS = ["projection", "project"];

/** Reads parameters in either spelling: as they are, or inside `{params: {…}, return_params: {…}}`. */
export function readRequest(algorithm: Algorithm, given: Value, projection: string | undefined): Request {
  const outer = readRecord(given, "the parameters");
  const older = outer.has("params") || outer.has("return_params");
  if (older) readRecord(outer, "the call", ["params", "return_params"]);
  const parameters = new Map(older ? readRecord(outer.get("params"), "params") : outer);

  const named = PROJECTION_KEYS.filter((key) => parameters.has(key)).map((key) => readText(parameters.get(key), key));
  const [name, other] = new Set([...(projection ? [projection] : []), ...named]);
  if (other !== undefined) {
    throw new HopgateError("INVALID_VALUE", `The call names two projections, "${name}" and "${other}".`);
  }
  for (const key of PROJECTION_KEYS) parameters.delete(key);
  return { configured: configure(algorithm, parameters), projection: name, returning: outer.get("return_params") };
}

export function requireMode(algorithm: Algorithm, mode: Mode): void {
  const modes = modesOf(algorithm);
  if (modes.includes(mode)) return;
  const others = modes.map((each) => MODE_NAMES[each]).join(", ");
  throw new HopgateError(
    "INVALID_STATEMENT",
    `The algorithm ${algorithm.name} has no ${MODE_NAMES[mode]}. Its modes are ${others}.`,
  );
}

/** The table that a call asks for. */
export function outputOfCall(call: AlgorithmCall, { configured: { algorithm }, returning }: Request): Output {
  const older = readRecord(returning, "return_params", ["stream", "stats", "file", "db"]);
  if (older.has("file") || older.has("db")) {
    throw new HopgateError("INVALID_STATEMENT", `A writeback is called as algo.${algorithm.name}.write(…).`);
  }
  const options = readRecord(call.options ?? older.get("stream"), "the stream's options", ["mode"]);
  if (call.mode === "stats" || older.has("stats")) {
    requireMode(algorithm, "stats");
    return "statistics";
  }
  const view = algorithm.secondStream;
  const mode = choice("", view ? [1, 2] : [1], { default: 1 }).parse(options.get("mode") ?? null, "mode");
  return view && mode === 2 ? { view } : "results";
}
