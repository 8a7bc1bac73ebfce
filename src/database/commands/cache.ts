import type { CommandOf } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { isLoaded } from "../../model/definitions/properties.js";
import { HopgateError } from "../../model/errors/error.js";
import { transact } from "../../storage/adapter/transact.js";
import { isHeld, type Part } from "../../storage/snapshot/parts.js";
import type { CommandResult, ContextWith, Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { readGraph, startJob } from "./transactions.js";

const MEGABYTE = 2 ** 20;

export const showCache: Handler<"showCache", "cache"> = async (_command, { cache }) => {
  const table = tableOf("_cache_shard_1", [cache], {
    status: ({ enabled }) => (enabled ? "On" : "Off"),
    cache_size: ({ budgetBytes }) => BigInt(Math.round(budgetBytes / MEGABYTE)),
    used_size: ({ bytes }) => BigInt(Math.ceil(bytes / MEGABYTE)),
  });
  return { tables: [table] };
};

export const controlCache: Handler<"controlCache", "cache"> = async ({ part, action }, context) => {
  const { cache } = context;
  if (action === "warmup") return warmUp(part, context);
  if (action === "clear") cache.clear((await readGraph(context)).id);
  else cache.enabled = action === "turnOn";
  if (action === "turnOn" && !cache.enabled) {
    throw new HopgateError("INVALID_STATEMENT", "This gateway was started with no memory for the cache.");
  }
  if (part !== "graph")
    context.warn("Hopgate has one cache for topology and properties, so this applied to all of it.");
  return {};
};

async function warmUp(part: CommandOf<"controlCache">["part"], context: ContextWith<"cache">): Promise<CommandResult> {
  const { cache, adapter } = context;
  if (!cache.enabled) throw new HopgateError("INVALID_STATEMENT", "The cache is off. Run cache.graph.turnOn() first.");
  const graph = await readGraph(context);
  const parts = partsToWarm(graph, part);
  return startJob(context, graph, "CACHE", async ({ signal }) => {
    await transact(adapter, { access: "read" }, signal, (transaction) =>
      cache.acquire(() => parts, { transaction, graph, signal }),
    );
    await cache.settled();
    const layout = cache.peek(graph.id);
    if (layout && parts.every((each) => isHeld(layout, each))) return undefined;
    throw new HopgateError(
      "LIMIT_EXCEEDED",
      `The graph "${graph.name}" could not be loaded into the cache. It may not fit.`,
    );
  });
}

/** Every element with its `_id`, and of nodes or of edges the properties that `LTE` has marked. */
function partsToWarm(graph: GraphDefinition, part: CommandOf<"controlCache">["part"]): Part[] {
  const properties = graph.schemas.flatMap(({ kind, id, properties }) => {
    const marked = kind === part ? properties.filter((property) => isLoaded(graph, property)) : [];
    return [...(kind === "node" ? ["_id"] : []), ...marked.map(({ name }) => name)].map((property) => ({
      kind,
      schemaId: id,
      property,
    }));
  });
  return [...graph.schemas.map(({ kind, id }) => ({ kind, schemaId: id })), ...properties];
}
