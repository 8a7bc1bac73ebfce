import { alreadyExists } from "../../model/definitions/naming.js";
import { newTrigger, targetName, triggersOf, withoutTrigger, withTrigger } from "../../model/definitions/triggers.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { checkNewBody } from "../../query/routines/body.js";
import { triggerQuery } from "../../query/routines/trigger-query.js";
import type { Handler } from "./context.js";
import { kindsOf, tableOf } from "./tables.js";
import { editGraph, readGraph } from "./transactions.js";

export const showTriggers: Handler<"showTriggers"> = async (command, context) => {
  const graph = await readGraph(context);
  const tables = kindsOf(command).map((kind) =>
    tableOf(`_${kind}Trigger`, triggersOf(graph, kind), {
      name: ({ name }) => name,
      schema: (trigger) => targetName(graph, trigger),
      description: ({ description }) => description,
      timing: ({ timing }) => timing,
      event: ({ event }) => event,
      call: ({ body }) => body,
    }),
  );
  return { tables };
};

export const createTrigger: Handler<"createTrigger"> = async (command, context) => {
  const { name, element, schema, description, timing, event, body, ifTaken } = command;
  checkNewBody(body);
  await editGraph(context, (graph) => {
    const taken = triggersOf(graph, element).some((other) => other.name === name);
    if (taken && ifTaken === "keep") return graph;
    if (taken && ifTaken === "refuse") throw alreadyExists(`${element} trigger`, name);
    const trigger = newTrigger(graph, { name, element, schema, description, timing, event, body });
    // A body that could never run is refused now, and not at every write.
    triggerQuery(trigger, graph);
    return withTrigger(graph, trigger);
  });
  return {};
};

export const dropTrigger: Handler<"dropTrigger"> = async ({ element, name, ifExists }, context) => {
  await editGraph(context, (graph) => {
    const triggers = triggersOf(graph, element);
    const trigger = triggers.find((candidate) => candidate.name === name);
    if (trigger) return withoutTrigger(graph, trigger);
    if (ifExists) return graph;
    const names = triggers.map((candidate) => candidate.name);
    throw unknownName(`${element} trigger`, name, names);
  });
  return {};
};
