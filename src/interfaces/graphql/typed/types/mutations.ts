import type { InputFieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import { required } from "../../../../model/errors/error.js";
import type { ObjectType } from "../../schema/builder.js";
import type { ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import { scalarOf } from "../model/scalars.js";
import { KEY_NAMES, whereKeyIs } from "../plans/listing.js";
import type { Input } from "../plans/plan-builder.js";
import { lossesOf } from "../run/dropped-conditions.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { insert, remove, type Target, update } from "../run/writes.js";
import type { Arguments } from "./connections.js";
import { elementType } from "./element-references.js";
import { whereType } from "./filters.js";
import { propertyFields } from "./property-fields.js";
import type { InputFields, Registry } from "./registry.js";
import { inputTypeOf } from "./scalars.js";

type Written = readonly Item[];

const UPSERT_DESCRIPTIONS = {
  node: "Inserts, or where the _id exists, sets the fields that are given.",
  edge: "Inserts, or where the edge key exists, sets the fields that are given. The graph must have an edge key.",
};

/** Adds the insert, upsert, update and delete of a model's elements, each for one and for many. */
export function addMutationFields(types: Registry, model: ElementModel): void {
  addInsertFields(types, model, "insert");
  addInsertFields(types, model, "upsert");
  // A schema with no properties has nothing to update.
  if (!model.schema || model.properties.size > 0) addUpdateFields(types, model);
  addDeleteFields(types, model);
}

function addInsertFields(types: Registry, model: ElementModel, mode: "insert" | "upsert"): void {
  const names = typeFamily(model.typeName);
  const description = mode === "upsert" ? UPSERT_DESCRIPTIONS[model.kind] : undefined;
  const input = types.input(names.insert, "An element to write.", (t) => ({
    ...(model.kind === "node"
      ? { _id: t.id({ description: "Without it, one is made up." }) }
      : { _from: t.id({ required: true }), _to: t.id({ required: true }) }),
    ...(!model.schema && { _labels: t.stringList() }),
    ...valueFields(types, model, names.insert, t),
  }));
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
  const set = types.input(names.update, "A field that is left out stays as it is, and a null clears it.", (t) => ({
    ...(!model.schema && { _addLabels: t.stringList(), _removeLabels: t.stringList() }),
    ...valueFields(types, model, names.update, t),
  }));
  types.builder.mutationFields((t) => ({
    [`update${names.element}`]: t.field({
      type: elementType(types, model),
      nullable: true,
      description: "Null if there is no such element.",
      args: { [key]: t.arg.id({ required: true }), set: t.arg({ type: set, required: true }) },
      async resolve(_root, args, context, info) {
        const where = whereKeyIs(model, args[key]);
        return first(await update(scopeOf(context), model, { where }, args.set as Input), model, context, info);
      },
    }),
    [`update${names.many}`]: t.field({
      type: resultType(types, model),
      args: { ...targetArguments(types, model, t.arg), set: t.arg({ type: set, required: true }) },
      resolve: (_root, args, context, info) =>
        update(scopeOf(context), model, { ...args, losses: lossesOf(info) }, args.set),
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

function valueFields(types: Registry, model: ElementModel, typeName: string, t: InputFields): InputFieldMap {
  if (!model.schema) return { _values: t.field({ type: "JSON", description: "An object of properties." }) };
  return propertyFields(types, model, typeName, {
    make(type) {
      const input = inputTypeOf(types, scalarOf(type));
      return t.field({ type: "element" in type ? t.listRef(input, { required: false }) : input });
    },
    describe: ({ description }) => description || undefined,
  });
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
