import type { ElementKind } from "../values/element.js";
import type { PropertyType } from "../values/type.js";
import type { Json } from "../values/value.js";

/**
 * Everything that is defined in a store, at one moment. It is plain JSON and immutable: a change makes a new one.
 * Parts refer to each other by id, so a rename touches one place, and no id is ever used twice.
 */
export interface Catalog {
  /** Differs between any two committed catalogs of a store. */
  readonly version: number;
  readonly graphs: readonly GraphDefinition[];
  /** Definitions that shape no storage, such as graph types, users and policies. Adapters only keep them. */
  readonly objects: readonly CatalogObject[];
}

export interface CatalogObject {
  readonly kind: string;
  readonly name: string;
  readonly body: Json;
}

export interface GraphDefinition {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  /** An open graph has only the two default schemas, and its elements carry their own labels and properties. */
  readonly open: boolean;
  readonly schemas: readonly SchemaDefinition[];
  readonly indexes: readonly IndexDefinition[];
  readonly constraints: readonly ConstraintDefinition[];
  /** Definitions that belong to the graph and shape no storage: projections, procedures, triggers, labels. */
  readonly objects: readonly CatalogObject[];
  /** The next free id for a property, index or constraint. */
  readonly nextId: number;
  /** The next free id for a schema. These are counted apart, because a `uuid` has few bits for them. */
  readonly nextSchemaId: number;
}

/** The id of the `default` node schema and of the `default` edge schema. */
export const DEFAULT_SCHEMA_ID = 0;

export interface SchemaDefinition {
  readonly kind: ElementKind;
  /** Unique among the graph's schemas of this kind. */
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly properties: readonly PropertyDefinition[];
  /** Raised by an adapter that has moved the elements to a new place. The engine only keeps it. */
  readonly generation?: number;
}

export interface PropertyDefinition {
  readonly id: number;
  readonly name: string;
  readonly description: string;
  readonly type: PropertyType;
  /** The cipher that was named for it. An adapter that writes to disk stores the values encrypted. */
  readonly encryption?: string;
  /** The GQL expression that gives its value in a new element that leaves it out. */
  readonly default?: string;
}

export type BuildStatus = "creating" | "done" | "failed";

export interface IndexDefinition {
  readonly id: number;
  readonly name: string;
  readonly kind: ElementKind;
  readonly type: "property" | "fulltext" | "spatial" | "vector";
  /** In order. Only a full-text index may span schemas. */
  readonly fields: readonly IndexField[];
  readonly status: BuildStatus;
  readonly options?: Json;
}

export interface IndexField {
  readonly schemaId: number;
  readonly propertyId: number;
  /** How many leading bytes of a text are indexed. */
  readonly prefixBytes?: number;
  /** The index holds this function of the property. */
  readonly transform?: "lower" | "upper" | "abs" | "year" | "month" | "day";
}

/** A `key` is both of the others. */
export type PropertyConstraintType = "notNull" | "unique" | "key";

export type EdgeEnd = "from" | "to";

/** The node schemas that an edge leaves and enters, by default as ids. An end that is left out may be any node. */
export type EndPair<T = number> = { readonly [End in EdgeEnd]?: T };

export interface ConstraintDefinition {
  readonly id: number;
  readonly name: string;
  readonly kind: ElementKind;
  readonly type: PropertyConstraintType | "ends" | "uniqueEnds" | "check" | "enum" | "cascade";
  /** For the type `ends`, whose target has no properties: the node schemas that its edges must leave and enter. */
  readonly ends?: EndPair;
  /** The other pairs that they may join instead. */
  readonly moreEnds?: readonly EndPair[];
  /**
   * For `uniqueEnds`, the ends that are unique together with the target's properties, if it has any. For `check`, those
   * that it names. For `cascade`, the end whose node is deleted when the node at the other end is.
   */
  readonly sides?: readonly EdgeEnd[];
  /** For `check`: a GQL expression over the target's properties, which must not be false. */
  readonly condition?: string;
  /** For `enum`: the texts that the target's one property may hold. */
  readonly values?: readonly string[];
  /** One entry, except for an edge key, which lists every edge schema and is unique across them. */
  readonly targets: readonly { readonly schemaId: number; readonly propertyIds: readonly number[] }[];
}
