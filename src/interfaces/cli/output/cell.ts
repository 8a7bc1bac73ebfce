/** Values as a person reads them. Nodes, edges and paths look like the patterns that match them. */

import type { Json } from "../../../model/values/value.js";
import { quoteName } from "../../../query/language/quote-name.js";

type Fields = Readonly<Record<string, Json>>;

interface Element {
  readonly id?: string;
  readonly uuid: string;
  readonly from?: string;
  readonly to?: string;
  readonly from_uuid?: string;
  readonly labels: readonly string[];
  readonly values: Fields;
}

interface Path {
  readonly nodes: readonly Element[];
  readonly edges: readonly Element[];
}

const NODE_KEYS = "id,uuid,schema,labels,values";
const EDGE_KEYS = "uuid,from,to,from_uuid,to_uuid,schema,labels,values";

export function cellText(value: Json): string {
  return typeof value === "string" ? value : literalOf(value);
}

function literalOf(value: Json): string {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(literalOf).join(", ")}]`;
  if (isElement(value, NODE_KEYS)) return nodeText(value);
  if (isElement(value, EDGE_KEYS)) return `[${fillerOf(value, { _from: value.from ?? null, _to: value.to ?? null })}]`;
  return isPath(value) ? pathText(value) : recordText(value as Fields);
}

function recordText(fields: Fields): string {
  const entries = Object.entries(fields).map(([name, value]) => `${quoteName(name)}: ${literalOf(value)}`);
  return `{${entries.join(", ")}}`;
}

function nodeText(node: Element): string {
  return `(${fillerOf(node, { _id: node.id ?? null })})`;
}

function fillerOf({ labels, values }: Element, keys: Fields): string {
  const set = Object.entries({ ...keys, ...values }).filter(([, value]) => value !== null);
  const label = labels.length > 0 ? `:${labels.map(quoteName).join("&")}` : "";
  return `${label} ${set.length > 0 ? recordText(Object.fromEntries(set)) : ""}`.trim();
}

function pathText({ nodes, edges }: Path): string {
  const steps = nodes.map((node, position) => {
    const edge = edges[position];
    if (!edge) return nodeText(node);
    const filler = `[${fillerOf(edge, {})}]`;
    return nodeText(node) + (edge.from_uuid === node.uuid ? `-${filler}->` : `<-${filler}-`);
  });
  return steps.join("");
}

/** JSON does not mark an element, so it is told from a user's record by its exact shape. */
function isElement(value: unknown, keys: string): value is Element {
  if (typeof value !== "object" || value === null || Object.keys(value).join() !== keys) return false;
  const { labels, values } = value as Fields;
  const hasLabels = Array.isArray(labels) && labels.every((label) => typeof label === "string");
  return hasLabels && typeof values === "object";
}

function isPath(value: object): value is Path {
  const { nodes, edges } = value as Fields;
  if (Object.keys(value).join() !== "nodes,edges,length" || !Array.isArray(nodes) || !Array.isArray(edges))
    return false;
  const areElements =
    nodes.every((node) => isElement(node, NODE_KEYS)) && edges.every((edge) => isElement(edge, EDGE_KEYS));
  return areElements && nodes.length === edges.length + 1;
}
