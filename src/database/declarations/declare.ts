import type { TypedName } from "../../model/algebra/command.js";
import type {
  ConstraintDefinition,
  GraphDefinition,
  IndexDefinition,
  SchemaDefinition,
} from "../../model/catalog/catalog.js";
import { mapEnds, pairsOf } from "../../model/catalog/ends.js";
import { findProperty, propertyWithId, schemaNamed, schemaWithId } from "../../model/catalog/lookup.js";
import { objectsOf } from "../../model/catalog/objects.js";
import { constrainedNames } from "../../model/definitions/constraints.js";
import { type Field, fieldsOf, specificationOf } from "../../model/definitions/fields.js";
import { DECLARED_LABELS } from "../../model/definitions/labels.js";
import { proceduresOf } from "../../model/definitions/procedures.js";
import { labelOf, rulesOf } from "../../model/definitions/rules.js";
import { targetName, triggersOf } from "../../model/definitions/triggers.js";
import { vectorOptionsOf } from "../../model/definitions/vector-options.js";
import { required } from "../../model/errors/error.js";
import { ELEMENT_KINDS } from "../../model/values/element.js";
import { typeName } from "../../model/values/type-name.js";
import { INDEX_NOUNS } from "../access/command-needs.js";
import type { Rights } from "../access/rights.js";
import {
  type DeclaredConstraint,
  type DeclaredDefault,
  type DeclaredField,
  type DeclaredIndex,
  type DeclaredName,
  type Definitions,
  mergedDefinitions,
} from "./definitions.js";

/** As much of them as `SHOW` would give this user. */
export function declareDefinitions(graph: GraphDefinition, rights: Rights): Definitions | undefined {
  const visible = rights.viewOf(graph)?.definition ?? graph;
  const omitted: string[] = [];
  function shown<T>(noun: string, all: readonly T[], mayShow: (item: T) => boolean): T[] {
    if (!all.every(mayShow)) omitted.push(`${noun} that its user may not see`);
    return all.filter(mayShow);
  }
  const triggers = ELEMENT_KINDS.flatMap((kind) => triggersOf(graph, kind));
  const labels = ELEMENT_KINDS.flatMap((kind) =>
    objectsOf(graph, DECLARED_LABELS[kind]).map(({ name }) => ({ kind, name })),
  );
  const definitions: Definitions = {
    constraints: shown(
      "constraints",
      graph.constraints,
      (constraint) => visible.constraints.includes(constraint) && rights.hasOn(graph.name, "SHOW_CONSTRAINT"),
    ).map((constraint) => declareConstraint(graph, constraint)),
    defaults: shown(
      "defaults",
      graph.schemas.flatMap(declareDefaults),
      ({ kind, schema, property }) =>
        findProperty(schemaNamed(visible, kind, schema), property) !== undefined &&
        rights.hasOn(graph.name, "SHOW_PROPERTY"),
    ),
    indexes: shown(
      "indexes",
      graph.indexes,
      (index) => visible.indexes.includes(index) && rights.hasOn(graph.name, `SHOW_${INDEX_NOUNS[index.type]}`),
    ).map((index) => declareIndex(graph, index)),
    procedures: shown("procedures", proceduresOf(graph), () => rights.has("SHOW_PROCEDURE")).map((procedure) => ({
      ...procedure,
      parameters: procedure.parameters.map(declareName),
      returns: procedure.returns.map(declareName),
    })),
    rules: shown("row rules", rulesOf(graph), () => rights.hasOn(graph.name, "SHOW_SCHEMA")).map((rule) => {
      const { target: _target, ...specification } = rule;
      return { ...specification, schema: labelOf(graph, rule) };
    }),
    triggers: shown("triggers", triggers, () => rights.hasOn(graph.name, "SHOW_SCHEMA")).map((trigger) => {
      const { target: _target, ...specification } = trigger;
      return { ...specification, schema: targetName(graph, trigger) };
    }),
    fields: shown("fields", fieldsOf(graph), () => rights.hasOn(graph.name, "SHOW_SCHEMA")).map((field) =>
      declareField(graph, field),
    ),
    labels: shown("labels", labels, () => rights.hasOn(graph.name, "SHOW_SCHEMA")),
    omitted,
  };
  return mergedDefinitions([definitions]);
}

function declareDefaults({ kind, name: schema, properties }: SchemaDefinition): DeclaredDefault[] {
  return properties.flatMap(({ name, default: text }) =>
    text === undefined ? [] : { kind, schema, property: name, text },
  );
}

function declareName({ name, type }: TypedName): DeclaredName {
  return { name, type: typeName(type, "GQL") };
}

function declareConstraint(graph: GraphDefinition, constraint: ConstraintDefinition): DeclaredConstraint {
  const { name, kind, condition, values, targets } = constraint;
  const type = constraint.type === "uniqueEnds" ? "unique" : constraint.type;
  const [ends, ...moreEnds] = pairsOf(constraint).map((pair) =>
    mapEnds(pair, (id) => schemaWithId(graph, "node", id).name),
  );
  const schema = schemaWithId(graph, kind, required(targets[0], "target of a constraint").schemaId).name;
  const properties = constrainedNames(graph, constraint);
  return { name, kind, type, schema, properties, condition, values, ...ends, ...(moreEnds.length > 0 && { moreEnds }) };
}

function declareIndex(graph: GraphDefinition, index: IndexDefinition): DeclaredIndex {
  const { name, kind, type } = index;
  const fields = index.fields.map(({ schemaId, propertyId, ...rest }) => {
    const schema = schemaWithId(graph, kind, schemaId);
    return { schema: schema.name, property: propertyWithId(schema, propertyId).name, ...rest };
  });
  if (type !== "vector") return { name, kind, type, fields };
  const { similarity, method, dimensions, server } = vectorOptionsOf(index);
  const options = { similarity_function: similarity, index_type: method, dimensions, vector_server: server };
  return { name, kind, type, fields, options };
}

function declareField(graph: GraphDefinition, field: Field): DeclaredField {
  const { source, ...rest } = specificationOf(graph, field);
  return { ...rest, source: source.kind === "value" ? { ...source, type: typeName(source.type, "GQL") } : source };
}
