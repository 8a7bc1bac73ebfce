import type {
  GraphTypeSpecification,
  IfTaken,
  KeyProperty,
  PropertySpecification,
  Renaming,
  Requirement,
  SchemaSpecification,
} from "../../../../model/algebra/command.js";
import type { EndPair, PropertyConstraintType } from "../../../../model/catalog/catalog.js";
import { mapEnds } from "../../../../model/catalog/ends.js";
import type { ElementKind } from "../../../../model/values/element.js";
import type { PropertyType } from "../../../../model/values/type.js";
import { toPropertyType } from "../../../../model/values/type-name.js";
import * as Gql from "../../generated/GqlParser.js";
import { unquote } from "../../literals.js";
import { errorAt, positionOf, present, sourceText, unsupported } from "../../source.js";
import { propertiesIn } from "../formulas.js";
import { nameOf, optionalName, valueTypeOf } from "../identifiers.js";

export function elementOf(syntax: Gql.ElementKindContext): ElementKind {
  return syntax.NODE() ? "node" : "edge";
}

export function optionalElement(syntax: Gql.ElementKindContext | null): ElementKind | undefined {
  return syntax ? elementOf(syntax) : undefined;
}

export function commentOf(syntax: Gql.CommentContext | null | undefined): string | undefined {
  return syntax ? unquote(syntax.STRING()) : undefined;
}

export function ifTakenOf(syntax: {
  orReplace(): Gql.OrReplaceContext | null;
  ifNotExists(): Gql.IfNotExistsContext | null;
}): IfTaken {
  const ifNotExists = syntax.ifNotExists();
  if (!ifNotExists) return syntax.orReplace() ? "replace" : "refuse";
  if (!syntax.orReplace()) return "keep";
  throw errorAt("INVALID_STATEMENT", "OR REPLACE and IF NOT EXISTS cannot be used together.", ifNotExists);
}

export function renamingOf(syntax: Gql.RenamingContext): Renaming {
  return { newName: optionalName(syntax.name()), description: commentOf(syntax.comment()) };
}

export function graphTypeOf(syntax: Gql.GraphTypeContext): GraphTypeSpecification {
  const types = syntax.elementType();
  const schemas = types.map((type) => schemaOf(type, optionalElement(type.elementKind())));
  // In `(p:Person), (p)-[:Knows]->(p)`, p stands for Person.
  const aliases = new Map<string, string>();
  for (const [position, { element, name }] of schemas.entries()) {
    const alias = optionalName(types[position]?.typePattern()?._source?._alias);
    if (element === "node" && alias !== undefined) aliases.set(alias, name);
  }
  const resolved = schemas.map(({ ends, ...schema }) => ({
    ...schema,
    ends: ends?.map((pair) => mapEnds(pair, (name) => aliases.get(name) ?? name)),
  }));
  const key = syntax.keyProperties();
  return { schemas: resolved, edgeKey: key ? keyPropertiesOf(key) : undefined };
}

/** A schema is named before its pattern, as in `NODE City ({…})`, inside it, as in `(:City {…})`, or has none. */
export function schemaOf(
  syntax: Gql.ElementTypeContext | Gql.NamedTypeContext,
  declared: ElementKind | undefined,
): SchemaSpecification {
  const description = commentOf(syntax.comment());
  const requirements = syntax.requirement().map(requirementOf);
  const pattern = syntax.typePattern();
  if (!pattern)
    return {
      ...phraseOf(present(syntax.getRuleContext(0, Gql.TypePhraseContext)), present(declared)),
      description,
      requirements,
    };
  const element = pattern._edge ? "edge" : "node";
  if (declared && declared !== element) {
    const shape = declared === "edge" ? "()-[{…}]->()" : "({…})";
    throw errorAt("SYNTAX_ERROR", `The pattern of this ${declared} schema must have the form ${shape}.`, pattern);
  }
  const filler = present(pattern._edge ?? pattern._source);
  const name = optionalName(syntax.name() ?? filler._labels[0] ?? filler._alias);
  if (name === undefined) throw errorAt("SYNTAX_ERROR", "A schema needs a name.", syntax);
  if (filler._others.length > 0 || filler._labels.some((label) => nameOf(label) !== name)) {
    throw unsupported("A schema with a label other than its name", filler);
  }
  const ends = pattern._edge ? endsOf(pattern) : undefined;
  return { element, name, description, properties: propertiesOf(filler.propertyTypes()), ends, requirements };
}

/** `(A | B)-[]->(C)` is two pairs, and `()-[]->()` none. */
export function endsOf(pattern: Gql.TypePatternContext): EndPair<string>[] {
  const [left, right] = [endNames(present(pattern._source)), endNames(present(pattern._target))];
  const pointsLeft = pattern.LESS() !== null;
  if (String(left) !== String(right) && pointsLeft === (pattern.ARROW() !== null)) {
    throw errorAt("INVALID_STATEMENT", "An edge schema that names its ends needs one direction.", pattern);
  }
  const [sources, targets] = pointsLeft ? [right, left] : [left, right];
  const pairs = sources.flatMap((from) => targets.map((to) => ({ from, to })));
  return pairs.filter(({ from, to }) => from !== undefined || to !== undefined);
}

function endNames(end: Gql.TypeFillerContext): (string | undefined)[] {
  if (end.propertyTypes() || end._labels.length > 1) {
    throw unsupported("An end that is more than the names of schemas", end);
  }
  const first = optionalName(end._labels[0] ?? end._alias);
  if (first === undefined && end._others.length > 0) throw errorAt("SYNTAX_ERROR", "Expected a name before |.", end);
  return [first, ...end._others.map(nameOf)];
}

/** `NODE City {…}` or `EDGE Road {…} CONNECTING (City TO City)`. */
function phraseOf(syntax: Gql.TypePhraseContext, element: ElementKind): SchemaSpecification {
  const ends = syntax.endPair().map((pair) => ({ from: optionalName(pair.name(0)), to: optionalName(pair.name(1)) }));
  if (element === "node" && ends.length > 0) throw errorAt("SYNTAX_ERROR", "Only an edge connects nodes.", syntax);
  return { element, name: nameOf(syntax.name()), properties: propertiesOf(syntax.propertyTypes()), ends };
}

export function propertiesOf(syntax: Gql.PropertyTypesContext | null): PropertySpecification[] {
  return (syntax?.propertyType() ?? []).map((property) => {
    const options = property.propertyOption();
    const cipher = options.find((option) => option.ENCRYPT())?.STRING();
    const constraints = options.flatMap((option) => option.constraintType() ?? []);
    const edgeKey = constraints.find(isEdgeKey);
    if (edgeKey) throw errorAt("SYNTAX_ERROR", "EDGE KEY goes after the closing brace of the graph type.", edgeKey);
    const [name, type] = [nameOf(property.name()), property.typeAnnotation()?.valueType()];
    const [initial, second] = options.flatMap((option) => option.expression() ?? []);
    if (second) throw errorAt("SYNTAX_ERROR", "A property has one DEFAULT at most.", second);
    const enumerations = [property, ...options].flatMap((part) => part.enumeration() ?? []);
    const checks = options.flatMap((option) => option.checkCondition() ?? []);
    return {
      name,
      type: type ? propertyTypeOf(type) : { kind: "string" },
      default: initial && sourceText(initial),
      requirements: [...enumerations.map((each) => enumerationOf(each, name)), ...checks.map(checkOf)],
      description: commentOf(options.find((option) => option.comment())?.comment()),
      encryption: cipher ? unquote(cipher) : undefined,
      constraints: constraints.map(constraintTypeOf),
    };
  });
}

export function requirementOf(syntax: Gql.RequirementContext): Requirement {
  const check = syntax.checkCondition();
  return check ? checkOf(check) : { type: "cascade", properties: [nameOf(present(syntax.name()))] };
}

function checkOf(syntax: Gql.CheckConditionContext): Requirement {
  return { type: "check", condition: sourceText(syntax.expression()), properties: propertiesIn(syntax.expression()) };
}

export function enumerationOf(syntax: Gql.EnumerationContext, property: string): Requirement {
  return { type: "enum", values: syntax.STRING().map(unquote), properties: [property] };
}

export function isEdgeKey(syntax: Gql.ConstraintTypeContext): boolean {
  return optionalElement(syntax.elementKind()) === "edge";
}

export function constraintTypeOf(syntax: Gql.ConstraintTypeContext): PropertyConstraintType {
  if (syntax.KEY()) return "key";
  return syntax.UNIQUE() ? "unique" : "notNull";
}

export function keyPropertiesOf(syntax: Gql.KeyPropertiesContext): KeyProperty[] {
  return syntax.keyProperty().map((property) => {
    const type = property.valueType();
    return { name: nameOf(property.name()), type: type ? propertyTypeOf(type) : undefined };
  });
}

export function propertyTypeOf(syntax: Gql.ValueTypeContext): PropertyType {
  return toPropertyType(valueTypeOf(syntax), positionOf(syntax));
}
