import type { EdgeEnd, GraphDefinition, SchemaDefinition } from "../../../../model/catalog/catalog.js";
import { areEndsUnique, endPairsOf } from "../../../../model/catalog/ends.js";
import { type Field, fieldsOn } from "../../../../model/definitions/fields.js";
import { required } from "../../../../model/errors/error.js";
import type { PropertyType } from "../../../../model/values/type.js";
import { compileFieldBody, type FieldBody } from "../../../../query/routines/field-body.js";
import type { ElementModel, HopModel } from "./model.js";
import type { Namespace } from "./names.js";

/** A field that gives nodes: those at the far end of a hop, or those that a body returns. */
export type RelationModel = {
  readonly far: ElementModel;
  readonly many: boolean;
  readonly description: string;
} & ({ readonly hop: HopModel; readonly body?: undefined } | { readonly hop?: undefined; readonly body: FieldBody });

/** A field whose value a body computes. */
export interface ComputedModel {
  readonly type: PropertyType;
  readonly description: string;
  readonly body: FieldBody;
}

/** A model before its fields, which refer to other models, are filled in. */
export interface ModelDraft extends ElementModel {
  readonly schema: SchemaDefinition;
  readonly stem: string;
  readonly fieldNames: Namespace;
  readonly relations: Map<string, RelationModel>;
  readonly computed: Map<string, ComputedModel>;
  readonly ends: Map<string, EndModel>;
}

type Direction = HopModel["direction"];

const NEAR_END = { out: "from", in: "to" } as const;
const FAR_END = { out: "to", in: "from" } as const;

/** What the edge schemas of a graph say of their ends. */
export class Ends {
  readonly #pairs = new Map<number, ReturnType<typeof endPairsOf>>();

  constructor(private readonly graph: GraphDefinition) {}

  /** The schemas at one end of an edge schema. Undefined stands for any. */
  at(edge: SchemaDefinition, end: EdgeEnd): (SchemaDefinition | undefined)[] {
    return this.#pairsOf(edge).map((pair) => pair[end]);
  }

  /** The schemas that a hop can reach from a node of `near`. None if no such node can have such an edge. */
  reached(near: SchemaDefinition, edge: SchemaDefinition, direction: Direction): (SchemaDefinition | undefined)[] {
    return this.#pairsOf(edge)
      .filter((pair) => (pair[NEAR_END[direction]] ?? near).id === near.id)
      .map((pair) => pair[FAR_END[direction]]);
  }

  #pairsOf(edge: SchemaDefinition): ReturnType<typeof endPairsOf> {
    const pairs = this.#pairs.get(edge.id) ?? endPairsOf(this.graph, edge);
    this.#pairs.set(edge.id, pairs);
    return pairs.length > 0 ? pairs : [{}];
  }
}

/** Gives the models their fields from `CREATE FIELD`, and then those from the declared ends of edge schemas. */
export class RelationBuilder {
  readonly #byId = { node: new Map<number, ModelDraft>(), edge: new Map<number, ModelDraft>() };

  constructor(
    private readonly graph: GraphDefinition,
    private readonly ends: Ends,
    private readonly drafts: readonly ModelDraft[],
    private readonly anyNode: ElementModel,
  ) {
    for (const draft of drafts) this.#byId[draft.kind].set(draft.schema.id, draft);
  }

  build(): void {
    for (const draft of this.drafts)
      for (const field of fieldsOn(this.graph, draft.schema)) this.#addField(draft, field);
    for (const edge of this.#byId.edge.values()) {
      this.#addDeclared(edge, "out", edge.stem);
      this.#addDeclared(edge, "in", `${edge.stem}Of`);
      this.#addEnd(edge, "from", "_source");
      this.#addEnd(edge, "to", "_destination");
    }
  }

  #addField(owner: ModelDraft, { name, description, source }: Field): void {
    const fieldName = owner.fieldNames.claim(name);
    if (source.kind === "relationship") {
      const edge = required(this.#byId.edge.get(source.edge), "edge schema of a field");
      const relation = this.#along(owner, edge, source.end === "source" ? "out" : "in");
      owner.relations.set(fieldName, { ...relation, description: description || relation.description });
      return;
    }
    const body = this.#lazyBody(name, source.body);
    if (source.kind === "value") owner.computed.set(fieldName, { type: source.type, description, body });
    else {
      const far = this.#byId.node.get(source.schema ?? -1) ?? this.anyNode;
      owner.relations.set(fieldName, { far, many: source.many, description, body });
    }
  }

  /** A body that no longer fits the graph fails where it is used, and not the whole schema. */
  #lazyBody(name: string, text: string): FieldBody {
    let compiled: FieldBody | undefined;
    return (element, result) => {
      compiled ??= compileFieldBody(name, text, this.graph);
      return compiled(element, result);
    };
  }

  #addDeclared(edge: ModelDraft, direction: Direction, name: string): void {
    for (const id of new Set(this.ends.at(edge.schema, NEAR_END[direction]).flatMap((schema) => schema?.id ?? []))) {
      const near = required(this.#byId.node.get(id), "end of an edge schema");
      const isNamed = [...near.relations.values()].some(({ hop }) => hop?.edge === edge && hop.direction === direction);
      if (!isNamed) near.relations.set(near.fieldNames.claim(name), this.#along(near, edge, direction));
    }
  }

  #addEnd(edge: ModelDraft, end: EdgeEnd, name: string): void {
    const node = this.#commonType(this.ends.at(edge.schema, end));
    if (node.schema) edge.ends.set(name, { end, node });
  }

  #along(near: ModelDraft, edge: ModelDraft, direction: Direction): RelationModel {
    const role = direction === "out" ? "destination" : "source";
    const many = !areEndsUnique(this.graph, edge.schema, [NEAR_END[direction]]);
    return {
      hop: { edge, direction },
      far: this.#commonType(this.ends.reached(near.schema, edge.schema, direction)),
      many,
      description: `The ${role} of ${many ? "each of its" : "its"} ${edge.schema.name} ${many ? "edges" : "edge"}.`,
    };
  }

  #commonType([first, ...others]: readonly (SchemaDefinition | undefined)[]): ElementModel {
    const isCommon = first !== undefined && others.every((other) => other?.id === first.id);
    return (isCommon && this.#byId.node.get(first.id)) || this.anyNode;
  }
}

/** An end of an edge schema that is always of one type. */
export interface EndModel {
  readonly end: EdgeEnd;
  readonly node: ElementModel;
}
