import type { InputFieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import { required } from "../../../../model/errors/error.js";
import type { ObjectType } from "../../schema/builder.js";
import type { ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import { KEY_NAMES, whereKeyIs } from "../plans/listing.js";
import type { Input } from "../plans/plan-builder.js";
import { lossesOf } from "../run/dropped-conditions.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { insert, remove, type Target, update } from "../run/writes.js";
import type { Arguments } from "./connections.js";
import { elementType } from "./element-references.js";
import { whereType } from "./filters.js";
import { incrementType, insertType, updateType } from "./inputs.js";
import type { Registry } from "./registry.js";

type Written = readonly Item[];

const UPSERT_DESCRIPTIONS = {
  node: "Inserts, or where the _id exists, sets the fields that are given.",
  edge: "Inserts, or where the edge key exists, sets the fields that are given. The graph must have an edge key.",
};

/** Adds the insert, upsert, update and delete of a model's elements, each for one and for many. */
export function addMutationFields(types: Registry, model: ElementModel): void {
  addInsertFields(types, model, "insert");
  addInsertFields(types, model, "upsert");
  const hasLinks = [...model.relations.values()].some(({ hop }) => hop);
  if (!model.schema || model.properties.size > 0 || hasLinks) addUpdateFields(types, model);
  addDeleteFields(types, model);
}

function addInsertFields(types: Registry, model: ElementModel, mode: "insert" | "upsert"): void {
  const names = typeFamily(model.typeName);
  const description = mode === "upsert" ? UPSERT_DESCRIPTIONS[model.kind] : undefined;
  const input = insertType(types, model);
  types.builder.mutationFields((t) => ({
    [`${mode}${names.element}`]: t.field({
      type: elementType(types, model),
      description,
      args: { input: t.arg({ type: input, required: true }) },
      async resolve(_root, args, context, info) {
        const written = await insert(scopeOf(context), model, [args.input], mode);
        return required((await first(written, model, context, info)) ?? undefined, "written element");
      },
    }),
    [`${mode}${names.many}`]: t.field({
      type: resultType(types, model),
      description,
      args: { input: t.arg({ type: [input], required: true }) },
      resolve: (_root, args, context) => insert(scopeOf(context), model, args.input, mode),
    }),
  }));
}

function addUpdateFields(types: Registry, model: ElementModel): void {
  const [names, key] = [typeFamily(model.typeName), KEY_NAMES[model.kind]];
  const [set, increment] = [updateType(types, model), incrementType(types, model)];
  const edits = (arg: Arguments): InputFieldMap => ({
    set: arg({ type: set, required: !increment }),
    ...(increment && { increment: arg({ type: increment }) }),
  });
  types.builder.mutationFields((t) => ({
    [`update${names.element}`]: t.field({
      type: elementType(types, model),
      nullable: true,
      description: "Null if there is no such element.",
      args: { [key]: t.arg.id({ required: true }), ...edits(t.arg) },
      async resolve(_root, args: Input, context, info) {
        const where = whereKeyIs(model, args[key]);
        return first(await update(scopeOf(context), model, { where }, args), model, context, info);
      },
    }),
    [`update${names.many}`]: t.field({
      type: resultType(types, model),
      args: { ...targetArguments(types, model, t.arg), ...edits(t.arg) },
      resolve: (_root, args: Input, context, info) =>
        update(scopeOf(context), model, { ...args, losses: lossesOf(info) }, args),
    }),
  }));
}

function addDeleteFields(types: Registry, model: ElementModel): void {
  const [names, key] = [typeFamily(model.typeName), KEY_NAMES[model.kind]];
  const detach = (arg: Arguments): InputFieldMap => {
    const description = "Deletes the edges of a node too. Without it, a node that has any is refused.";
    return model.kind === "node" ? { detach: arg.boolean({ defaultValue: false, description }) } : {};
  };
  types.builder.mutationFields((t) => ({
    [`delete${names.element}`]: t.field({
      type: elementType(types, model),
      nullable: true,
      description: "Gives the element as it was, or null if there is none.",
      args: { [key]: t.arg.id({ required: true }), ...detach(t.arg) },
      async resolve(_root, args: Input, context, info) {
        const where = whereKeyIs(model, args[key]);
        return first(await remove(scopeOf(context), model, { where }, args.detach === true), model, context, info);
      },
    }),
    [`delete${names.many}`]: t.field({
      type: resultType(types, model),
      args: { ...targetArguments(types, model, t.arg), ...detach(t.arg) },
      resolve: (_root, args: Target & Input, context, info) =>
        remove(scopeOf(context), model, { ...args, losses: lossesOf(info) }, args.detach === true),
    }),
  }));
}

function targetArguments(types: Registry, model: ElementModel, arg: Arguments) {
  return {
    where: arg({ type: whereType(types, model) }),
    all: arg.boolean({
      defaultValue: false,
      description: "Must be true if the filter is empty, or if variables that were not sent leave a part of it empty.",
    }),
  };
}

function resultType(types: Registry, model: ElementModel): ObjectType<Written> {
  return types.object<Written>(typeFamily(model.typeName).result, {
    fields: (t) => ({
      count: t.int({ resolve: (written) => written.length }),
      [`${model.kind}s`]: t.field({
        type: [elementType(types, model)],
        description: "As they were written, or as they were before they were deleted.",
        resolve: (written, _args, context, info) => ItemReader.of(context, info, model).all(written),
      }),
    }),
  });
}

async function first(
  [item]: Written,
  model: ElementModel,
  context: object,
  info: GraphQLResolveInfo,
): Promise<Item | null> {
  return item ? ItemReader.of(context, info, model).one(item) : null;
}
