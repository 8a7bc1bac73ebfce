import type { Command, KeyProperty } from "../../../../model/algebra/command.js";
import { unknownName } from "../../../../model/errors/unknown-name.js";
import type { CreateConstraintContext, DropConstraintContext } from "../../generated/UqlParser.js";
import { errorAt, positionOf } from "../../source.js";
import { NO_ARGUMENT } from "../chain.js";
import { nameOf, nameOrString } from "../syntax.js";
import { propertyTypeOf } from "./schemas.js";
import { knownFields, perElement, type Verbs } from "./subject.js";

export const CONSTRAINT_VERBS: Verbs = {
  show: {
    constraint: { ...NO_ARGUMENT, build: () => ({ kind: "showConstraints" }) },
    ...perElement("constraint", (element) => ({ ...NO_ARGUMENT, build: () => ({ kind: "showConstraints", element }) })),
  },
};

export function createConstraint(syntax: CreateConstraintContext): Command {
  const common = {
    kind: "createConstraint",
    name: nameOf(syntax.name()),
    ifNotExists: syntax.ifNotExists().length > 0,
    at: positionOf(syntax),
  } as const;
  const pattern = syntax.constrained();
  const element = pattern.LEFT_BRACKET() ? "edge" : "node";
  const schema = pattern.word();
  const properties = propertiesOf(syntax);
  if (syntax.EDGE() || (syntax.KEY() && element === "edge" && !schema)) {
    if (element === "node" || schema) {
      throw errorAt("INVALID_STATEMENT", "An edge key holds for every edge: write FOR ()-[e]-().", pattern);
    }
    return { ...common, rule: { type: "edgeKey", properties: typed(properties, syntax) } };
  }
  if (!schema) throw errorAt("INVALID_STATEMENT", "This constraint needs a schema, as in (n:person).", pattern);
  const options = syntax.record();
  if (options) throw errorAt("INVALID_STATEMENT", "Only an edge key has options.", options);
  const type = syntax.NULL() ? "notNull" : syntax.UNIQUE() ? "unique" : "key";
  return { ...common, rule: { type, element, schema: nameOf(schema), properties } };
}

function propertiesOf(syntax: CreateConstraintContext): string[] {
  const declared = nameOf(syntax.constrained().name());
  return syntax.constrainedProperty().map((property) => {
    const owner = nameOf(property.name());
    if (owner !== declared) throw unknownName("alias", owner, [declared], positionOf(property));
    return nameOf(property.word());
  });
}

/** `OPTIONS {type: {property: "type"}}`. */
function typed(properties: readonly string[], syntax: CreateConstraintContext): KeyProperty[] {
  const options = syntax.record()?.field() ?? [];
  for (const option of options) {
    const name = nameOrString(option.word(), option.STRING());
    if (name !== "type") throw unknownName("option", name, ["type"], positionOf(option));
  }
  const types = options[0] && knownFields(options[0].expression(), properties);
  return properties.map((name) => {
    const type = types && Object.hasOwn(types, name) ? types[name] : undefined;
    return { name, type: type && propertyTypeOf(type) };
  });
}

export function dropConstraint(syntax: DropConstraintContext): Command {
  return {
    kind: "dropConstraint",
    constraint: { type: "named", name: nameOf(syntax.name()) },
    ifExists: syntax.EXISTS().length > 0,
    at: positionOf(syntax),
  };
}
