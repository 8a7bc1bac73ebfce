import type { Plugin } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { fieldsOf } from "../../../model/definitions/fields.js";
import { proceduresOf } from "../../../model/definitions/procedures.js";
import { heapShare } from "../../../model/limits/declarations.js";
import type { Context } from "../context.js";
import type { GatewaySettings } from "../options.js";
import { useOwnContext } from "../typed/extension/context.js";
import { GraphModel } from "../typed/model/model.js";
import { useMixedNullability } from "../typed/run/nullability.js";
import { useTransactions } from "../typed/run/operations.js";
import { buildTypedSchema } from "../typed/schema.js";
import { readVisibleGraph } from "../typed/visible-graph.js";
import { createEndpoint, type Endpoint } from "../yoga.js";
import type { Route } from "./route.js";

const MAX_BYTES_HELD = heapShare(1 / 8);
/** About what an endpoint takes: in any case, for the algorithms, and for each schema, property, hop and relation. */
const BYTES = { base: 3_000_000, schema: 150_000, property: 1000, hop: 200, relation: 140_000 };

/** `/graphql/G`: the typed schema of the graph G. The catalog is read for each operation, so it is never out of date. */
export function typedRoute(settings: GatewaySettings): Route {
  // A definition is a new object after many changes that leave its schema as it is, so what it says is the key.
  const keys = new WeakMap<GraphDefinition, string>();
  const endpoints = new LRUCache<string, Promise<Endpoint>>({ maxSize: MAX_BYTES_HELD });

  async function endpointOf(
    [name = ""]: readonly string[],
    { database, principal, signal }: Context,
  ): Promise<Endpoint> {
    const { definition, whole, procedures } = await readVisibleGraph(database, name, principal, signal);
    const keyOfGraph = keys.get(definition) ?? keyOf(definition, whole);
    keys.set(definition, keyOfGraph);
    const key = procedures.length === 0 ? keyOfGraph : `${keyOfGraph} with procedures`;
    const known = endpoints.get(key);
    if (known) return known;
    const graph = new GraphModel(definition, whole, procedures);
    const extension = settings.graphs.get(name);
    const own = extension ? [useOwnContext(extension) as Plugin, ...(extension.plugins ?? [])] : [];
    const endpoint = buildTypedSchema(graph, database.algorithms(), extension).then((schema) =>
      createEndpoint(
        { path: `/graphql/${name}`, schema, plugins: [useMixedNullability(), useTransactions(graph), ...own] },
        settings,
      ),
    );
    endpoints.set(key, endpoint, { size: Math.min(bytesOf(graph), MAX_BYTES_HELD) });
    endpoint.catch(() => endpoints.delete(key));
    return endpoint;
  }

  return {
    path: /^\/graphql\/([^/]+)\/?$/,
    methods: ["GET", "POST"],
    public: true,
    async handle({ request, response, context, parameters }) {
      await (await endpointOf(parameters, context)).handle(request, response, context);
    },
    endpoint: endpointOf,
  };
}

function keyOf({ schemas }: GraphDefinition, whole: GraphDefinition): string {
  const visible = schemas.flatMap(({ properties }) => properties.map(({ id }) => id));
  const declared = [whole.schemas, whole.constraints, fieldsOf(whole), proceduresOf(whole)];
  return JSON.stringify([whole.id, whole.name, whole.open, declared, visible]);
}

function bytesOf({ schemas }: GraphModel): number {
  const each = schemas.map(
    ({ properties, hops, relations }) =>
      BYTES.schema + BYTES.property * properties.size + BYTES.hop * hops.size + BYTES.relation * relations.size,
  );
  return each.reduce((sum, bytes) => sum + bytes, BYTES.base);
}
