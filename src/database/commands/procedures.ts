import type { TypedName } from "../../model/algebra/command.js";
import { alreadyExists, checkDescription, checkName } from "../../model/definitions/naming.js";
import {
  findProcedure,
  type Procedure,
  procedureNamed,
  proceduresOf,
  withoutProcedure,
  withProcedure,
} from "../../model/definitions/procedures.js";
import { HopgateError } from "../../model/errors/error.js";
import { typeName } from "../../model/values/type-name.js";
import { checkNewBody } from "../../query/routines/body.js";
import { builtInsOf } from "../../query/routines/inline.js";
import { compileProcedure } from "../../query/routines/stored-procedure.js";
import type { Handler } from "./context.js";
import { instantOf, tableOf } from "./tables.js";
import { editGraph, readGraph } from "./transactions.js";

export const showProcedures: Handler<"showProcedures"> = async ({ name }, context) => {
  const graph = await readGraph(context);
  const table = tableOf("_procedure", name === undefined ? proceduresOf(graph) : [procedureNamed(graph, name)], {
    name: (procedure) => procedure.name,
    parameters: ({ parameters }) => listText(parameters, "$"),
    returns: ({ returns }) => listText(returns, ""),
    comment: ({ description }) => description,
    body: ({ body }) => body,
    creator: ({ creator }) => creator,
    create_time: ({ createdAt }) => instantOf(createdAt),
    ...(proceduresOf(graph).some(({ runsAsCreator }) => runsAsCreator) && {
      security: ({ runsAsCreator }: Procedure) => (runsAsCreator ? "DEFINER" : "INVOKER"),
    }),
  });
  return { tables: [table] };
};

function listText(items: readonly TypedName[], sigil: string): string {
  return items.map(({ name, type }) => `${sigil}${name} ${typeName(type, "GQL")}`).join(", ");
}

export const createProcedure: Handler<"createProcedure"> = async (command, context) => {
  const { name, parameters, returns, description, body, runsAsCreator, ifTaken } = command;
  checkName("procedure", name);
  checkDescription(description);
  checkNewBody(body);
  checkDistinct(parameters, "parameter");
  checkDistinct(returns, "column");
  const procedure = {
    name,
    parameters,
    returns,
    description,
    body,
    ...(runsAsCreator && { runsAsCreator }),
    creator: context.rights.username,
    createdAt: Date.now(),
  };
  await editGraph(context, (graph) => {
    const taken = findProcedure(graph, name) !== undefined;
    if (taken && ifTaken === "keep") return graph;
    if (taken && ifTaken === "refuse") throw alreadyExists("procedure", name);
    compileProcedure(procedure, graph, builtInsOf(graph));
    return withProcedure(graph, procedure);
  });
  return {};
};

function checkDistinct(items: readonly TypedName[], noun: string): void {
  const seen = new Set<string>();
  for (const { name } of items) {
    if (seen.has(name)) throw new HopgateError("INVALID_STATEMENT", `The ${noun} "${name}" is declared twice.`);
    seen.add(name);
  }
}

export const dropProcedure: Handler<"dropProcedure"> = async ({ name, ifExists }, context) => {
  await editGraph(context, (graph) =>
    ifExists && !findProcedure(graph, name) ? graph : withoutProcedure(graph, procedureNamed(graph, name).name),
  );
  return {};
};
