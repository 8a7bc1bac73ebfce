import { labelsOf, propertiesOf, schemaNameOf } from "../../elements/access.js";
import { groupKey } from "../../values/compare.js";
import { isElement, NO_PROPERTIES } from "../../values/element.js";
import { Uuid, type Value } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { element, text } from "../operand.js";
import { ELEMENT_OR_RECORD, hasProperty } from "../operators/element.js";
import { EXAMPLE_MATCH } from "./path.js";

function countDistinct(values: readonly Value[]): number {
  return new Set(values.map(groupKey)).size;
}

export const ELEMENT: Family = {
  title: "Element and label",
  given: EXAMPLE_MATCH,
  functions: [
    scalar({
      name: "element_id",
      summary: "The element's `_uuid`.",
      operands: [element("element")],
      example: ["element_id(a) = a._uuid", true],
      evaluate: ([{ uuid }]) => new Uuid(uuid),
    }),
    scalar({
      name: "labels",
      summary: "In a typed graph, the name of the element's schema. In an open graph, the list of its labels.",
      operands: [element("element")],
      example: ["labels(e)", "Ferry"],
      reads: NO_PROPERTIES,
      evaluate: ([subject], { graph }) => (graph.open ? labelsOf(subject, graph) : schemaNameOf(subject, graph)),
    }),
    scalar({
      name: "label_contains",
      summary: "Whether the element has this label.",
      operands: [element("element"), text("label")],
      example: ["label_contains(a, 'Port')", true],
      reads: NO_PROPERTIES,
      evaluate: ([subject, label], { graph }) => labelsOf(subject, graph).includes(label),
    }),
    scalar({
      name: "label_has_any",
      summary: "Whether the element has a label at all.",
      operands: [element("element")],
      example: ["label_has_any(a)", true],
      reads: NO_PROPERTIES,
      evaluate: ([subject], { graph }) => labelsOf(subject, graph).length > 0,
    }),
    scalar({
      name: "properties",
      summary: "The element's custom properties, as a record.",
      operands: [ELEMENT_OR_RECORD],
      example: ["properties(e)", { minutes: 90 }],
      reads: "all",
      evaluate: ([subject], { graph }) => (isElement(subject) ? new Map(propertiesOf(subject, graph)) : subject),
    }),
    scalar({
      name: "property_exists",
      summary: "Whether it has this property. In a typed graph a declared property exists even while it is null.",
      operands: [ELEMENT_OR_RECORD, text("name")],
      example: ["property_exists(e, 'minutes')", true],
      reads: "all",
      evaluate: ([subject, name], { graph }) => hasProperty(subject, name, graph),
    }),
    scalar({
      name: "same",
      summary: "Whether all are one element.",
      operands: [element("first"), element("other")],
      variadic: true,
      example: ["same(a, b)", false],
      evaluate: (elements) => countDistinct(elements) === 1,
    }),
    scalar({
      name: "all_different",
      summary: "Whether no two are one element.",
      operands: [element("first"), element("other")],
      variadic: true,
      example: ["all_different(a, e, b)", true],
      evaluate: (elements) => countDistinct(elements) === elements.length,
    }),
  ],
};
