import type { Json, JsonObject } from "./statements.js";

type Element = {
  readonly uuid: string;
  /** The first label. An element of an open graph may have none. */
  readonly schema: string | null;
  readonly labels: readonly string[];
  /** Empty unless the statement asked for properties. */
  readonly values: JsonObject;
};

export type GraphNode = Element & { readonly id: string };
export type GraphEdge = Element & Readonly<Record<"from" | "to" | "from_uuid" | "to_uuid", string>>;
export type GraphPath = { readonly nodes: readonly GraphNode[]; readonly edges: readonly GraphEdge[] };

// A record can have any keys, so every field that the console reads is checked.

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const isText = (value: Json | undefined): boolean => typeof value === "string";

function isElement(value: Json, keys: readonly string[]): boolean {
  if (!isObject(value) || !keys.every((key) => isText(value[key]))) return false;
  const { schema, labels, values } = value;
  return (schema === null || isText(schema)) && Array.isArray(labels) && labels.every(isText) && isObject(values);
}

export function isNode(value: Json): value is GraphNode {
  return isElement(value, ["uuid", "id"]);
}

export function isEdge(value: Json): value is GraphEdge {
  return isElement(value, ["uuid", "from", "to", "from_uuid", "to_uuid"]);
}

export function isPath(value: Json): value is GraphPath {
  if (!isObject(value)) return false;
  const { nodes, edges } = value;
  if (!Array.isArray(nodes) || !Array.isArray(edges) || nodes.length !== edges.length + 1) return false;
  return nodes.every(isNode) && edges.every(isEdge);
}

const CAPTION_KEYS = ["name", "title", "label", "code", "username"];

/** What a node is called in a drawing. */
export function captionOf({ id, values }: GraphNode): string {
  const entries = Object.entries(values);
  const captions = CAPTION_KEYS.map((wanted) => entries.find(([key]) => key.toLowerCase() === wanted)?.[1]);
  return captions.find((caption): caption is string => isText(caption) && caption !== "") ?? id;
}
