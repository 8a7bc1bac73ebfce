import type { ProjectionSpelling } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { findObject, withObject, withoutObject } from "../../model/catalog/objects.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { fromJson } from "../../model/values/from-json.js";
import type { Json } from "../../model/values/value.js";
import { narrowDefinition } from "../../storage/projections/extent.js";
import type { Projection } from "../../storage/projections/projection.js";
import {
  defineProjection,
  PROJECTION,
  projectionNamed,
  projectionsOf,
  type StoredProjection,
} from "../projections/stored-projection.js";
import type { Handler } from "./context.js";
import { type Columns, tableOf } from "./tables.js";
import { defining, editGraph, readGraph, startJob } from "./transactions.js";

const TABLE_NAMES: Readonly<Record<ProjectionSpelling, string>> = {
  hdc: "_hdcGraphList",
  projection: "_projectionList",
};

function statisticsOf({ topology, direction, bytes }: Projection): Json {
  const edges = topology.edgeUuids.length;
  return {
    node_count: topology.nodeUuids.length,
    edge_count: edges,
    edge_in_count: direction === "out" ? 0 : edges,
    edge_out_count: direction === "in" ? 0 : edges,
    bytes,
  };
}

export function configurationOf({ scope, update }: StoredProjection): Json {
  const direction = scope.direction === "both" ? "undirected" : scope.direction;
  return { nodes: scope.node, edges: scope.edge, direction, load_id: scope.loadIds, update };
}

export const showProjections: Handler<"showProjections", "analytics"> = async ({ spelling, name, server }, context) => {
  const graph = await readGraph(context);
  const shown = (name === undefined ? projectionsOf(graph) : [projectionNamed(graph, name)]).filter(
    (each) => each.spelling === spelling && (server === undefined || each.server === server),
  );
  const serverColumns: Columns<StoredProjection> = {
    hdc_server_name: (each) => each.server,
    hdc_server_status: () => "ACTIVE",
  };
  const table = tableOf(TABLE_NAMES[spelling], shown, {
    name: (each) => each.name,
    graph_name: () => graph.name,
    // A definition is stored only once its first load has succeeded.
    status: () => "DONE",
    stats(each) {
      const held = context.analytics.projections.held(each);
      return held && !context.rights.isRuledOn(graph.name) ? fromJson(statisticsOf(held)) : null;
    },
    ...(spelling === "hdc" && serverColumns),
    config: (each) => fromJson(configurationOf(each)),
  });
  return { tables: [table] };
};

export const createProjection: Handler<"createProjection", "analytics"> = async (command, context) => {
  const { name, options, ifNotExists } = command;
  checkName("projection", name);
  const stored = defineProjection(command, options && context.evaluate(options));
  const isTaken = (graph: GraphDefinition): boolean => {
    const taken = findObject(graph, PROJECTION, name) !== undefined;
    if (taken && !ifNotExists) throw alreadyExists("projection or HDC graph", name);
    return taken;
  };
  const graph = await readGraph(context);
  if (isTaken(graph)) return {};
  narrowDefinition(graph, stored.scope);

  return startJob(context, graph, "CREATE_PROJECTION", async ({ signal, finishWith }) => {
    let result: Json | undefined;
    await context.analytics.projections.create(stored, graph.name, signal, (projection) =>
      defining({ ...context, signal }, graph.name, async (transaction) => {
        const now = transaction.catalog.graphs.find(({ id }) => id === projection.definition.id);
        if (now?.name !== graph.name) {
          throw new HopgateError("UNKNOWN_NAME", `The graph "${graph.name}" was dropped or renamed meanwhile.`);
        }
        if (!isTaken(now)) await transaction.saveGraph(withObject(now, PROJECTION, name, stored), signal);
        // Its figures count what row rules hide.
        result = context.rights.isRuledOn(graph.name) ? undefined : statisticsOf(projection);
        await finishWith(transaction, result);
      }),
    );
    return result;
  });
};

export const dropProjection: Handler<"dropProjection", "analytics"> = async ({ name, ifExists }, context) => {
  await editGraph(context, (graph) => {
    if (ifExists && !findObject(graph, PROJECTION, name)) return graph;
    return withoutObject(graph, PROJECTION, projectionNamed(graph, name).name);
  });
  if (!context.transaction) await context.analytics.projections.sweep(context.signal);
  return {};
};
