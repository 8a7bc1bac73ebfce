import type { ObjectType } from "../../schema/builder.js";
import { ANY, type ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import type { ChangeEvent } from "../run/change-event.js";
import type { Interest } from "../run/change-filter.js";
import { ChangeFeed, currentCursor } from "../run/changes.js";
import { scopeOf } from "../run/operation-context.js";
import { elementInterface, elementType } from "./element-references.js";
import { whereType } from "./filters.js";
import type { Registry } from "./registry.js";

const AFTER = { description: "The cursor to go on from. Without it, only changes from now on are sent." };

const CHANGE_TYPES = {
  INSERTED: {},
  UPDATED: {},
  DELETED: {},
  BULK: { description: "Many elements may have changed, and are not listed. Read the graph again." },
} as const;

const BULK_REASONS = {
  LOAD: { value: "load" },
  TRUNCATE: { value: "truncate" },
  SCHEMA: { value: "schema" },
  NEIGHBOURS: {
    value: "neighbours",
    description: "Since the cursor, elements may have entered or left the filter by their neighbours.",
  },
  WRITEBACK: { value: "writeback" },
} as const;

/** Adds the subscription to the changes of each schema, that to all changes, and the cursor to start from. */
export function addChangeFields(types: Registry): void {
  const { builder, graph } = types;
  builder.queryField("_changeCursor", (t) =>
    t.string({
      description: "Subscribe after this cursor to get exactly the changes that this query does not see.",
      resolve: (_root, _args, context) => currentCursor(graph, context, scopeOf(context).transaction),
    }),
  );
  for (const model of graph.schemas) addSchemaChanges(types, model);
  builder.subscriptionField(ANY.node.rootFields.changes, (t) =>
    t.field({
      type: eventType(types, "GraphChangeEvent", elementInterface(types)),
      description: "The committed changes of nodes and edges, in order. With one filter, only those of its kind.",
      args: {
        nodes: t.arg({ type: whereType(types, ANY.node) }),
        edges: t.arg({ type: whereType(types, ANY.edge) }),
        after: t.arg.string(AFTER),
      },
      subscribe(_root, { nodes, edges, after }, context, info) {
        const both: Interest[] = [
          { model: ANY.node, where: nodes },
          { model: ANY.edge, where: edges },
        ];
        const interests = nodes || edges ? both.filter(({ where }) => where) : both;
        return new ChangeFeed(graph, interests, context, info.operation).open(after ?? undefined);
      },
      resolve: (event) => event as ChangeEvent,
    }),
  );
}

function addSchemaChanges(types: Registry, model: ElementModel): void {
  types.builder.subscriptionField(model.rootFields.changes, (t) =>
    t.field({
      type: eventType(types, typeFamily(model.typeName).change, elementType(types, model)),
      description: "The committed changes, in order, of the elements that pass the filter before or after them.",
      args: { where: t.arg({ type: whereType(types, model) }), after: t.arg.string(AFTER) },
      subscribe: (_root, { where, after }, context, info) =>
        new ChangeFeed(types.graph, [{ model, where }], context, info.operation).open(after ?? undefined),
      resolve: (event) => event as ChangeEvent,
    }),
  );
}

function eventType(types: Registry, name: string, element: ReturnType<typeof elementType>): ObjectType<ChangeEvent> {
  const { builder } = types;
  const type = types.once("ChangeType", (enumName) => builder.enumType(enumName, { values: CHANGE_TYPES }));
  const reason = types.once("BulkReason", (enumName) => builder.enumType(enumName, { values: BULK_REASONS }));
  return builder.objectRef<ChangeEvent>(name).implement({
    fields: (t) => ({
      cursor: t.exposeString("cursor", { description: "Give it as `after` to go on with the next change." }),
      type: t.expose("type", { type }),
      before: t.expose("before", { type: element, nullable: true }),
      after: t.expose("after", { type: element, nullable: true }),
      matches: t.boolean({
        description:
          "Whether the element passes the filter after the change, and so belongs in a list of those that do.",
        resolve: ({ matches, after }) => matches ?? after !== undefined,
      }),
      reason: t.expose("reason", { type: reason, nullable: true, description: "Set if the type is BULK." }),
    }),
  });
}
