/** The parts of a graph type, as GQL spells them. */
import type {
  ConstraintDefinition,
  GraphDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../model/catalog/catalog.js";
import { endPairsOf } from "../../model/catalog/ends.js";
import { toLiteral } from "../../model/values/text.js";
import { typeName } from "../../model/values/type-name.js";
import { quoteName } from "../../query/language/quote-name.js";

/** Any keyword can be a name, but these would be read as the keyword where a definition puts them. */
const MISREAD =
  /^(types?|if|on|key|check|enum|unique|not|current_(property_)?graph|users?|roles?|local|zoned|big|small)$/i;

export function quoted(name: string): string {
  return MISREAD.test(name) ? `\`${name}\`` : quoteName(name);
}

export function commentText(description: string): string[] {
  return description ? [`COMMENT ${toLiteral(description)}`] : [];
}

/** What a constraint says, but for the properties that it is on. */
export function typeInWords({
  kind,
  type,
  condition,
  values = [],
}: Pick<ConstraintDefinition, "kind" | "type" | "condition" | "values">): string {
  return {
    notNull: "NOT NULL",
    unique: "UNIQUE",
    uniqueEnds: "UNIQUE",
    key: `${kind.toUpperCase()} KEY`,
    ends: "ENDS",
    check: `CHECK (${condition})`,
    enum: `ENUM (${values.map(toLiteral).join(", ")})`,
    cascade: "ON DELETE CASCADE",
  }[type];
}

export function nameAndType({ name, type }: PropertyDefinition): string {
  return `${quoted(name)} ${typeName(type, "GQL")}`;
}

/** The words that follow a property, in a list of them. */
export type Options = (property: PropertyDefinition) => readonly string[];

export function propertiesText({ properties }: SchemaDefinition, optionsOf: Options): string {
  const texts = properties.map((property) =>
    [
      nameAndType(property),
      ...(property.default === undefined ? [] : [`DEFAULT ${property.default}`]),
      ...optionsOf(property),
      ...(property.encryption ? [`encrypt(${toLiteral(property.encryption)})`] : []),
    ].join(" "),
  );
  return texts.length > 0 ? `{${texts.join(", ")}}` : "";
}

/** A schema's name and pattern, and then `options`. An edge schema has one for each pair of its ends. */
export function schemaTexts(
  graph: GraphDefinition,
  schema: SchemaDefinition,
  optionsOf: Options,
  options: readonly string[],
): string[] {
  const [name, list] = [quoted(schema.name), propertiesText(schema, optionsOf)];
  if (schema.kind === "node") return [[name, `(${list})`, ...options].join(" ")];
  const end = (node?: SchemaDefinition): string => (node ? quoted(node.name) : "");
  const [first = {}, ...others] = endPairsOf(graph, schema);
  return [
    [name, `(${end(first.from)})-[${list}]->(${end(first.to)})`, ...options].join(" "),
    ...others.map(({ from, to }) => `${name} (${end(from)})-[]->(${end(to)})`),
  ];
}
