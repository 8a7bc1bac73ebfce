import type { IndexDefinition } from "../catalog/catalog.js";
import { HopgateError } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import type { RecordValue } from "../values/value.js";

const SIMILARITIES = ["L2", "COSINE", "IP"] as const;
const METHODS = ["FLAT", "IVF_FLAT", "IVF_SQ8", "HNSW", "HNSW_SQ", "HNSW_PQ", "HNSW_PRQ", "SCANN"] as const;
const KEYS = ["similarity_function", "index_type", "dimensions", "vector_server"];
const DEFAULT_DIMENSIONS = 128n;
const MAX_DIMENSIONS = 65_536n;

/** It is stored as JSON, so these names never change. */
export type VectorOptions = {
  readonly similarity: (typeof SIMILARITIES)[number];
  readonly dimensions: number;
  /** These two are recorded and shown. Every search is exact, and runs in the gateway. */
  readonly method: (typeof METHODS)[number];
  readonly server: string;
};

export function vectorOptionsOf(index: IndexDefinition): VectorOptions {
  return index.options as VectorOptions;
}

export function readVectorOptions(given: RecordValue, namedServer = "embedded"): VectorOptions {
  const unknown = [...given.keys()].find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw unknownName("option of a vector index", unknown, KEYS);
  const dimensions = given.get("dimensions") ?? DEFAULT_DIMENSIONS;
  if (typeof dimensions !== "bigint" || dimensions < 1n || dimensions > MAX_DIMENSIONS) {
    throw new HopgateError("INVALID_VALUE", `dimensions must be a whole number from 1 to ${MAX_DIMENSIONS}.`);
  }
  const server = given.get("vector_server") ?? namedServer;
  if (typeof server !== "string") throw new HopgateError("TYPE_ERROR", "vector_server must be a string.");
  return {
    similarity: choiceOf(given, "similarity_function", SIMILARITIES),
    dimensions: Number(dimensions),
    method: choiceOf(given, "index_type", METHODS),
    server,
  };
}

/** The first choice is the default. */
function choiceOf<Word extends string>(given: RecordValue, key: string, choices: readonly [Word, ...Word[]]): Word {
  const written = given.get(key) ?? choices[0];
  const choice = choices.find((word) => typeof written === "string" && word === written.toUpperCase());
  if (choice) return choice;
  throw new HopgateError("INVALID_VALUE", `${key} must be one of ${choices.join(", ")}.`);
}
