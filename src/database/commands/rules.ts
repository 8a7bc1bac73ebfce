import type { CommandOf, Grantee } from "../../model/algebra/command.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import { hasRule, labelOf, newRule, rulesOf, withoutRule, withRule } from "../../model/definitions/rules.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { checkRule } from "../../query/routines/rule-condition.js";
import { type Accounts, accountsOf } from "../access/accounts.js";
import type { CommandContext, CommandResult, ContextWith, Handler } from "./context.js";
import { tableOf } from "./tables.js";
import { defining, readGraph } from "./transactions.js";

export const showRules: Handler<"showRules"> = async ({ name }, context) => {
  const graph = await readGraph(context);
  const rules = rulesOf(graph).filter((rule) => name === undefined || rule.name === name);
  if (name !== undefined && rules.length === 0) throw unknownRule(graph, name);
  const table = tableOf("_rule", rules, {
    name: (rule) => rule.name,
    type: ({ element }) => element,
    schema: (rule) => labelOf(graph, rule),
    actions: ({ actions }) => actions.map((action) => action.toUpperCase()),
    roles: ({ grantees }) => namesOf(grantees, "policy"),
    users: ({ grantees }) => namesOf(grantees, "user"),
    using: ({ using }) => using,
    check: ({ check }) => check ?? null,
  });
  return { tables: [table] };
};

function namesOf(grantees: readonly Grantee[], wanted: Grantee["type"]): string[] {
  return grantees.filter(({ type }) => type === wanted).map(({ name }) => name);
}

export const createRule: Handler<"createRule", "accessWatch"> = (command, context) =>
  editRules(context, (graph, accounts) => {
    const grantees = command.grantees.map((grantee) => granteeOf(grantee, accounts, context));
    const rule = newRule(graph, { ...command, grantees });
    if (hasRule(graph, rule) && command.ifTaken === "keep") return graph;
    if (hasRule(graph, rule) && command.ifTaken === "refuse") throw alreadyExists("rule", rule.name);
    checkRule(rule, graph);
    return withRule(graph, rule);
  });

function granteeOf(
  { name, type: given }: CommandOf<"createRule">["grantees"][number],
  accounts: Accounts,
  context: CommandContext,
): Grantee {
  const type = given ?? (accounts.user.has(name) && !accounts.policy.has(name) ? "user" : "policy");
  checkName(type, name);
  if (!accounts[type].has(name)) {
    context.warn(`There is no ${type === "user" ? "user" : "role"} "${name}". The rule will be for it once there is.`);
  }
  return { type, name };
}

export const dropRule: Handler<"dropRule", "accessWatch"> = ({ name, on, ifExists }, context) =>
  editRules(context, (graph) => {
    const [rule, another] = rulesOf(graph).filter(
      (each) => each.name === name && (!on || (on.element === each.element && on.schema === labelOf(graph, each))),
    );
    if (!rule && ifExists) return graph;
    if (!rule) throw unknownRule(graph, name);
    const place = `${rule.element.toUpperCase()} ${labelOf(graph, rule)}`;
    if (another) {
      throw new HopgateError("INVALID_STATEMENT", `Several rules are named "${name}". Say which, as in ON ${place}.`);
    }
    const edited = withoutRule(graph, rule);
    if (!rulesOf(edited).some(({ element, target }) => element === rule.element && target === rule.target)) {
      context.warn(`${place} has no rule left, so whoever has a privilege on the graph now gets all its elements.`);
    }
    return edited;
  });

function unknownRule(graph: GraphDefinition, name: string): HopgateError {
  const others = rulesOf(graph).flatMap((rule) => (rule.name === name ? [] : rule.name));
  return unknownName("rule", name, others);
}

/** Any element may enter or leave someone's view, so those who follow the graph are told to read it again. */
async function editRules(
  context: ContextWith<"accessWatch">,
  edit: (graph: GraphDefinition, accounts: Accounts) => GraphDefinition,
): Promise<CommandResult> {
  const { adapter, signal } = context;
  await defining(context, context.graph, async (transaction) => {
    const before = graphNamed(transaction.catalog, context.graph);
    const after = edit(before, accountsOf(transaction.catalog));
    if (after === before) return;
    await transaction.saveGraph(after, signal);
    await adapter.changeLog.append(transaction, after.id, [{ type: "bulk", reason: "schema" }], signal);
  });
  if (!context.transaction) await context.accessWatch.review();
  return {};
}
