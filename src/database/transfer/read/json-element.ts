import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import { ERROR_KEY } from "../bad-rows.js";
import { KEY_NAMES } from "../batch.js";
import { findRoles, indexOfName, isBareId, kindOfRoles, missingRoles, type Role } from "./roles.js";
import type { ReadOptions } from "./source.js";

export type JsonObject = Readonly<Record<string, unknown>>;

export interface JsonElement {
  readonly kind: ElementKind;
  readonly keys: readonly string[];
  readonly labels: readonly string[];
  readonly properties: readonly (readonly [string, unknown])[];
}

/** What the keys of an object mean. */
interface Shape {
  readonly kind: ElementKind;
  readonly keys: readonly string[];
  readonly labels: string | undefined;
  readonly properties: readonly string[];
}

/** What was found for a file as a whole. It holds for each object that has its keys. */
export interface Override {
  readonly kind: ElementKind;
  readonly keys: readonly string[];
  readonly omitted: readonly string[];
  /** What the names of the first objects suggested. Edges that come after nodes stay edges. */
  readonly insteadOf: ElementKind | undefined;
}

const MAX_SHAPES = 1000;
const NOT_PROPERTIES: ReadonlySet<string> = new Set([ERROR_KEY, "_id", "~id", "_uuid", "_from_uuid", "_to_uuid"]);

export function isObject(json: unknown): json is JsonObject {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

export function objectOf(json: unknown): JsonObject {
  if (isObject(json)) return json;
  throw new HopgateError("INVALID_VALUE", "Each row must be a JSON object.");
}

/** Reads flat objects, whose keys are named as a table's columns would be, and those that Neo4j's APOC exports. */
export class JsonElementReader {
  readonly names = new Set<string>();
  readonly #shapes = new Map<string, Shape>();

  constructor(
    private readonly file: string,
    private readonly kind: ElementKind | undefined,
    private readonly options: ReadOptions,
    private readonly override?: Override,
  ) {}

  /** `given` is what the object's place in a document says that it is. */
  read(json: JsonObject, given = this.kind): JsonElement {
    const object = flattened(json);
    const { kind, keys, labels, properties } = this.#shapeOf(object, given);
    return {
      kind,
      keys: keys.map((name) => identifier(object[name], name)),
      labels: labels === undefined ? [] : [object[labels] ?? []].flat().map((label) => identifier(label, labels)),
      properties: properties.map((name) => [name, object[name]]),
    };
  }

  #shapeOf(object: JsonObject, given: ElementKind | undefined): Shape {
    const names = Object.keys(object);
    const key = `${given}\0${names.join("\0")}`;
    const shape = this.#shapes.get(key) ?? this.#findShape(names, given);
    if (this.#shapes.size < MAX_SHAPES) this.#shapes.set(key, shape);
    return shape;
  }

  #findShape(names: readonly string[], given: ElementKind | undefined): Shape {
    for (const name of names) this.names.add(name);
    const roles = findRoles(names, this.file, this.options, given);
    const { override } = this;
    const byName = kindOfRoles(roles, given);
    const isOverridden =
      override?.keys.every((key) => names.includes(key)) && (byName !== "edge" || override.insteadOf === "edge");
    const kind = isOverridden ? override?.kind : byName;
    if (!kind) throw new HopgateError("INVALID_VALUE", missingRoles(given, names));
    const keys =
      (isOverridden && override?.keys) || KEY_NAMES[kind].map((role) => names[roles[role as Role]] as string);
    const labels = names[roles._labels];
    const isProperty = (name: string): boolean => {
      if (
        name === labels ||
        override?.omitted.includes(name) ||
        NOT_PROPERTIES.has(name) ||
        indexOfName([name], this.options.ignore) >= 0
      )
        return false;
      return !keys.includes(name) || (kind === "node" && !isBareId(name));
    };
    return { kind, keys, labels, properties: names.filter(isProperty) };
  }
}

/** APOC nests properties and ends. Any other object is given back as it is. */
export function flattened(object: JsonObject): JsonObject {
  const { type, id, labels, label, start, end, properties = {} } = object;
  if (!isObject(properties) || "_labels" in object) return object;
  if (type === "node" && id !== undefined && (Array.isArray(labels) || "properties" in object)) {
    return { ...properties, _id: id, _labels: labels };
  }
  if (type !== "relationship" || !isObject(start) || !isObject(end)) return object;
  return { ...properties, _from: start.id, _to: end.id, _labels: label };
}

function identifier(json: unknown, name: string): string {
  if (typeof json === "string" || typeof json === "bigint") return String(json);
  if (Number.isSafeInteger(json)) return String(json);
  throw new HopgateError("INVALID_VALUE", `"${name}" must be text or an integer.`);
}
