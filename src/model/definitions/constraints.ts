import type { ConstraintChoice, SchemaRule } from "../algebra/command.js";
import type { ConstraintDefinition, GraphDefinition } from "../catalog/catalog.js";
import { propertyNamed, schemaNamed } from "../catalog/lookup.js";
import { HopgateError } from "../errors/error.js";
import { requireTyped } from "./edit.js";
import { alreadyExists, checkName } from "./naming.js";

const NAME_PREFIXES = { notNull: "not_null", unique: "unique", key: "key" } as const;
/** Leaves room for a number within the longest name that is allowed. */
const MAX_STEM_LENGTH = 56;

export function edgeKeyOf(graph: GraphDefinition): ConstraintDefinition | undefined {
  return graph.constraints.find(({ kind, type }) => kind === "edge" && type === "key");
}

export function findConstraint(graph: GraphDefinition, choice: ConstraintChoice): ConstraintDefinition | undefined {
  if (choice.type === "named") return graph.constraints.find(({ name }) => name === choice.name);
  if (choice.type === "edgeKey") return edgeKeyOf(graph);

  // The properties belong to one schema, and their order does not change what the constraint says.
  const wanted = String(targetOf(graph, choice).propertyIds.toSorted());
  return graph.constraints.find(
    ({ type, targets }) => type === choice.type && String(targets[0]?.propertyIds.toSorted()) === wanted,
  );
}

/** A constraint on one schema. It is not checked against the elements. */
export function addSchemaConstraint(graph: GraphDefinition, rule: SchemaRule, name?: string): GraphDefinition {
  if (rule.element === "edge" && rule.type === "key") {
    throw new HopgateError("INVALID_STATEMENT", "A key on edges spans every edge schema. Declare it as an EDGE KEY.");
  }
  const twin = findConstraint(graph, rule);
  if (twin) throw new HopgateError("ALREADY_EXISTS", `The constraint "${twin.name}" already says the same.`);
  return addConstraint(graph, {
    name: name ?? unusedName(graph, [NAME_PREFIXES[rule.type], ...rule.properties]),
    kind: rule.element,
    type: rule.type,
    targets: [targetOf(graph, rule)],
  });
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

function targetOf(graph: GraphDefinition, rule: SchemaRule): ConstraintDefinition["targets"][number] {
  requireTyped(graph, "constraints");
  const schema = schemaNamed(graph, rule.element, rule.schema);
  return { schemaId: schema.id, propertyIds: rule.properties.map((name) => propertyNamed(schema, name).id) };
}
