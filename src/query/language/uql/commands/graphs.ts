import type { Command, Placement } from "../../../../model/algebra/command.js";
import { countOf, expected, listOf, optionalText, schemaChoiceOf, textOf } from "../arguments.js";
import {
  argument,
  type Method,
  type Methods,
  NO_ARGUMENT,
  ONE_ARGUMENT,
  OPTIONAL_ARGUMENT,
  optionalArgument,
} from "../chain.js";
import { knownFields, renamingOf, type Verbs } from "./subject.js";

export const GRAPH_VERBS: Verbs = {
  show: {
    graph: {
      ...OPTIONAL_ARGUMENT,
      modifiers: { more: NO_ARGUMENT },
      build: (method, modifiers) => ({ kind: "showGraphs", name: optionalText(method), counts: modifiers.has("more") }),
    },
  },
  create: {
    graph: {
      takes: [1, 2],
      modifiers: { schemaFree: NO_ARGUMENT, shards: ONE_ARGUMENT, partitionByHash: { takes: [1, 2] } },
      build: (method, modifiers) => ({
        kind: "createGraph",
        name: textOf(argument(method)),
        description: optionalText(method, 1),
        shape: modifiers.has("schemaFree") ? { kind: "open" } : { kind: "inline", type: { schemas: [] } },
        placement: placementOf(modifiers),
      }),
    },
  },
  alter: {
    graph: {
      ...ONE_ARGUMENT,
      modifiers: { set: ONE_ARGUMENT, shards: ONE_ARGUMENT, partitionConfig: ONE_ARGUMENT },
      build: alterGraph,
    },
  },
  drop: {
    graph: {
      ...ONE_ARGUMENT,
      modifiers: { force: NO_ARGUMENT },
      build: (method, modifiers) => ({
        kind: "dropGraph",
        name: textOf(argument(method)),
        force: modifiers.has("force"),
      }),
    },
  },
  truncate: { graph: { ...ONE_ARGUMENT, modifiers: { nodes: ONE_ARGUMENT, edges: ONE_ARGUMENT }, build: truncate } },
  compact: {
    graph: { ...ONE_ARGUMENT, build: (method) => ({ kind: "compactGraph", name: textOf(argument(method)) }) },
  },
};

function shardsOf(method: Method): number[] {
  return listOf(argument(method)).map(countOf);
}

function placementOf(modifiers: Methods<string>): Placement | undefined {
  const shards = modifiers.get("shards");
  const hash = modifiers.get("partitionByHash");
  const key = optionalArgument(hash, 1);
  if (key && textOf(key) !== "_id") throw expected("_id, which is the only shard key", key);
  return shards || hash ? { shards: shards && shardsOf(shards), partitionBy: optionalText(hash) } : undefined;
}

function alterGraph(method: Method, modifiers: Methods<string>): Command {
  const name = textOf(argument(method));
  const change = modifiers.exactlyOne("set", "shards");
  const config = modifiers.atMostOne("set", "partitionConfig");
  if (change.name === "set") return { kind: "alterGraph", name, ...renamingOf(change.method) };
  const strategy = config && knownFields(argument(config.method), ["strategy"]).strategy;
  return { kind: "moveGraph", name, shards: shardsOf(change.method), strategy: strategy && textOf(strategy) };
}

function truncate(method: Method, modifiers: Methods<string>): Command {
  const graph = textOf(argument(method));
  const part = modifiers.atMostOne("nodes", "edges");
  if (!part) return { kind: "truncate", graph };
  const element = part.name === "nodes" ? "node" : "edge";
  return { kind: "truncate", graph, element, schema: schemaChoiceOf(argument(part.method)) };
}
