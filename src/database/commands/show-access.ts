import { Temporal } from "temporal-polyfill";
import { unknownName } from "../../model/errors/unknown-name.js";
import { compareText } from "../../model/values/compare.js";
import { type Account, accountsOf, ROOT } from "../access/accounts.js";
import { atLevel, EVERY, type Permit } from "../access/permit.js";
import { GRAPH_PRIVILEGES, SYSTEM_PRIVILEGES } from "../access/privileges.js";
import { graphPrivilegesOf, permitsOfGrant, propertyPrivilegesOf } from "../access/settings.js";
import type { Handler, ValueTable } from "./context.js";
import { type Columns, tableOf } from "./tables.js";
import { reading } from "./transactions.js";

type Row = Account & { readonly name: string };

const PERMIT_COLUMNS: Columns<Row> = {
  graphPrivileges: ({ permits }) => graphPrivilegesOf(permits),
  systemPrivileges: ({ permits }) => atLevel(permits, "system").map(({ privilege }) => privilege),
  propertyPrivileges: ({ permits }) => propertyPrivilegesOf(permits),
  policies: ({ permits }) => atLevel(permits, "policy").map(({ policy }) => policy),
};

/** The column `api` is there only if it has something to tell. */
function permitColumns(rows: readonly Row[]): Columns<Row> {
  const isLimited = ({ permits }: Row): boolean => atLevel(permits, "api").length > 0;
  return rows.some(isLimited)
    ? { ...PERMIT_COLUMNS, api: (row) => (isLimited(row) ? "TYPED" : "ALL") }
    : PERMIT_COLUMNS;
}

const ROOT_PERMITS: readonly Permit[] = [
  ...permitsOfGrant({ level: "graph", privileges: EVERY, graph: EVERY }, EVERY, false),
  ...permitsOfGrant({ level: "system", privileges: EVERY }, EVERY, false),
];

function userTable(users: readonly Row[]): ValueTable {
  const rows = users.map((user) => (user.name === ROOT ? { ...user, permits: ROOT_PERMITS } : user));
  return tableOf("_user", rows, {
    username: ({ name }) => name,
    create: ({ createdAt }) => (createdAt > 0 ? Temporal.Instant.fromEpochMilliseconds(createdAt) : null),
    ...permitColumns(rows),
  });
}

export const showGrantees: Handler<"showGrantees"> = ({ type, name: wanted }, context) =>
  reading(context, async ({ catalog }) => {
    const accounts = accountsOf(catalog)[type];
    if (wanted !== undefined && !accounts.has(wanted)) throw unknownName(type, wanted, [...accounts.keys()]);
    const rows = [...accounts]
      .map(([name, account]) => ({ ...account, name }))
      .filter(({ name }) => wanted === undefined || name === wanted)
      .sort((left, right) => compareText(left.name, right.name));
    if (type === "user") return { tables: [userTable(rows)] };
    return { tables: [tableOf("_policy", rows, { name: ({ name }) => name, ...permitColumns(rows) })] };
  });

/** A user of an identity provider has no account, and is shown with all that its policies give. */
export const showSelf: Handler<"showSelf"> = (_command, context) =>
  reading(context, async ({ catalog }) => {
    const { username: name, permits } = context.rights;
    return { tables: [userTable([{ ...(accountsOf(catalog).user.get(name) ?? { permits, createdAt: 0 }), name }])] };
  });

export const showPrivileges: Handler<"showPrivileges"> = async () => {
  const columns = ["graphPrivileges", "systemPrivileges"];
  return { tables: [{ name: "_privilege", columns, rows: [[GRAPH_PRIVILEGES, SYSTEM_PRIVILEGES]] }] };
};
