import type { FieldSpecification } from "../../model/algebra/command.js";
import { schemaNamed } from "../../model/catalog/lookup.js";
import {
  fieldsOf,
  fieldsOn,
  newField,
  specificationOf,
  withField,
  withoutField,
} from "../../model/definitions/fields.js";
import { alreadyExists } from "../../model/definitions/naming.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { typeName } from "../../model/values/type-name.js";
import { checkNewBody } from "../../query/routines/body.js";
import { compileFieldBody } from "../../query/routines/field-body.js";
import type { Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { editGraph, readGraph } from "./transactions.js";

export const showFields: Handler<"showFields"> = async (_command, context) => {
  const graph = await readGraph(context);
  const fields = fieldsOf(graph).map((field) => specificationOf(graph, field));
  const table = tableOf("_field", fields, {
    name: ({ name }) => name,
    element: ({ element }) => element,
    schema: ({ schema }) => schema,
    returns: resultText,
    comment: ({ description }) => description,
    body: ({ source }) => ("body" in source ? source.body : null),
  });
  return { tables: [table] };
};

function resultText({ source }: FieldSpecification): string {
  if (source.kind === "value") return typeName(source.type, "GQL");
  if (source.kind === "relationship") return `${source.end.toUpperCase()} OF ${source.edge}`;
  return source.many ? `LIST<${source.schema ?? "NODE"}>` : (source.schema ?? "NODE");
}

export const createField: Handler<"createField"> = async (command, context) => {
  const { name, element, schema, source, ifTaken } = command;
  if ("body" in source) checkNewBody(source.body);
  await editGraph(context, (graph) => {
    const field = newField(graph, command);
    const taken = fieldsOn(graph, schemaNamed(graph, element, schema)).some((other) => other.name === name);
    if (taken && ifTaken === "keep") return graph;
    if (taken && ifTaken === "refuse") throw alreadyExists("field", name);
    if ("body" in source) compileFieldBody(name, source.body, graph);
    return withField(graph, field);
  });
  return {};
};

export const dropField: Handler<"dropField"> = async ({ name, element, schema, ifExists }, context) => {
  await editGraph(context, (graph) => {
    const fields = fieldsOn(graph, schemaNamed(graph, element, schema));
    const field = fields.find((candidate) => candidate.name === name);
    if (field) return withoutField(graph, field);
    if (ifExists) return graph;
    const names = fields.map((candidate) => candidate.name);
    throw unknownName(`field of ${schema}`, name, names);
  });
  return {};
};
