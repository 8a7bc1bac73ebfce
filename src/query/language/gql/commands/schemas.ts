import type {
  Command,
  ConstraintChoice,
  PropertyEdit,
  SchemaChoice,
  SchemaRule,
} from "../../../../model/algebra/command.js";
import * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { errorAt, present, type Syntax, sourceText, unhandled } from "../../source.js";
import { nameOf, namesOf, optionalName } from "../identifiers.js";
import {
  constraintTypeOf,
  elementOf,
  endsOf,
  enumerationOf,
  isEdgeKey,
  keyPropertiesOf,
  optionalElement,
  propertiesOf,
  propertyTypeOf,
  renamingOf,
  requirementOf,
  schemaOf,
} from "./definitions.js";

export function schemaCommandOf(syntax: Gql.SchemaCommandContext): Command {
  if (syntax instanceof Gql.ShowLabelsContext) {
    return { kind: "showLabels", element: optionalElement(syntax.elementKind()) };
  }
  if (syntax instanceof Gql.ShowConstraintsContext) {
    return { kind: "showConstraints", element: optionalElement(syntax.elementKind()) };
  }
  if (syntax instanceof Gql.ShowPropertiesContext) {
    const schema = optionalName(syntax.schemaChoice()?.name());
    return { kind: "showProperties", element: optionalElement(syntax.elementKind()), schema };
  }
  if (syntax instanceof Gql.ShowSchemasContext) {
    return { kind: "showSchemas", element: optionalElement(syntax.elementKind()), schema: optionalName(syntax.name()) };
  }
  if (syntax instanceof Gql.EditLabelContext) {
    const kind = syntax.CREATE() ? "createLabel" : "dropLabel";
    return { kind, element: elementOf(syntax.elementKind()), name: nameOf(syntax.name()) };
  }
  if (syntax instanceof Gql.CreateSchemasContext) {
    const schemas = syntax.namedType().map((type) => schemaOf(type, elementOf(syntax.elementKind())));
    return { kind: "createSchemas", graph: optionalName(syntax.graphName().name()), schemas };
  }
  if (syntax instanceof Gql.DropSchemasContext) {
    const graph = optionalName(syntax.graphName().name());
    return { kind: "dropSchemas", graph, element: elementOf(syntax.elementKind()), names: namesOf(syntax.names()) };
  }
  if (syntax instanceof Gql.EditSchemaContext) {
    const choice = { element: elementOf(syntax.elementKind()), schema: optionalName(syntax.schemaChoice().name()) };
    return editOf(choice, syntax.schemaEdit());
  }
  return unhandled(syntax);
}

function editOf(choice: SchemaChoice, syntax: Gql.SchemaEditContext): Command {
  if (syntax instanceof Gql.AlterSchemaContext) {
    return { kind: "alterSchema", ...oneSchema(choice, syntax), ...renamingOf(syntax.renaming()) };
  }
  if (syntax instanceof Gql.AlterPropertyContext) {
    return { kind: "alterProperty", ...choice, property: nameOf(syntax.name()), ...renamingOf(syntax.renaming()) };
  }
  if (syntax instanceof Gql.EditPropertyContext) {
    return {
      kind: "editProperty",
      ...choice,
      property: nameOf(syntax.name()),
      edit: propertyEditOf(syntax.propertyEdit()),
    };
  }
  if (syntax instanceof Gql.AddRequirementContext) return addRequirementOf(choice, syntax);
  if (syntax instanceof Gql.CreatePropertiesContext) {
    return { kind: "createProperties", ...choice, properties: propertiesOf(syntax.propertyTypes()) };
  }
  if (syntax instanceof Gql.DropPropertiesContext) {
    return { kind: "dropProperties", ...choice, names: namesOf(syntax.names()) };
  }
  if (syntax instanceof Gql.EditEndsContext) return editEndsOf(choice, syntax);
  if (syntax instanceof Gql.CreateConstraintContext) return createConstraintOf(choice, syntax);
  if (syntax instanceof Gql.DropConstraintContext) {
    return { kind: "dropConstraint", constraint: droppedOf(choice, syntax), ifExists: syntax.ifExists() !== null };
  }
  if (syntax instanceof Gql.DropEdgeKeyContext) {
    checkAllEdges(choice, syntax);
    return { kind: "dropConstraint", constraint: { type: "edgeKey" }, ifExists: syntax.ifExists() !== null };
  }
  return unhandled(syntax);
}

function propertyEditOf(syntax: Gql.PropertyEditContext): PropertyEdit {
  const [type, expression] = [syntax.valueType(), syntax.expression()];
  if (type) return { part: "type", type: propertyTypeOf(type) };
  if (syntax.DEFAULT()) return { part: "default", text: expression ? sourceText(expression) : undefined };
  return { part: "enum", values: syntax.enumeration()?.STRING().map(unquote) };
}

function addRequirementOf(choice: SchemaChoice, syntax: Gql.AddRequirementContext): Command {
  const enumeration = syntax.enumeration();
  const requirement = enumeration
    ? enumerationOf(enumeration, nameOf(present(syntax._property)))
    : requirementOf(present(syntax.requirement()));
  return {
    kind: "createConstraint",
    name: optionalName(syntax.name().find((name) => name !== syntax._property)),
    rule: { ...requirement, ...oneSchema(choice, syntax) },
    ifNotExists: syntax.ifNotExists() !== null,
  };
}

function editEndsOf(choice: SchemaChoice, syntax: Gql.EditEndsContext): Command {
  const { element, schema } = oneSchema(choice, syntax);
  if (element === "node") throw errorAt("INVALID_STATEMENT", "Only an edge schema has ends.", syntax);
  const ends = syntax.typePattern().flatMap((pattern) => {
    const pairs = pattern._edge?.getText() === "" ? endsOf(pattern) : [];
    if (pairs.length > 0) return pairs;
    throw errorAt("SYNTAX_ERROR", "Expected a pair of ends, such as (Task)-[]->(User).", pattern);
  });
  return { kind: syntax.ADD() ? "addEnds" : "dropEnds", schema, ends };
}

function createConstraintOf(choice: SchemaChoice, syntax: Gql.CreateConstraintContext): Command {
  const type = syntax.constraintType();
  const properties = keyPropertiesOf(syntax.keyProperties());
  const common = { name: optionalName(syntax.name()), ifNotExists: syntax.ifNotExists() !== null };
  if (isEdgeKey(type)) {
    checkAllEdges(choice, syntax);
    return { kind: "createConstraint", rule: { type: "edgeKey", properties }, ...common };
  }
  if (properties.some((property) => property.type)) {
    throw errorAt("SYNTAX_ERROR", "Only an EDGE KEY gives the types of its properties.", syntax.keyProperties());
  }
  const names = properties.map((property) => property.name);
  return { kind: "createConstraint", rule: ruleOf(choice, type, names), ...common };
}

function droppedOf(choice: SchemaChoice, syntax: Gql.DropConstraintContext): ConstraintChoice {
  const type = syntax.constraintType();
  if (!type) return { type: "named", name: nameOf(present(syntax.name())) };
  if (!isEdgeKey(type)) return ruleOf(choice, type, namesOf(present(syntax.names())));
  checkAllEdges(choice, syntax);
  return { type: "edgeKey" };
}

function ruleOf(choice: SchemaChoice, type: Gql.ConstraintTypeContext, properties: readonly string[]): SchemaRule {
  if (type.KEY() && choice.element === "edge") throw errorAt("INVALID_STATEMENT", "NODE KEY is for nodes.", type);
  return { type: constraintTypeOf(type), ...oneSchema(choice, type), properties };
}

function oneSchema({ element, schema }: SchemaChoice, syntax: Syntax): Required<SchemaChoice> {
  if (schema === undefined) throw errorAt("INVALID_STATEMENT", "This needs the name of one schema, not *.", syntax);
  return { element, schema };
}

function checkAllEdges({ element, schema }: SchemaChoice, syntax: Syntax): void {
  if (element === "edge" && schema === undefined) return;
  throw errorAt("INVALID_STATEMENT", "An EDGE KEY covers every edge schema: write ALTER EDGE *.", syntax);
}
