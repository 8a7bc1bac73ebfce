import type { FieldMap, InputFieldMap, InputType } from "@pothos/core";
import type { GraphQLSchema } from "graphql";
import type { AllTypes, Builder, ObjectType } from "../../schema/builder.js";
import type { GraphModel } from "../model/model.js";
import type { Input } from "../plans/plan-builder.js";

export type InputRef = InputType<AllTypes>;
export type InputObject = PothosSchemaTypes.InputObjectRef<AllTypes, Input>;
export type InputFields = PothosSchemaTypes.InputFieldBuilder<AllTypes, "InputObject">;

interface ObjectDefinition<Shape> {
  readonly description?: string;
  /** Other subgraphs of a federation may define it too. */
  readonly shareable?: boolean;
  fields(t: PothosSchemaTypes.ObjectFieldBuilder<AllTypes, Shape>): FieldMap;
}

/** The types of one graph's schema. Each is made when it is first asked for, so they can refer to each other. */
export class Registry {
  /** What is still to be done to the schema once Pothos has built it. */
  readonly completions: ((schema: GraphQLSchema) => void)[] = [];
  readonly #types = new Map<string, unknown>();
  readonly #pending: (() => unknown)[] = [];

  constructor(
    readonly builder: Builder,
    readonly graph: GraphModel,
  ) {}

  once<Ref>(name: string, make: (name: string) => Ref): Ref {
    if (!this.#types.has(name)) this.#types.set(name, make(name));
    return this.#types.get(name) as Ref;
  }

  input(name: string, description: string, fields: (t: InputFields) => InputFieldMap): InputObject {
    return this.#declare(
      name,
      () => this.builder.inputRef<Input>(name),
      (ref) => ref.implement({ description, fields: fields as never }),
    );
  }

  object<Shape>(name: string, definition: ObjectDefinition<Shape>): ObjectType<Shape> {
    return this.#declare(
      name,
      () => this.builder.objectRef<Shape>(name),
      (ref) => ref.implement(definition),
    );
  }

  /** A type's fields ask for more types, which wait their turn, so that many schemas do not make a deep recursion. */
  #declare<Ref>(name: string, make: () => Ref, implement: (ref: Ref) => unknown): Ref {
    const isNew = !this.#types.has(name);
    const ref = this.once(name, make);
    if (!isNew || this.#pending.push(() => implement(ref)) > 1) return ref;
    for (const next of this.#pending) next();
    this.#pending.length = 0;
    return ref;
  }
}

/** Fields whose names are only known at run time. */
export function fieldsOf<Source, Field>(
  sources: Iterable<readonly [string, Source]>,
  make: (source: Source, name: string) => Field | undefined,
): Record<string, Field> {
  const entries = [...sources].map(([name, source]) => [name, make(source, name)] as const);
  return Object.fromEntries(entries.filter((entry): entry is [string, Field] => entry[1] !== undefined));
}
