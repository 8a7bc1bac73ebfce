import type { SchemaChoice } from "../../model/algebra/command.js";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { findProperty, propertyNamed, schemaNamed, schemasOf } from "../../model/catalog/lookup.js";
import { checkEdgeKeyTypes } from "../../model/definitions/edge-key.js";
import { requireTyped } from "../../model/definitions/edit.js";
import * as ends from "../../model/definitions/ends.js";
import * as properties from "../../model/definitions/properties.js";
import * as schemas from "../../model/definitions/schemas.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { truncateSchema } from "../../storage/writes/truncate.js";
import type { CommandContext, CommandResult, Handler } from "./context.js";
import { editGraph, editGraphAsJob } from "./transactions.js";

export function chosenSchemas(graph: GraphDefinition, { element, schema }: SchemaChoice): SchemaDefinition[] {
  return schema === undefined ? schemasOf(graph, element) : [schemaNamed(graph, element, schema)];
}

export const createSchemas: Handler<"createSchemas"> = async (command, context) => {
  await editGraph(context, (graph) => schemas.addSchemas(graph, command.schemas), command.graph);
  return {};
};

export const alterSchema: Handler<"alterSchema"> = async (command, context) => {
  await editGraph(context, (graph) => schemas.alterSchema(graph, command.element, command.schema, command));
  return {};
};

export const addEnds: Handler<"addEnds"> = (command, context) =>
  editGraphAsJob(context, "ALTER_SCHEMA", { edit: (graph) => ends.addEnds(graph, command.schema, command.ends) });

export const dropEnds: Handler<"dropEnds"> = (command, context) =>
  editGraphAsJob(context, "ALTER_SCHEMA", { edit: (graph) => ends.removeEnds(graph, command.schema, command.ends) });

export const dropSchemas: Handler<"dropSchemas"> = ({ graph, element, names }, context) =>
  editGraphAsJob(context, "DROP_SCHEMA", {
    graph,
    edit: (before) => names.reduce((edited, name) => schemas.removeSchema(edited, element, name), before),
    async prepare(transaction, before, signal) {
      if (element === "edge") return;
      for (const name of names) await truncateSchema(transaction, before, schemaNamed(before, element, name), signal);
    },
  });

export const createProperties: Handler<"createProperties"> = async (command, context) => {
  await editGraph(context, (graph) => {
    requireTyped(graph, "declared properties");
    let edited = graph;
    for (const schema of chosenSchemas(graph, command))
      edited = properties.addProperties(edited, schema, command.properties);
    return edited;
  });
  return {};
};

export const alterProperty: Handler<"alterProperty"> = (command, context) =>
  editProperties(context, command, [command.property], (graph, schema, name) =>
    properties.alterProperty(graph, schema, name, command),
  );

/** A new type or enumeration may go through every element, which a default does not. */
export const editProperty: Handler<"editProperty"> = async (command, context) => {
  const { property, edit: change } = command;
  function edit(graph: GraphDefinition): GraphDefinition {
    requireTyped(graph, "declared properties");
    const edited = schemasWith(graph, command, property).reduce(
      (sofar, schema) => properties.editProperty(sofar, schema, property, change),
      graph,
    );
    checkEdgeKeyTypes(edited);
    return edited;
  }
  if (change.part !== "default") return editGraphAsJob(context, "ALTER_PROPERTY", { edit });
  await editGraph(context, edit);
  return {};
};

export const dropProperties: Handler<"dropProperties"> = (command, context) =>
  editProperties(context, command, command.names, properties.removeProperty);

export const loadProperty: Handler<"loadProperty"> = (command, context) =>
  editProperties(context, command, [command.property], (graph, schema, name) =>
    properties.setLoaded(graph, propertyNamed(schema, name), command.loaded),
  );

/** Edits each named property in each chosen schema that has it. */
async function editProperties(
  context: CommandContext,
  choice: SchemaChoice,
  names: readonly string[],
  edit: (graph: GraphDefinition, schema: SchemaDefinition, name: string) => GraphDefinition,
): Promise<CommandResult> {
  await editGraph(context, (graph) => {
    requireTyped(graph, "declared properties");
    let edited = graph;
    for (const name of names) {
      for (const schema of schemasWith(graph, choice, name)) edited = edit(edited, schema, name);
    }
    return edited;
  });
  return {};
}

/** Those of the chosen schemas that have the property. Throws if none has. */
export function schemasWith(graph: GraphDefinition, choice: SchemaChoice, name: string): SchemaDefinition[] {
  const chosen = chosenSchemas(graph, choice);
  const owners = chosen.filter((schema) => findProperty(schema, name));
  if (owners.length > 0) return owners;
  const known = chosen.flatMap((schema) => schema.properties.map((property) => property.name));
  throw unknownName(`property of ${choice.schema ?? `any ${choice.element} schema`}`, name, known);
}
