import { HopgateError } from "../../model/errors/error.js";
import { NodeValue } from "../../model/values/element.js";
import { Uuid, type Value } from "../../model/values/value.js";
import type { Projection } from "../../storage/projections/projection.js";
import { invalidParameter, type Parameter, type ParameterOptions, type Present } from "./parameter.js";
import { itemsOf } from "./plain-parameters.js";

/** A node as a user named it, and the identifiers that the text may be, in the order in which to try them. */
export interface NodeReference {
  readonly text: string;
  readonly readings: readonly ("id" | "uuid")[];
}

/** Digits can be either identifier, so the parameter's name decides, and failing that the value's type. */
function parseReference(value: Value, name: string): NodeReference {
  if (value instanceof Uuid) return { text: String(value.value), readings: ["uuid"] };
  if (value instanceof NodeValue) return { text: String(value.uuid), readings: ["uuid"] };
  if (typeof value !== "string" && typeof value !== "bigint") {
    throw invalidParameter(name, "must name nodes by _id or _uuid");
  }
  const text = String(value);
  if (/(^|_)ids\d?$/.test(name)) return { text, readings: ["id"] };
  return { text, readings: name.includes("uuid") || typeof value === "bigint" ? ["uuid", "id"] : ["id", "uuid"] };
}

function findNode({ text, readings }: NodeReference, projection: Projection, name: string): number {
  for (const reading of readings) {
    if (reading === "uuid" && !/^\d+$/.test(text)) continue;
    const index = reading === "id" ? projection.indexOfId(text) : projection.indexOf("node", Number(text));
    if (index >= 0) return index;
  }
  const reason = projection.hasIds ? "is not in the graph" : "is not a _uuid in a projection that has no _ids";
  throw new HopgateError("UNKNOWN_NAME", `The node "${text}" in the parameter "${name}" ${reason}.`);
}

/** Distinct nodes in the order given. One may be given without a list, and an empty list names no node. */
export function nodes<const O extends ParameterOptions>(
  description: string,
  options: O,
): Parameter<readonly NodeReference[] | undefined, Present<O, Int32Array>> {
  return {
    type: "nodes",
    description,
    ...options,
    parse(value, name) {
      if (value === null) return undefined;
      const references = itemsOf(value).map((item) => parseReference(item, name));
      if (options.required && references.length === 0) throw invalidParameter(name, "must name at least one node");
      return references;
    },
    bind(references, projection, name) {
      const found = references?.map((reference) => findNode(reference, projection, name));
      return (found && Int32Array.from(new Set(found))) as Present<O, Int32Array>;
    },
  };
}

/** One node, which may be given in a list of one. */
export function node<const O extends ParameterOptions>(
  description: string,
  options: O,
): Parameter<NodeReference | undefined, Present<O, number>> {
  return {
    type: "node",
    description,
    ...options,
    parse(value, name) {
      if (value === null) return undefined;
      const [only, ...others] = itemsOf(value);
      if (only === undefined || others.length > 0) throw invalidParameter(name, "must name exactly one node");
      return parseReference(only, name);
    },
    bind: (reference, projection, name) => (reference && findNode(reference, projection, name)) as Present<O, number>,
  };
}

/** The usual `ids`, also spelled `uuids`. */
export function nodeSubset(
  description = "The nodes to compute for. Without it, all of them.",
): Parameter<readonly NodeReference[] | undefined, Int32Array | undefined> {
  return nodes(description, { aliases: ["uuids"] });
}
