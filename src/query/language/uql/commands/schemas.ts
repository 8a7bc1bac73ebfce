import type { Command } from "../../../../model/algebra/command.js";
import type { ElementKind } from "../../../../model/values/element.js";
import type { PropertyType } from "../../../../model/values/type.js";
import { parseType, toPropertyType } from "../../../../model/values/type-name.js";
import type { ExpressionContext } from "../../generated/UqlParser.js";
import { positionOf, sourceText } from "../../source.js";
import { optionalText, propertyNameOf, schemaChoiceOf, schemaOf, stringIn, textOf } from "../arguments.js";
import {
  argument,
  type Method,
  type Methods,
  NO_ARGUMENT,
  ONE_ARGUMENT,
  OPTIONAL_ARGUMENT,
  optionalArgument,
} from "../chain.js";
import { perElement, renamingOf, type Subject, type Subjects, type Verbs } from "./subject.js";

const DEFAULT_CIPHER = "AES128";

export const SCHEMA_VERBS: Verbs = {
  show: { ...showing("schema", "showSchemas"), ...showing("property", "showProperties") },
  create: {
    ...perElement("schema", (element) => ({
      takes: [1, 2],
      build: (method) => ({
        kind: "createSchemas",
        schemas: [{ element, name: textOf(argument(method)), description: optionalText(method, 1), properties: [] }],
      }),
    })),
    ...perElement("property", (element) => ({
      takes: [2, 4],
      modifiers: { encrypt: OPTIONAL_ARGUMENT },
      build: (method, modifiers) => createProperty(element, method, modifiers),
    })),
  },
  alter: {
    ...perElement("schema", (element) => ({
      ...ONE_ARGUMENT,
      modifiers: { set: ONE_ARGUMENT },
      build: (method, modifiers) => ({
        kind: "alterSchema",
        element,
        schema: schemaOf(argument(method)),
        ...renamingOf(modifiers.require("set")),
      }),
    })),
    ...perElement("property", (element) => ({
      ...ONE_ARGUMENT,
      modifiers: { set: ONE_ARGUMENT },
      build: (method, modifiers) => ({
        kind: "alterProperty",
        element,
        ...propertyNameOf(argument(method)),
        ...renamingOf(modifiers.require("set")),
      }),
    })),
  },
  drop: {
    ...perElement("schema", (element) => ({
      ...ONE_ARGUMENT,
      build: (method) => ({ kind: "dropSchemas", element, names: [schemaOf(argument(method))] }),
    })),
    ...perElement("property", (element) => ({
      ...ONE_ARGUMENT,
      build: (method) => {
        const { schema, property } = propertyNameOf(argument(method));
        return { kind: "dropProperties", element, schema, names: [property] };
      },
    })),
  },
  LTE: loading(true),
  UFE: loading(false),
};

function showing(noun: string, kind: "showSchemas" | "showProperties"): Subjects {
  const ofElement = (element: ElementKind): Subject => ({
    ...OPTIONAL_ARGUMENT,
    build: (method) => {
      const schema = optionalArgument(method);
      return { kind, element, schema: schema && schemaChoiceOf(schema) };
    },
  });
  return { [noun]: { ...NO_ARGUMENT, build: () => ({ kind }) }, ...perElement(noun, ofElement) };
}

function loading(loaded: boolean): Subjects {
  return perElement("property", (element) => ({
    ...ONE_ARGUMENT,
    build: (method) => ({ kind: "loadProperty", element, ...propertyNameOf(argument(method)), loaded }),
  }));
}

function createProperty(element: ElementKind, method: Method, modifiers: Methods<string>): Command {
  const type = optionalArgument(method, 2);
  const encrypt = modifiers.get("encrypt");
  const property = {
    name: textOf(argument(method, 1)),
    type: type ? propertyTypeOf(type) : ({ kind: "string" } as const),
    description: optionalText(method, 3),
    encryption: encrypt && (optionalText(encrypt) ?? DEFAULT_CIPHER),
  };
  return { kind: "createProperties", element, schema: schemaChoiceOf(argument(method)), properties: [property] };
}

/** A type, with or without quotes. */
export function propertyTypeOf(syntax: ExpressionContext): PropertyType {
  const at = positionOf(syntax);
  return toPropertyType(parseType(stringIn(syntax) ?? sourceText(syntax), at), at);
}
