import type { CommandOf, Grantee } from "../../model/algebra/command.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Catalog } from "../../model/catalog/catalog.js";
import { rulesOf } from "../../model/definitions/rules.js";
import { HopgateError } from "../../model/errors/error.js";
import { readRecord } from "../../model/values/options.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import { AccountEditor } from "../access/account-editor.js";
import { type Accounts, accountsOf, type Login, ROOT, withInherited } from "../access/accounts.js";
import { checkMayActAs, checkNoEscalation } from "../access/escalation.js";
import { newLogin } from "../access/login/passwords.js";
import { atLevel, covers, describePermit, encloses, type Permit } from "../access/permit.js";
import { listsProperties } from "../access/property-rules.js";
import { concealed } from "../access/secrets.js";
import { levelsOfSettings, permitsOfGrant, permitsOfSettings, SETTING_KEYS } from "../access/settings.js";
import type { CommandContext, CommandResult, ContextWith, Handler } from "./context.js";
import { defining } from "./transactions.js";

export const createGrantee: Handler<"createGrantee", "accessWatch"> = async (command, context) => {
  const { grantee, password, ifNotExists } = command;
  const settings = readSettings(command.settings, grantee.type === "user" && !password, context);
  const permits = permitsOfSettings(settings);
  const login = password ? await newLogin(evaluateSecret(password, context)) : await loginIn(settings);
  return editAccounts(context, (accounts) => {
    if (ifNotExists && accounts.has(grantee)) return;
    accounts.create(grantee);
    accounts.setPermits(grantee, permits);
    if (login) accounts.setLogin(grantee.name, login);
  });
};

export const alterGrantee: Handler<"alterGrantee", "accessWatch"> = async (command, context) => {
  const { grantee, newName = grantee.name } = command;
  const settings = readSettings(command.settings, grantee.type === "user", context);
  const [levels, given] = [levelsOfSettings(settings), permitsOfSettings(settings)];
  if (grantee.type === "user" && grantee.name === ROOT && !context.rights.isRoot) {
    throw new HopgateError("FORBIDDEN", "Only root can alter root.");
  }
  const login = await loginIn(settings);
  return editAccounts(context, (accounts, catalog) => {
    if (newName !== grantee.name) requireUnnamedByRules(grantee, catalog);
    const kept = accounts.get(grantee).permits.filter(({ level }) => !levels.includes(level));
    if (levels.length > 0) accounts.setPermits(grantee, [...kept, ...given]);
    if (command.api) {
      const others = accounts.get(grantee).permits.filter(({ level }) => level !== "api");
      accounts.setPermits(grantee, command.api === "typed" ? [...others, { level: "api", only: "typed" }] : others);
    }
    if (login) {
      checkMayActAs(context.rights, grantee.name, accounts);
      accounts.setLogin(grantee.name, login);
    }
    if (newName !== grantee.name) accounts.rename(grantee, newName);
  });
};

export const dropGrantee: Handler<"dropGrantee", "accessWatch"> = ({ grantee, ifExists }, context) =>
  editAccounts(context, (accounts, catalog) => {
    if (ifExists && !accounts.has(grantee)) return;
    if (accounts.has(grantee)) requireUnnamedByRules(grantee, catalog);
    const holders = accounts.drop(grantee);
    if (holders.length > 0) context.warn(`The policy "${grantee.name}" was taken from ${holders.join(", ")}.`);
  });

/** A rule goes by name, and would pass to whoever took the name next. */
function requireUnnamedByRules({ type, name }: Grantee, { graphs }: Catalog): void {
  for (const graph of graphs) {
    const rule = rulesOf(graph).find(({ grantees }) =>
      grantees.some((each) => each.type === type && each.name === name),
    );
    if (!rule) continue;
    const message = `The ${type} "${name}" is named by the rule "${rule.name}" of the graph "${graph.name}".`;
    throw new HopgateError("IN_USE", `${message} Replace or drop the rule first.`);
  }
}

export const grant: Handler<"grant", "accessWatch"> = async (command, context) => {
  const { grantee } = command;
  const permits = permitsNamed(command, context);
  return editAccounts(context, (accounts) =>
    accounts.setPermits(grantee, [...accounts.get(grantee).permits, ...permits]),
  );
};

export const revoke: Handler<"revoke", "accessWatch"> = async (command, context) => {
  const { grantee } = command;
  const named = permitsNamed(command, context);
  return editAccounts(context, (accounts) => {
    for (const { policy } of atLevel(named, "policy")) accounts.get({ type: "policy", name: policy });
    const kept = accounts.get(grantee).permits.filter((permit) => !named.some((each) => includes(each, permit)));
    accounts.setPermits(grantee, kept);
    const held = withInherited(accounts, kept);
    const remaining = named.find((each) => held.some((permit) => includes(permit, each)));
    if (remaining) context.warn(`"${grantee.name}" still has ${describePermit(remaining)}, through * or a policy.`);
  });
};

function includes(outer: Permit, inner: Permit): boolean {
  if (outer.level === "graph" && inner.level === "graph") {
    return outer.privilege === inner.privilege && covers(outer.graph, inner.graph);
  }
  if (outer.level === "property" && inner.level === "property") {
    return outer.privilege === inner.privilege && encloses(outer, inner);
  }
  return describePermit(outer) === describePermit(inner);
}

function permitsNamed({ kind, grant: named }: CommandOf<"grant" | "revoke">, context: CommandContext): Permit[] {
  if (named.level === "settings") return permitsOfSettings(readSettings(named.settings, false, context));
  return permitsOfGrant(named, context.graph, kind === "revoke");
}

function readSettings(settings: Expression | undefined, takesPassword: boolean, context: CommandContext): RecordValue {
  const value = settings && (takesPassword ? evaluateSecret(settings, context) : context.evaluate(settings));
  return readRecord(value, "the settings", takesPassword ? [...SETTING_KEYS, "password"] : SETTING_KEYS);
}

function evaluateSecret(expression: Expression, context: CommandContext): Value {
  try {
    return context.evaluate(expression);
  } catch (error) {
    throw error instanceof HopgateError && expression.kind !== "parameter" ? concealed(error) : error;
  }
}

async function loginIn(settings: RecordValue): Promise<Login | undefined> {
  const password = settings.get("password");
  return password === undefined ? undefined : newLogin(password);
}

/** `edit` may run several times. */
async function editAccounts(
  context: ContextWith<"accessWatch">,
  edit: (accounts: AccountEditor, catalog: Catalog) => void,
): Promise<CommandResult> {
  await defining(context, undefined, async (transaction) => {
    const before = accountsOf(transaction.catalog);
    const after = new AccountEditor(before);
    edit(after, transaction.catalog);
    checkNoEscalation(context.rights, before, after);
    for (const type of ["user", "policy"] as const) {
      for (const name of new Set([...before[type].keys(), ...after[type].keys()])) {
        const account = after[type].get(name);
        if (account !== before[type].get(name)) await transaction.saveObject(type, name, account, context.signal);
      }
    }
    warnOfDefault(before, after, context);
  });
  if (!context.transaction) await context.accessWatch.review();
  return {};
}

function warnOfDefault(before: Accounts, after: Accounts, context: CommandContext): void {
  const isListed = (accounts: Accounts, { type, name }: Grantee): boolean =>
    listsProperties(atLevel(withInherited(accounts, accounts[type].get(name)?.permits ?? []), "property"));
  for (const name of after.user.keys()) {
    if (!isListed(before, { type: "user", name }) || isListed(after, { type: "user", name })) continue;
    context.warn(`"${name}" has no read or write rule left, and so has every property that is not denied.`);
  }
}
