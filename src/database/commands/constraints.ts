import type { CommandOf, ConstraintChoice } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemaWithId } from "../../model/catalog/lookup.js";
import {
  addSchemaConstraint,
  constrainedNames,
  findConstraint,
  removeConstraint,
} from "../../model/definitions/constraints.js";
import { addEdgeKey } from "../../model/definitions/edge-key.js";
import { requireTyped } from "../../model/definitions/edit.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { typeInWords } from "../declarations/schema-text.js";
import type { Handler } from "./context.js";
import { schemasWith } from "./schemas.js";
import { kindsOf, tableOf } from "./tables.js";
import { editGraph, editGraphAsJob, readGraph } from "./transactions.js";

export const showConstraints: Handler<"showConstraints"> = async (command, context) => {
  const graph = await readGraph(context);
  const tables = kindsOf(command).map((kind) => {
    const constraints = graph.constraints.filter((constraint) => constraint.kind === kind);
    return tableOf(`_${kind}Constraint`, constraints, {
      name: ({ name }) => name,
      type: typeInWords,
      schema: ({ targets }) => targets.map(({ schemaId }) => schemaWithId(graph, kind, schemaId).name).join(", "),
      properties: (constraint) => constrainedNames(graph, constraint).join(", "),
      // A constraint only enters the catalog together with the proof that it holds.
      status: () => "DONE",
    });
  });
  return { tables };
};

export const createConstraint: Handler<"createConstraint"> = (command, context) =>
  editGraphAsJob(context, "CREATE_CONSTRAINT", { edit: (graph) => withConstraint(graph, command) });

function withConstraint(
  graph: GraphDefinition,
  { name, rule, ifNotExists }: CommandOf<"createConstraint">,
): GraphDefinition {
  requireTyped(graph, "constraints");
  const namesake = name !== undefined && findConstraint(graph, { type: "named", name });
  if (ifNotExists && (namesake || findConstraint(graph, rule))) return graph;
  if (rule.type !== "edgeKey") return addSchemaConstraint(graph, rule, name);

  // The schemas that lack a key property will be given it, but one that they all lack is more likely a misspelling.
  for (const property of rule.properties) schemasWith(graph, { element: "edge" }, property.name);
  return addEdgeKey(graph, rule.properties, name);
}

export const dropConstraint: Handler<"dropConstraint"> = async ({ constraint: choice, ifExists }, context) => {
  await editGraph(context, (graph) => {
    const constraint = findConstraint(graph, choice);
    if (constraint) return removeConstraint(graph, constraint);
    if (ifExists) return graph;
    throw noSuchConstraint(graph, choice);
  });
  return {};
};

function noSuchConstraint(graph: GraphDefinition, choice: ConstraintChoice): HopgateError {
  if (choice.type === "named") {
    const names = graph.constraints.map(({ name }) => name);
    return unknownName("constraint", choice.name, names);
  }
  if (choice.type === "edgeKey") return new HopgateError("UNKNOWN_NAME", `The graph "${graph.name}" has no edge key.`);
  const type = typeInWords({ kind: choice.element, type: choice.type });
  return new HopgateError(
    "UNKNOWN_NAME",
    `${choice.schema} has no ${type} constraint on ${choice.properties.join(", ")}.`,
  );
}
