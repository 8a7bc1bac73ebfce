import type { GraphDefinition } from "../../catalog/catalog.js";
import { findProperty, findSchema, schemaOfUuid } from "../../catalog/lookup.js";
import { schemaNameOf } from "../../elements/access.js";
import { HopgateError } from "../../errors/error.js";
import { fitToProperty } from "../../values/coerce.js";
import {
  type EdgeValue,
  type ElementKind,
  type ElementValue,
  isElement,
  NO_PROPERTIES,
  NodeValue,
  SYSTEM_PROPERTIES,
} from "../../values/element.js";
import { describeValue } from "../../values/text.js";
import { isRecord, type RecordValue, type Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";
import { checked, edge, either, element, node, record, text } from "../operand.js";
import { binary, type OperatorTable } from "./table.js";

export const ELEMENT_OR_RECORD = either(element("subject"), record("subject"));

/** In a typed graph a declared property exists even while it is null. */
export function hasProperty(subject: ElementValue | RecordValue, name: string, graph: GraphDefinition): boolean {
  if (!isElement(subject)) return subject.has(name);
  if (SYSTEM_PROPERTIES[subject.kind].includes(name)) return true;
  if (graph.open) return (subject.record?.properties.get(name) ?? null) !== null;
  return findProperty(schemaOfUuid(graph, subject.kind, subject.uuid), name) !== undefined;
}

function isEnd(owner: string, end: "from" | "to"): Implementation {
  return {
    reads: NO_PROPERTIES,
    evaluate: checked(owner, [node("node"), edge("edge")], ([{ uuid }, { record }]) => record?.[end] === uuid),
  };
}

function endOf(subject: EdgeValue, end: "from" | "to"): NodeValue | null {
  return subject.record ? new NodeValue(subject.record[end]) : null;
}

function requireElement(value: Value, kind: Value): true {
  if (value === null || (isElement(value) && value.kind === kind)) return true;
  const wanted = kind === "node" ? "a node" : "an edge";
  throw new HopgateError("TYPE_ERROR", `A pattern needs ${wanted} here, but has ${describeValue(value)}.`);
}

/** A value that was sought in another form than it is stored in would never be found, and so be inserted every time. */
function mergeKey(given: RecordValue, kind: ElementKind, label: string, graph: GraphDefinition): RecordValue {
  const schema = findSchema(graph, kind, label);
  const fitted = new Map<string, Value>();
  for (const [name, value] of given) {
    if (value === null) {
      const message = `MERGE cannot look for a null, which "${name}" is. Set it with ON INSERT SET instead.`;
      throw new HopgateError("INVALID_VALUE", message, undefined, { details: { property: name } });
    }
    const type = name === "_id" ? ({ kind: "string" } as const) : schema && findProperty(schema, name)?.type;
    fitted.set(name, type ? fitToProperty(value, type, name) : value);
  }
  return fitted;
}

export const ELEMENT_OPERATORS = {
  mergeKey: {
    evaluate: ([given = null, kind, label], { graph }) => {
      if (isRecord(given)) return mergeKey(given, kind as ElementKind, label as string, graph);
      throw new HopgateError("TYPE_ERROR", `MERGE needs a record of properties, but has ${describeValue(given)}.`);
    },
  },
  requireElement: binary(requireElement),
  schemaName: {
    reads: NO_PROPERTIES,
    evaluate: checked("@", [element("element")], ([subject], { graph }) => schemaNameOf(subject, graph)),
  },
  hasProperty: {
    reads: "all",
    evaluate: checked("PROPERTY_EXISTS", [ELEMENT_OR_RECORD, text("name")], ([subject, name], { graph }) =>
      hasProperty(subject, name, graph),
    ),
  },
  isSource: isEnd("IS SOURCE OF", "from"),
  isDestination: isEnd("IS DESTINATION OF", "to"),
  isDirected: { evaluate: checked("IS DIRECTED", [edge("edge")], () => true) },
  source: { reads: NO_PROPERTIES, evaluate: checked("source", [edge("edge")], ([subject]) => endOf(subject, "from")) },
  destination: {
    reads: NO_PROPERTIES,
    evaluate: checked("destination", [edge("edge")], ([subject]) => endOf(subject, "to")),
  },
} satisfies OperatorTable;
