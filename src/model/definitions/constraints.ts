import type { ConstraintChoice, Requirement, SchemaRule } from "../algebra/command.js";
import type { ConstraintDefinition, GraphDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { EDGE_ENDS } from "../catalog/ends.js";
import { propertyNamed, propertyWithId, schemaNamed, schemaWithId } from "../catalog/lookup.js";
import { HopgateError, required } from "../errors/error.js";
import { isStorableText } from "../values/text.js";
import { typeName } from "../values/type-name.js";
import { requireTyped } from "./edit.js";
import { alreadyExists, checkFormulaText, checkName } from "./naming.js";

const NAME_PREFIXES = {
  notNull: "not_null",
  unique: "unique",
  key: "key",
  check: "check",
  enum: "enum",
  cascade: "cascade",
} as const;
/** Leaves room for a number within the longest name that is allowed. */
const MAX_STEM_LENGTH = 56;

type Meaning = Omit<ConstraintDefinition, "id" | "name">;

export function edgeKeyOf(graph: GraphDefinition): ConstraintDefinition | undefined {
  return graph.constraints.find(({ kind, type }) => kind === "edge" && type === "key");
}

export function findConstraint(graph: GraphDefinition, choice: ConstraintChoice): ConstraintDefinition | undefined {
  if (choice.type === "named") return graph.constraints.find(({ name }) => name === choice.name);
  if (choice.type === "edgeKey") return edgeKeyOf(graph);

  // The properties belong to one schema, and their order does not change what the constraint says.
  const meaningOf = ({ kind, type, sides, condition, targets: [target] }: Meaning): string =>
    JSON.stringify([kind, type, sides, condition, target?.schemaId, target?.propertyIds.toSorted()]);
  const wanted = meaningOf(definitionOf(graph, choice));
  return graph.constraints.find((constraint) => meaningOf(constraint) === wanted);
}

/** A constraint on one schema. It is not checked against the elements. */
export function addSchemaConstraint(graph: GraphDefinition, rule: SchemaRule, name?: string): GraphDefinition {
  if (rule.element === "edge" && rule.type === "key") {
    throw new HopgateError("INVALID_STATEMENT", "A key on edges spans every edge schema. Declare it as an EDGE KEY.");
  }
  const twin = findConstraint(graph, rule);
  if (twin) throw new HopgateError("ALREADY_EXISTS", `The constraint "${twin.name}" already says the same.`);
  const definition = definitionOf(graph, rule);
  const namesSchema = definition.sides || rule.type === "check" || rule.type === "enum";
  const words = [...(namesSchema ? [rule.schema] : []), ...rule.properties.map((each) => each.replace(/^_/, ""))];
  return addConstraint(graph, {
    name: name ?? unusedName(graph, [NAME_PREFIXES[rule.type], ...words]),
    ...definition,
  });
}

export function addRequirements(
  graph: GraphDefinition,
  { kind: element, name: schema }: Pick<SchemaDefinition, "kind" | "name">,
  requirements: readonly Requirement[] = [],
): GraphDefinition {
  return requirements.reduce((edited, each) => addSchemaConstraint(edited, { ...each, element, schema }), graph);
}

export function addConstraint(graph: GraphDefinition, constraint: Omit<ConstraintDefinition, "id">): GraphDefinition {
  const { name, targets } = constraint;
  checkName("constraint", name);
  if (findConstraint(graph, { type: "named", name })) throw alreadyExists("constraint", name);
  if (targets.some(({ propertyIds }) => new Set(propertyIds).size < propertyIds.length)) {
    throw new HopgateError("INVALID_STATEMENT", `The constraint "${name}" lists a property twice.`);
  }
  const constraints = [...graph.constraints, { ...constraint, id: graph.nextId }];
  return { ...graph, constraints, nextId: graph.nextId + 1 };
}

export function removeConstraint(graph: GraphDefinition, constraint: ConstraintDefinition): GraphDefinition {
  return { ...graph, constraints: graph.constraints.filter(({ id }) => id !== constraint.id) };
}

export function constraintsOn(graph: GraphDefinition, propertyId: number): ConstraintDefinition[] {
  return graph.constraints.filter(({ targets }) => targets.some(({ propertyIds }) => propertyIds.includes(propertyId)));
}

/** The words joined into a valid name that no constraint of the graph has. */
export function unusedName(graph: GraphDefinition, words: readonly string[]): string {
  const stem = words.join("_").replace(/\W/g, "_").slice(0, MAX_STEM_LENGTH);
  let name = stem;
  for (let number = 2; findConstraint(graph, { type: "named", name }); number++) name = `${stem}_${number}`;
  return name;
}

function definitionOf(graph: GraphDefinition, { type, element: kind, ...rule }: SchemaRule): Meaning {
  requireTyped(graph, "constraints");
  const schema = schemaNamed(graph, kind, rule.schema);
  const sides = kind === "edge" ? EDGE_ENDS.filter((end) => rule.properties.includes(`_${end}`)) : [];
  const names = rule.properties.filter((name) => sides.every((end) => name !== `_${end}`));
  const targets = [{ schemaId: schema.id, propertyIds: names.map((name) => propertyNamed(schema, name).id) }];
  if (type === "check")
    return { kind, type, ...(sides.length > 0 && { sides }), condition: conditionOf(rule), targets };
  if (type === "enum") return { kind, type, values: valuesOf(schema, rule), targets };
  if (type === "cascade") {
    if (sides.length === 1 && rule.properties.length === 1) return { kind, type, sides, targets };
    throw new HopgateError("INVALID_STATEMENT", "A delete cascades along an edge schema, to its _from or to its _to.");
  }
  if (sides.length === 0) return { kind, type, targets };
  if (type !== "unique") {
    throw new HopgateError("INVALID_STATEMENT", "An edge always has both ends, so only UNIQUE can name _from or _to.");
  }
  if (sides.length + names.length < rule.properties.length) {
    throw new HopgateError("INVALID_STATEMENT", "The constraint lists an end twice.");
  }
  return { kind, type: "uniqueEnds", sides, targets };
}

function conditionOf({ condition }: Pick<SchemaRule, "condition">): string {
  return checkFormulaText(required(condition, "condition of a check"));
}

function valuesOf(
  schema: SchemaDefinition,
  { properties: [name = ""], values = [] }: Pick<SchemaRule, "properties" | "values">,
): readonly string[] {
  const { type } = propertyNamed(schema, name);
  const { kind } = "element" in type ? type.element : type;
  if (kind !== "string" && kind !== "text") {
    const message = `An ENUM lists texts, and ${schema.name}.${name} is ${typeName(type, "GQL")}. Use a CHECK with IN.`;
    throw new HopgateError("TYPE_ERROR", message);
  }
  if (values.length > 0 && new Set(values).size === values.length && values.every(isStorableText)) return values;
  throw new HopgateError(
    "INVALID_VALUE",
    `The ENUM of ${schema.name}.${name} must list distinct texts that can be stored.`,
  );
}

/** What a constraint is on, as a statement lists it: the ends, and then the properties. */
export function constrainedNames(
  graph: GraphDefinition,
  { kind, sides = [], targets }: ConstraintDefinition,
): string[] {
  const { schemaId, propertyIds } = required(targets[0], "target of a constraint");
  const schema = schemaWithId(graph, kind, schemaId);
  return [...sides.map((end) => `_${end}`), ...propertyIds.map((id) => propertyWithId(schema, id).name)];
}

export function forbidsNull({ type }: ConstraintDefinition): boolean {
  return type === "notNull" || type === "key";
}
