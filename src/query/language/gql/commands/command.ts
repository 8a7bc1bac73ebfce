import type { Command } from "../../../../model/algebra/command.js";
import { type CommandContext, GqlParser } from "../../generated/GqlParser.js";
import { positionOf, present } from "../../source.js";
import type { Translation } from "../translation.js";
import { accessCommandOf } from "./access.js";
import { graphCommandOf } from "./graphs.js";
import { indexCommandOf } from "./indexes.js";
import { operationsCommandOf } from "./operations.js";
import { routineCommandOf } from "./routines.js";
import { ruleCommandOf } from "./rules.js";
import { schemaCommandOf } from "./schemas.js";

/** By the keyword that the grammar marks as the statement's `feature`. */
const MISSING_FEATURES: Readonly<Record<number, string>> = {
  [GqlParser.AT]: "catalog schemas",
  [GqlParser.BACKUP]: "backup statements",
  [GqlParser.GRAPH]: "graph variables",
  [GqlParser.RESOURCE]: "resource groups",
  [GqlParser.SCHEMA]: "catalog schemas",
  [GqlParser.SESSION]: "this SESSION statement",
  [GqlParser.TABLE]: "binding table variables",
  [GqlParser.VECTOR]: "servers",
};

export function commandOf(syntax: CommandContext, translation: Translation): Command {
  return { ...unlocatedCommand(syntax, translation), at: positionOf(syntax) };
}

function unlocatedCommand(syntax: CommandContext, translation: Translation): Command {
  const graph = syntax.graphCommand();
  if (graph) return graphCommandOf(graph, translation);
  const schema = syntax.schemaCommand();
  if (schema) return schemaCommandOf(schema);
  const index = syntax.indexCommand();
  if (index) return indexCommandOf(index, translation);
  const routine = syntax.routineCommand();
  if (routine) return routineCommandOf(routine);
  const operations = syntax.operationsCommand();
  if (operations) return operationsCommandOf(operations, translation);
  const access = syntax.accessCommand();
  if (access) return accessCommandOf(access);
  const rule = syntax.ruleCommand();
  if (rule) return ruleCommandOf(rule);
  const keyword = present(syntax.unsupportedCommand()?._feature);
  return { kind: "unsupported", feature: present(MISSING_FEATURES[keyword.type]) };
}
