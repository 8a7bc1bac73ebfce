import type { Placement } from "../algebra/command.js";
import type { GraphDefinition } from "../catalog/catalog.js";
import { findObject, withObject } from "../catalog/objects.js";
import { HopgateError } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";

const PLACEMENT = "placement";
const DEFAULT_PLACEMENT: Required<Placement> = { shards: [1], partitionBy: "Crc32" };
const HASH_FUNCTIONS = ["Crc32", "Crc64WE", "Crc64XZ", "CityHash64"];
const STRATEGIES = ["balance", "quickly_expand", "quickly_shrink"];

export function placementOf(graph: GraphDefinition): Required<Placement> {
  return (findObject(graph, PLACEMENT, "")?.body as Required<Placement> | undefined) ?? DEFAULT_PLACEMENT;
}

export function hasPlacement(graph: GraphDefinition): boolean {
  return findObject(graph, PLACEMENT, "") !== undefined;
}

/** What is left out stays as it is. */
export function withPlacement(graph: GraphDefinition, placement: Placement): GraphDefinition {
  const old = placementOf(graph);
  const { shards = old.shards, partitionBy: name = old.partitionBy } = placement;
  if (shards.length === 0 || !shards.every((shard) => Number.isSafeInteger(shard) && shard > 0)) {
    throw new HopgateError("INVALID_VALUE", "Shards are given as a list of at least one positive integer.");
  }
  const partitionBy = HASH_FUNCTIONS.find((known) => known.toLowerCase() === name.toLowerCase());
  if (!partitionBy) throw unknownName("hash function", name, HASH_FUNCTIONS);
  return withObject(graph, PLACEMENT, "", { shards: [...new Set(shards)], partitionBy });
}

export function moveToShards(graph: GraphDefinition, shards: readonly number[], strategy = "balance"): GraphDefinition {
  if (!STRATEGIES.includes(strategy)) throw unknownName("migration strategy", strategy, STRATEGIES);
  const old = placementOf(graph).shards;
  if (strategy === "quickly_expand" && !old.every((shard) => shards.includes(shard))) {
    throw new HopgateError("INVALID_VALUE", `quickly_expand must keep all of the current shards, [${old}].`);
  }
  if (strategy === "quickly_shrink" && !shards.every((shard) => old.includes(shard))) {
    throw new HopgateError("INVALID_VALUE", `quickly_shrink must choose among the current shards, [${old}].`);
  }
  return withPlacement(graph, { shards });
}
