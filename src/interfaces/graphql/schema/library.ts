import { type Algorithm, modesOf } from "../../../algorithms/framework/declaration.js";
import type { Parameter } from "../../../algorithms/framework/parameter.js";
import { visibleParametersOf } from "../../../algorithms/framework/settings.js";
import type { DocumentedFunction } from "../../../model/functions/define.js";
import type { Operand } from "../../../model/functions/operand.js";
import { FAMILIES } from "../../../model/functions/registry.js";
import type { Builder, ObjectType } from "./builder.js";

const MODES = {
  RUN: { value: "run" },
  STREAM: { value: "stream" },
  STATS: { value: "stats" },
  WRITE_FILE: { value: "writeFile" },
  WRITE_DATABASE: { value: "writeDatabase" },
  WRITE_STATS: { value: "writeStats" },
} as const;

/** Adds `algorithms` and `functions`, which are the same for every graph. */
export function addLibraryFields(builder: Builder): void {
  const algorithm = addAlgorithmType(builder);
  const declaration = addFunctionType(builder);
  builder.queryFields((t) => ({
    algorithms: t.field({
      type: [algorithm],
      resolve: (_root, _args, { database }) => database.algorithms(),
    }),
    functions: t.field({
      type: [declaration],
      description: "The functions that statements can call.",
      resolve: () => FAMILIES.flatMap(({ title, functions }) => functions.map((each) => ({ ...each, family: title }))),
    }),
  }));
}

function addAlgorithmType(builder: Builder): ObjectType<Algorithm> {
  const mode = builder.enumType("AlgorithmMode", { values: MODES });
  const parameter = builder.objectRef<Parameter & { readonly name: string }>("AlgorithmParameter").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      aliases: t.stringList({ resolve: ({ aliases }) => aliases ?? [] }),
      description: t.exposeString("description"),
      type: t.string({ description: "Such as `integer`, `nodes` or `property`.", resolve: ({ type }) => String(type) }),
      required: t.boolean({ resolve: ({ required }) => required ?? false }),
      default: t.expose("default", { type: "JSON", nullable: true }),
      range: t.exposeString("range", { nullable: true, description: "The values that it takes, in words." }),
    }),
  });
  return builder.objectRef<Algorithm>("Algorithm").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      aliases: t.stringList({ resolve: ({ aliases }) => aliases ?? [] }),
      description: t.exposeString("description"),
      modes: t.field({ type: [mode], resolve: modesOf }),
      parameters: t.field({
        type: [parameter],
        resolve: (algorithm) => visibleParametersOf(algorithm).map(([name, each]) => ({ ...each, name })),
      }),
    }),
  });
}

function addFunctionType(builder: Builder): ObjectType<DocumentedFunction & { readonly family: string }> {
  const operand = builder.objectRef<Operand<unknown>>("FunctionOperand").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      description: t.exposeString("expected", { description: "What it must be, such as `a string`." }),
      required: t.boolean({ resolve: ({ optional }) => !optional }),
    }),
  });
  return builder.objectRef<DocumentedFunction & { readonly family: string }>("Function").implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      aliases: t.stringList({ resolve: ({ aliases }) => aliases ?? [] }),
      description: t.exposeString("summary"),
      family: t.exposeString("family"),
      aggregate: t.boolean({ resolve: ({ kind }) => kind === "aggregate" }),
      operands: t.expose("operands", { type: [operand] }),
      variadic: t.boolean({
        description: "The last operand may be given any number of times.",
        resolve: ({ variadic }) => variadic ?? false,
      }),
      example: t.string({ description: "An expression in GQL.", resolve: ({ example }) => example[0] }),
    }),
  });
}
