import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../../../../model/catalog/catalog.js";
import { enumerationOf, schemaWithId } from "../../../../model/catalog/lookup.js";
import { forbidsNull } from "../../../../model/definitions/constraints.js";
import { type Procedure, proceduresOf } from "../../../../model/definitions/procedures.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { type ElementKind, type ElementValue, schemaIdOf } from "../../../../model/values/element.js";
import {
  capitalised,
  edgeRootFields,
  legalName,
  Namespace,
  nodeRootFields,
  type RootFields,
  typeFamily,
} from "./names.js";
import {
  type ComputedModel,
  type EndModel,
  Ends,
  type ModelDraft,
  RelationBuilder,
  type RelationModel,
} from "./relations.js";
import { SCALARS, type ScalarName, scalarFamily } from "./scalars.js";

/** The elements of one schema or, without a schema, all the elements of one kind, under their GraphQL names. */
export interface ElementModel {
  readonly kind: ElementKind;
  readonly schema?: SchemaDefinition;
  readonly typeName: string;
  readonly rootFields: RootFields;
  /** By field name. */
  readonly properties: ReadonlyMap<string, PropertyModel>;
  /** By field name. Only nodes have any. */
  readonly hops: ReadonlyMap<string, HopModel>;
  /** These three are by field name too. */
  readonly relations: ReadonlyMap<string, RelationModel>;
  readonly computed: ReadonlyMap<string, ComputedModel>;
  readonly ends: ReadonlyMap<string, EndModel>;
}

export interface PropertyModel extends PropertyDefinition {
  readonly notNull: boolean;
  /** The texts that it may hold, and the words that name their type. */
  readonly enumeration?: { readonly words: readonly string[]; readonly values: readonly string[] };
}

export interface HopModel {
  readonly edge: ElementModel;
  readonly direction: "out" | "in";
}

const NO_FIELDS = { properties: new Map(), relations: new Map(), computed: new Map(), ends: new Map() };

// The fields that are not made from a user's name start with an underscore, which no such name does.
const ANY_EDGE: ElementModel = {
  kind: "edge",
  typeName: "Edge",
  rootFields: { list: "_edges", byKey: "_edge", changes: "_changes" },
  ...NO_FIELDS,
  hops: new Map(),
};

const ANY_NODE: ElementModel = {
  kind: "node",
  typeName: "Node",
  rootFields: { list: "_nodes", byKey: "_node", changes: "_changes" },
  ...NO_FIELDS,
  hops: new Map([
    ["_out", { edge: ANY_EDGE, direction: "out" }],
    ["_in", { edge: ANY_EDGE, direction: "in" }],
  ]),
};

export const ANY: Readonly<Record<ElementKind, ElementModel>> = { node: ANY_NODE, edge: ANY_EDGE };
export const OPEN_TYPE_NAMES: Readonly<Record<ElementKind, string>> = { node: "OpenNode", edge: "OpenEdge" };

/** Every type that any graph may be given, so that no schema is renamed when one comes into use. */
export const RESERVED_TYPE_NAMES: readonly string[] = [
  ...["Query", "Mutation", "Subscription", "PageInfo", "SortOrder", "HopDirection", "PathMode", "ChangeType"],
  ...["GraphElement", "GraphPath", "GraphChangeEvent", "GraphJob", "GraphJobFile", "GraphJobStatus", "BulkReason"],
  ...["UuidFilter", "TextSearchInput", "PropertyFilter", "PropertyOrderInput", ...Object.values(OPEN_TYPE_NAMES)],
  ...Object.values(ANY).flatMap(({ typeName }) => Object.values(typeFamily(typeName))),
  ...Object.keys(SCALARS).flatMap((scalar) => Object.values(scalarFamily(scalar as ScalarName))),
];

const RESERVED_FIELD_NAMES: Readonly<Record<ElementKind, readonly string[]>> = {
  node: ["and", "or", "not"],
  edge: ["and", "or", "not", "node", "cursor"],
};

/** A graph's definition under its GraphQL names. */
export class GraphModel {
  /** None in an open graph. */
  readonly schemas: readonly ElementModel[];
  readonly #ends: Ends;
  readonly #typeNames = new Namespace(RESERVED_TYPE_NAMES);
  readonly #derivedNames = new Map<string, string>();
  readonly #byTypeName: ReadonlyMap<string, ElementModel>;
  readonly #bySchemaId = { node: new Map<number, ElementModel>(), edge: new Map<number, ElementModel>() };

  /** `definition` may lack some properties of `whole`. They keep their names, so a name means the same to every user. */
  constructor(
    readonly definition: GraphDefinition,
    whole = definition,
    readonly procedures: readonly Procedure[] = proceduresOf(whole),
  ) {
    this.#ends = new Ends(whole);
    const drafts = definition.open ? [] : draftsOf(nameSchemas(definition.schemas, this.#typeNames), whole);
    new RelationBuilder(whole, this.#ends, drafts, ANY_NODE).build();
    this.schemas = drafts;
    this.#byTypeName = new Map(this.schemas.map((model) => [model.typeName, model]));
    for (const model of this.schemas) if (model.schema) this.#bySchemaId[model.kind].set(model.schema.id, model);
  }

  schemaOfType(typeName: string): ElementModel | undefined {
    return this.#byTypeName.get(typeName);
  }

  /** The name of a type that is made of these words. It yields to the types of schemas, so it renames none. */
  derivedName(...words: readonly string[]): string {
    const key = words.join(" ");
    const name = this.#derivedNames.get(key) ?? this.#typeNames.claim(words.map(capitalised).join(""));
    this.#derivedNames.set(key, name);
    return name;
  }

  /** Whether the declared ends of an edge schema keep a node from having any such edge. */
  rulesOut({ schema }: ElementModel, { edge, direction }: HopModel): boolean {
    return Boolean(schema && edge.schema && this.#ends.reached(schema, edge.schema, direction).length === 0);
  }

  /** The object type of an element. */
  typeNameOf({ kind, uuid }: Pick<ElementValue, "kind" | "uuid">): string {
    if (this.definition.open) return OPEN_TYPE_NAMES[kind];
    const model = this.#bySchemaId[kind].get(schemaIdOf(uuid));
    if (model) return model.typeName;
    throw this.outdated();
  }

  outdated(): HopgateError {
    const message = `The schemas of the graph "${this.definition.name}" have changed meanwhile. Send the operation again.`;
    return new HopgateError("CONFLICT", message);
  }
}

interface Named {
  readonly schema: SchemaDefinition;
  readonly typeName: string;
  readonly stem: string;
}

function draftsOf(named: readonly Named[], whole: GraphDefinition): ModelDraft[] {
  const notNull = new Set(
    whole.constraints.filter(forbidsNull).flatMap(({ targets }) => targets.flatMap(({ propertyIds }) => propertyIds)),
  );
  const hops = new Map<string, HopModel>();
  const edges = named.flatMap((each) => {
    if (each.schema.kind !== "edge") return [];
    const edge = modelOf(each, new Map(), whole, notNull);
    hops.set(`${each.stem}Out`, { edge, direction: "out" }).set(`${each.stem}In`, { edge, direction: "in" });
    return [edge];
  });
  const nodeHops = new Map([...ANY_NODE.hops, ...hops]);
  const nodes = named.flatMap((each) => (each.schema.kind === "node" ? [modelOf(each, nodeHops, whole, notNull)] : []));
  return [...nodes, ...edges];
}

/** Ids rise in order of creation across both kinds, so an older schema keeps its names. */
function nameSchemas(schemas: readonly SchemaDefinition[], types: Namespace): Named[] {
  const rootFields = new Namespace();
  return schemas
    .toSorted((left, right) => left.id - right.id)
    .map((schema) => {
      const name = legalName(schema.name);
      const wanted = capitalised(name) + (schema.kind === "edge" ? "Edge" : "");
      const typeName = types.claim(wanted, (type) => Object.values(typeFamily(type)));
      const stem = rootFields.claim(name, (candidate) => {
        const { list, byKey, changes } = rootFieldsOf(schema, candidate);
        return [list, byKey, `Subscription.${changes}`];
      });
      return { schema, typeName, stem };
    });
}

function rootFieldsOf({ kind }: SchemaDefinition, stem: string): RootFields {
  return kind === "node" ? nodeRootFields(stem) : edgeRootFields(stem);
}

/** Properties are named before hops, so that a new edge schema renames none of them. */
function modelOf(
  { schema, typeName, stem }: Named,
  hops: ReadonlyMap<string, HopModel>,
  whole: GraphDefinition,
  notNull: ReadonlySet<number>,
): ModelDraft {
  const fields = new Namespace(RESERVED_FIELD_NAMES[schema.kind]);
  const byAge = schemaWithId(whole, schema.kind, schema.id).properties.toSorted((left, right) => left.id - right.id);
  const named = byAge.map((property): [string, PropertyModel] => {
    const field = fields.claim(legalName(property.name));
    const values = enumerationOf(whole, property)?.values;
    return [
      field,
      { ...property, notNull: notNull.has(property.id), enumeration: values && { words: [typeName, field], values } },
    ];
  });
  const visible = new Set(schema.properties.map(({ id }) => id));
  return {
    kind: schema.kind,
    schema,
    typeName,
    rootFields: rootFieldsOf(schema, stem),
    properties: new Map(named.filter(([, { id }]) => visible.has(id))),
    hops: new Map([...hops].map(([name, hop]) => [fields.claim(name), hop])),
    stem,
    fieldNames: fields,
    relations: new Map(),
    computed: new Map(),
    ends: new Map(),
  };
}
