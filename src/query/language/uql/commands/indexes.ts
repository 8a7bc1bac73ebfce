import type { IndexFieldSpecification } from "../../../../model/algebra/command.js";
import {
  type ExpressionContext,
  FunctionCallContext,
  MemberContext,
  type OperandsContext,
  SchemaContext,
} from "../../generated/UqlParser.js";
import { settingsOf } from "../algorithms.js";
import { countOf, expected, optionalText, schemaOf, textOf } from "../arguments.js";
import { argument, NO_ARGUMENT, ONE_ARGUMENT } from "../chain.js";
import { atomOf, itemsOf, nameOf, schemaNameOf } from "../syntax.js";
import { perElement, type Subjects, type Verbs } from "./subject.js";

type IndexType = "property" | "fulltext" | "vector";

export const INDEX_VERBS: Verbs = {
  show: { ...showing("index", "property"), ...showing("fulltext", "fulltext"), ...showing("vector_index", "vector") },
  create: { ...creating("index", "property"), ...creating("fulltext", "fulltext"), ...creatingVectorIndex() },
  drop: {
    ...dropping("index", "property"),
    ...dropping("fulltext", "fulltext"),
    ...dropping("vector_index", "vector"),
  },
};

function showing(noun: string, type: IndexType): Subjects {
  return {
    [noun]: { ...NO_ARGUMENT, build: () => ({ kind: "showIndexes", type }) },
    ...perElement(noun, (element) => ({ ...NO_ARGUMENT, build: () => ({ kind: "showIndexes", type, element }) })),
  };
}

function creating(noun: string, type: IndexType): Subjects {
  return perElement(noun, (element) => ({
    takes: [1, 2],
    build: (method) => ({
      kind: "createIndex",
      type,
      element,
      fields: fieldsOf(argument(method)),
      name: optionalText(method, 1),
    }),
  }));
}

function creatingVectorIndex(): Subjects {
  return perElement("vector_index", (element) => ({
    takes: [2, 3],
    modifiers: { on: ONE_ARGUMENT },
    build: (method, modifiers) => ({
      kind: "createIndex",
      type: "vector",
      element,
      fields: fieldsOf(argument(method)),
      name: optionalText(method, 1),
      options: settingsOf(method, 2),
      server: optionalText(modifiers.get("on")),
    }),
  }));
}

function dropping(noun: string, type: IndexType): Subjects {
  return perElement(noun, (element) => ({
    ...ONE_ARGUMENT,
    build: (method) => ({ kind: "dropIndex", type, element, name: textOf(argument(method)) }),
  }));
}

/** `@schema.property(bytes)` or `@schema(first(bytes), second)`. The bytes may be left out. */
function fieldsOf(syntax: ExpressionContext): IndexFieldSpecification[] {
  const word = syntax instanceof MemberContext ? syntax.word() : null;
  if (syntax instanceof MemberContext && word) {
    return [{ schema: schemaOf(syntax.expression()), property: nameOf(word), prefixBytes: bytesOf(syntax.operands()) }];
  }
  const atom = atomOf(syntax);
  const token = atom instanceof SchemaContext ? atom.SCHEMA() : null;
  const schema = token ? schemaNameOf(token) : undefined;
  const items = atom instanceof SchemaContext ? itemsOf(atom.operands()) : [];
  if (schema === undefined || items.length === 0) {
    throw expected("the properties to index, as in @person.age or @person(age, name(10))", syntax);
  }
  return items.map((item) => {
    const field = atomOf(item.expression());
    return field instanceof FunctionCallContext
      ? { schema, property: nameOf(field.name()), prefixBytes: bytesOf(field.operands()) }
      : { schema, property: textOf(item.expression()) };
  });
}

function bytesOf(operands: OperandsContext | null): number | undefined {
  const [bytes, extra] = itemsOf(operands);
  if (extra) throw expected("one number of bytes", extra);
  return bytes && countOf(bytes.expression());
}
