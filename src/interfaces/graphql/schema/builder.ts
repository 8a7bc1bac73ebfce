import SchemaBuilder from "@pothos/core";
import { Kind, type ValueNode, valueFromASTUntyped } from "graphql";
import type { Context } from "../context.js";
import { exactInteger } from "../exact-json.js";

interface SchemaTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: { JSON: { Input: unknown; Output: unknown } };
}

export type AllTypes = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;
export type Builder = PothosSchemaTypes.SchemaBuilder<AllTypes>;
export type ObjectType<Shape> = PothosSchemaTypes.ObjectRef<AllTypes, Shape>;

/** A builder whose fields are non-null unless they say otherwise, with the `JSON` scalar and no root types yet. */
export function createBuilder(plugins: (keyof PothosSchemaTypes.Plugins<AllTypes>)[] = []): Builder {
  const builder = new SchemaBuilder<SchemaTypes>({ defaultFieldNullability: false, plugins });
  builder.scalarType("JSON", {
    description: "Any JSON value. In input, a 64-bit integer keeps every digit.",
    serialize: (value) => value,
    parseValue: (value) => value,
    parseLiteral: fromLiteral,
  });
  return builder;
}

function fromLiteral(node: ValueNode, variables?: Readonly<Record<string, unknown>> | null): unknown {
  if (node.kind === Kind.INT) return exactInteger(node.value);
  if (node.kind === Kind.LIST) return node.values.map((item) => fromLiteral(item, variables));
  if (node.kind === Kind.OBJECT) {
    return Object.fromEntries(node.fields.map(({ name, value }) => [name.value, fromLiteral(value, variables)]));
  }
  return valueFromASTUntyped(node, variables) ?? null;
}
