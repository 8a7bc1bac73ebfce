import { isDeepStrictEqual } from "node:util";
import type { CommandOf, IndexFieldSpecification } from "../algebra/command.js";
import type { BuildStatus, GraphDefinition, IndexDefinition, IndexField } from "../catalog/catalog.js";
import { propertyNamed, schemaNamed } from "../catalog/lookup.js";
import { HopgateError } from "../errors/error.js";
import type { ElementKind } from "../values/element.js";
import type { PropertyType } from "../values/type.js";
import { typeName } from "../values/type-name.js";
import { requireTyped } from "./edit.js";
import { alreadyExists, checkName } from "./naming.js";
import type { VectorOptions } from "./vector-options.js";

type IndexType = IndexDefinition["type"];
type TypeKinds = readonly PropertyType["kind"][];

export type IndexSpecification = Pick<CommandOf<"createIndex">, "type" | "element" | "name" | "fields">;

const TEXTS: TypeKinds = ["string", "text"];
const DATES: TypeKinds = ["date", "datetime", "localDatetime", "zonedDatetime", "timestamp"];

const TRANSFORM_INPUTS: Record<NonNullable<IndexField["transform"]>, TypeKinds> = {
  lower: TEXTS,
  upper: TEXTS,
  abs: ["int32", "uint32", "int64", "uint64", "float", "double", "decimal"],
  year: DATES,
  month: DATES,
  day: DATES,
};

/** A type of index that is not listed takes any property. */
const INDEX_INPUTS: Partial<Record<IndexType, TypeKinds>> = { fulltext: TEXTS, spatial: ["point", "point3d"] };

const INDEX_NOUNS: Record<IndexType, string> = {
  property: "index",
  fulltext: "full-text index",
  spatial: "spatial index",
  vector: "vector index",
};

export function indexNoun(kind: ElementKind, type: IndexType): string {
  return `${kind} ${INDEX_NOUNS[type]}`;
}

/** The indexes that are listed, and share their names, with one of this type. */
export function indexesLike(graph: GraphDefinition, kind: ElementKind, type: IndexType): IndexDefinition[] {
  const family = (member: IndexType): IndexType => (member === "spatial" ? "property" : member);
  return graph.indexes.filter((index) => index.kind === kind && family(index.type) === family(type));
}

export function indexNameOf({ name, fields }: IndexSpecification): string {
  return name ?? [...new Set(fields.flatMap(({ schema, property }) => [schema, property]))].join("_");
}

/** The new index comes last, and is still to be built. */
export function addIndex(
  graph: GraphDefinition,
  specification: IndexSpecification,
  options?: VectorOptions,
): GraphDefinition {
  const { type, element: kind } = specification;
  requireTyped(graph, "indexes");
  const name = indexNameOf(specification);
  checkName(type === "fulltext" ? "full-text index" : "index", name);
  if (indexesLike(graph, kind, type).some((other) => other.name === name)) {
    throw alreadyExists(indexNoun(kind, type), name);
  }

  const fields = specification.fields.map((field) => resolveField(graph, specification, field));
  const index: IndexDefinition = {
    id: graph.nextId,
    name,
    kind,
    type,
    fields,
    status: "creating",
    ...(options && { options }),
  };
  checkFields(graph, index);
  return { ...graph, indexes: [...graph.indexes, index], nextId: graph.nextId + 1 };
}

export function withIndexStatus(graph: GraphDefinition, id: number, status: BuildStatus): GraphDefinition {
  return { ...graph, indexes: graph.indexes.map((index) => (index.id === id ? { ...index, status } : index)) };
}

export function removeIndex(graph: GraphDefinition, id: number): GraphDefinition {
  return { ...graph, indexes: graph.indexes.filter((index) => index.id !== id) };
}

function resolveField(
  graph: GraphDefinition,
  { type, element }: IndexSpecification,
  field: IndexFieldSpecification,
): IndexField {
  const { prefixBytes, transform } = field;
  const schema = schemaNamed(graph, element, field.schema);
  if (field.property.startsWith("_")) {
    throw new HopgateError("INVALID_STATEMENT", `A system property such as ${field.property} takes no index.`);
  }
  const property = propertyNamed(schema, field.property);
  const requireType = (allowed: TypeKinds | undefined, user: string): void => {
    if (!allowed || allowed.includes(property.type.kind)) return;
    const actual = typeName(property.type, "UQL");
    throw new HopgateError(
      "TYPE_ERROR",
      `${user} cannot be used on ${schema.name}.${property.name}, which is ${actual}.`,
    );
  };

  requireType(type === "vector" && !isVector(property.type) ? [] : INDEX_INPUTS[type], `A ${INDEX_NOUNS[type]}`);
  if (transform) requireType(TRANSFORM_INPUTS[transform], `${transform}()`);
  if (prefixBytes !== undefined) {
    requireType(TEXTS, "A length in bytes");
    if (!Number.isSafeInteger(prefixBytes) || prefixBytes < 1) {
      throw new HopgateError("INVALID_VALUE", `The indexed length of ${property.name} must be at least 1 byte.`);
    }
  }
  return {
    schemaId: schema.id,
    propertyId: property.id,
    ...(prefixBytes === undefined ? {} : { prefixBytes }),
    ...(transform === undefined ? {} : { transform }),
  };
}

function isVector(type: PropertyType): boolean {
  return type.kind === "list" && (type.element.kind === "float" || type.element.kind === "double");
}

function checkFields(graph: GraphDefinition, { name, type, fields, options }: IndexDefinition): void {
  const keysOf = (list: readonly IndexField[]): string[] =>
    list.map((field) => `${field.propertyId} ${field.transform}`);
  const keys = keysOf(fields);
  if (new Set(keys).size < keys.length) {
    throw new HopgateError("INVALID_STATEMENT", `The index "${name}" lists a property twice.`);
  }
  if ((type === "vector" || type === "spatial") && fields.length > 1) {
    throw new HopgateError("INVALID_STATEMENT", `A ${INDEX_NOUNS[type]} is over one property.`);
  }
  if (type !== "fulltext" && new Set(fields.map(({ schemaId }) => schemaId)).size > 1) {
    throw new HopgateError("INVALID_STATEMENT", "Only a full-text index can span several schemas.");
  }

  // A property has one full-text index at most. Other indexes only clash when they list the same fields.
  const clashes = (others: readonly string[]): boolean =>
    type === "fulltext" ? others.some((key) => keys.includes(key)) : String(others) === String(keys);
  const twin = graph.indexes.find(
    (other) => other.type === type && clashes(keysOf(other.fields)) && isDeepStrictEqual(other.options, options),
  );
  if (twin) throw new HopgateError("ALREADY_EXISTS", `The ${INDEX_NOUNS[type]} "${twin.name}" already covers this.`);
}
