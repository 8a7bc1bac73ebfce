import { propertiesOf } from "../../elements/access.js";
import { isElement } from "../../values/element.js";
import { type Family, scalar } from "../define.js";
import { anything, record, text } from "../operand.js";
import { ELEMENT_OR_RECORD } from "../operators/element.js";

export const RECORD: Family = {
  title: "Record",
  functions: [
    scalar({
      name: "keys",
      summary: "The names of a record's fields, or of an element's custom properties.",
      operands: [ELEMENT_OR_RECORD],
      example: ["keys({w: 2, h: 3})", ["w", "h"]],
      reads: "all",
      evaluate: ([subject], { graph }) =>
        isElement(subject) ? propertiesOf(subject, graph).map(([name]) => name) : [...subject.keys()],
    }),
    scalar({
      name: "record_contains",
      summary: "Whether the record has this field.",
      operands: [record("record"), text("name")],
      example: ["record_contains({w: null}, 'w')", true],
      evaluate: ([fields, name]) => fields.has(name),
    }),
    scalar({
      name: "record_get",
      summary: "The field's value, or null.",
      operands: [record("record"), text("name")],
      example: ["record_get({w: 2}, 'w')", 2],
      evaluate: ([fields, name]) => fields.get(name) ?? null,
    }),
    scalar({
      name: "record_set",
      summary: "A copy with the field added or replaced.",
      operands: [record("record"), text("name"), anything("value")],
      example: ["record_set({w: 2}, 'h', 3)", { w: 2, h: 3 }],
      evaluate: ([fields, name, value]) => new Map(fields).set(name, value),
    }),
    scalar({
      name: "record_remove",
      summary: "A copy without the field.",
      operands: [record("record"), text("name")],
      example: ["record_remove({w: 2, h: 3}, 'w')", { h: 3 }],
      evaluate: ([fields, name]) => new Map([...fields].filter(([field]) => field !== name)),
    }),
  ],
};
