import type { ElementKind } from "../../../../model/values/element.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { ANY, type ElementModel } from "../model/model.js";
import type { Item } from "../run/items.js";
import type { Registry } from "./registry.js";

// The types of elements refer to connections and paths, and those back to them. Their fields are in elements.ts.

type Interface = PothosSchemaTypes.InterfaceRef<AllTypes, Item>;

export function elementInterface(types: Registry): Interface {
  return types.once("GraphElement", (name) => types.builder.interfaceRef<Item>(name));
}

export function kindInterface(types: Registry, kind: ElementKind): Interface {
  return types.once(ANY[kind].typeName, (name) => types.builder.interfaceRef<Item>(name));
}

export function objectType(types: Registry, typeName: string): ObjectType<Item> {
  return types.once(typeName, (name) => types.builder.objectRef<Item>(name));
}

export function elementType(types: Registry, model: ElementModel): Interface | ObjectType<Item> {
  return model.schema ? objectType(types, model.typeName) : kindInterface(types, model.kind);
}
