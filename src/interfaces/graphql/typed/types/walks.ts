import type { FieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import type { NodeValue, PathValue } from "../../../../model/values/element.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { DEFAULT_PAGE_SIZE, pageSizeOf } from "../limits.js";
import { ANY } from "../model/model.js";
import { listNeighbours } from "../plans/listing.js";
import { type PathArguments, pathsPlan } from "../plans/paths.js";
import { PlanBuilder } from "../plans/plan-builder.js";
import { connect } from "../run/connection.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { Lookahead } from "../run/selection.js";
import { type Arguments, connectionArguments, connectionType } from "./connections.js";
import { elementType } from "./element-references.js";
import { whereType } from "./filters.js";
import type { Registry } from "./registry.js";

const DIRECTIONS = { OUT: { value: "out" }, IN: { value: "in" }, BOTH: { value: "both" } } as const;

const PATH_MODES = {
  WALK: { value: "walk", description: "Nodes and edges may repeat." },
  TRAIL: { value: "trail", description: "No edge repeats." },
  SIMPLE: { value: "simple", description: "No node repeats, except that it may end where it starts." },
  ACYCLIC: { value: "acyclic", description: "No node repeats." },
} as const;

/** The fields of a node that go several hops. */
export function walkFields(
  types: Registry,
  t: PothosSchemaTypes.FieldBuilder<AllTypes, Item, "Object" | "Interface">,
): FieldMap {
  const mode = types.once("PathMode", (name) => types.builder.enumType(name, { values: PATH_MODES }));
  const pathArguments = () => ({
    to: t.arg.id({ description: "The _id of the node to end at." }),
    where: t.arg({ type: whereType(types, ANY.node), description: "Must hold for the last node." }),
    ...walkArguments(types, t.arg),
    first: t.arg.int({ description: `The most paths to give. Without it, ${DEFAULT_PAGE_SIZE}.` }),
  });
  return {
    _neighbours: t.field({
      type: connectionType(types, ANY.node),
      description: "The nodes whose least distance from it is minHops to maxHops, each once.",
      args: {
        ...walkArguments(types, t.arg),
        maxHops: t.arg.int({ description: "Without it, the same as minHops." }),
        ...connectionArguments(types, ANY.node, t.arg),
      },
      resolve: (item, args, context, info) =>
        connect((draft) => listNeighbours(args, args.where, draft), item, args, context, info),
    }),
    _paths: t.field({
      type: [pathType(types)],
      description: "The paths that start at it, in no fixed order.",
      args: {
        ...pathArguments(),
        maxHops: t.arg.int({ required: true }),
        mode: t.arg({ type: mode, defaultValue: "trail" }),
      },
      resolve: (item, args, context, info) => findPaths(item, args, false, context, info),
    }),
    _shortestPaths: t.field({
      type: [pathType(types)],
      description: "The shortest paths from it to each node that they may end at.",
      args: {
        ...pathArguments(),
        maxHops: t.arg.int(),
        weight: t.arg.string({ description: "The property that is an edge's length. An edge without it is not used." }),
      },
      resolve: (item, args, context, info) => findPaths(item, args, true, context, info),
    }),
  };
}

function walkArguments(types: Registry, arg: Arguments) {
  const direction = types.once("HopDirection", (name) => types.builder.enumType(name, { values: DIRECTIONS }));
  return {
    direction: arg({ type: direction, defaultValue: "both" }),
    minHops: arg.int({ defaultValue: 1 }),
    via: arg({ type: whereType(types, ANY.edge), description: "Must hold for every edge." }),
    through: arg({ type: whereType(types, ANY.node), description: "Must hold for every node but the two ends." }),
  };
}

async function findPaths(
  { element }: Item,
  args: PathArguments,
  shortest: boolean,
  context: object,
  info: GraphQLResolveInfo,
): Promise<PathValue[]> {
  const scope = scopeOf(context);
  const source = scope.forField(info, () => {
    const [draft, lookahead] = [new PlanBuilder(scope.graph), new Lookahead(scope.graph, info)];
    const display = { node: lookahead.under("nodes").properties(), edge: lookahead.under("edges").properties() };
    const plan = pathsPlan(args, shortest, draft);
    return scope.source({ plan, displays: [display], mostRows: pageSizeOf(args) }, draft);
  });
  const rows = await source(element as NodeValue);
  scope.spend(rows.length);
  return rows.map(([path]) => path as PathValue);
}

export function pathType(types: Registry): ObjectType<PathValue> {
  return types.object<PathValue>("GraphPath", {
    fields: (t) => ({
      length: t.int({ description: "How many edges it has.", resolve: ({ edges }) => edges.length }),
      nodes: t.field({
        type: [elementType(types, ANY.node)],
        resolve: ({ nodes }, _args, context, info) =>
          ItemReader.of(context, info).all(nodes.map((element) => ({ element }))),
      }),
      edges: t.field({
        type: [elementType(types, ANY.edge)],
        resolve: ({ nodes, edges }, _args, context, info) =>
          ItemReader.of(context, info).all(edges.map((element, step) => ({ element, far: nodes[step + 1] }))),
      }),
    }),
  });
}
