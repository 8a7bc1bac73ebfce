import type { CommandOf } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import { isLoaded } from "../../model/definitions/properties.js";
import { HopgateError } from "../../model/errors/error.js";
import type { ElementKind } from "../../model/values/element.js";
import { transact } from "../../storage/adapter/transact.js";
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
  const columns = { node: [], edge: [], ...(part !== "graph" && { [part]: loadedProperties(graph, part) }) };
  return startJob(context, graph, "CACHE", async ({ signal }) => {
    // A load that is under way may lack the properties, and would keep this one from starting.
    await cache.settled();
    await transact(adapter, { access: "read" }, signal, (transaction) =>
      cache.acquire(columns, { transaction, graph, signal }),
    );
    await cache.settled();
    const view = cache.peek(graph.id);
    if (view?.holds("node", columns.node) && view.holds("edge", columns.edge)) return undefined;
    throw new HopgateError(
      "LIMIT_EXCEEDED",
      `The graph "${graph.name}" could not be loaded into the cache. It may not fit.`,
    );
  });
}

/** The names of the properties that `LTE` has marked. */
function loadedProperties(graph: GraphDefinition, kind: ElementKind): string[] {
  const properties = schemasOf(graph, kind).flatMap((schema) => schema.properties);
  return [...new Set(properties.filter((property) => isLoaded(graph, property)).map(({ name }) => name))];
}
