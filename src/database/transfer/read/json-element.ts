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

const MAX_SHAPES = 1000;
const NOT_PROPERTIES: ReadonlySet<string> = new Set([ERROR_KEY, "_id", "~id", "_uuid", "_from_uuid", "_to_uuid"]);

export function isObject(json: unknown): json is JsonObject {
  return typeof json === "object" && json !== null && !Array.isArray(json);
}

/** Reads flat objects, whose keys are named as a table's columns would be, and those that Neo4j's APOC exports. */
export class JsonElementReader {
  readonly names = new Set<string>();
  readonly #shapes = new Map<string, Shape>();

  constructor(
    private readonly file: string,
    private readonly kind: ElementKind | undefined,
    private readonly options: ReadOptions,
  ) {}

  read(json: JsonObject): JsonElement {
    const object = flattened(json);
    const { kind, keys, labels, properties } = this.#shapeOf(object);
    return {
      kind,
      keys: keys.map((name) => identifier(object[name], name)),
      labels: labels === undefined ? [] : [object[labels] ?? []].flat().map((label) => identifier(label, labels)),
      properties: properties.map((name) => [name, object[name]]),
    };
  }

  #shapeOf(object: JsonObject): Shape {
    const names = Object.keys(object);
    const key = names.join("\0");
    const shape = this.#shapes.get(key) ?? this.#findShape(names);
    if (this.#shapes.size < MAX_SHAPES) this.#shapes.set(key, shape);
    return shape;
  }

  #findShape(names: readonly string[]): Shape {
    for (const name of names) this.names.add(name);
    const roles = findRoles(names, this.file, this.options, this.kind);
    const kind = kindOfRoles(roles, this.kind);
    if (!kind) throw new HopgateError("INVALID_VALUE", missingRoles(this.kind, names));
    const keys = KEY_NAMES[kind].map((role) => names[roles[role as Role]] as string);
    const labels = names[roles._labels];
    const isProperty = (name: string): boolean => {
      if (name === labels || NOT_PROPERTIES.has(name) || indexOfName([name], this.options.ignore) >= 0) return false;
      return !keys.includes(name) || (kind === "node" && !isBareId(name));
    };
    return { kind, keys, labels, properties: names.filter(isProperty) };
  }
}

function flattened(object: JsonObject): JsonObject {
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
