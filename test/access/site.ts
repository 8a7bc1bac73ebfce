import { type Database, open } from "hopgate";
import { GRAPH_PRIVILEGES, SYSTEM_PRIVILEGES } from "../../src/database/access/privileges.js";
import { FIXTURE, type Privilege } from "./statement-table.js";

export const PRIVILEGES: readonly Privilege[] = [...GRAPH_PRIVILEGES, ...SYSTEM_PRIVILEGES];

export function settingsGiving(privileges: readonly Privilege[]) {
  const onGraphs = GRAPH_PRIVILEGES.filter((name) => privileges.includes(name));
  const system = SYSTEM_PRIVILEGES.filter((name) => privileges.includes(name));
  return { graph_privileges: { site: onGraphs, loose: onGraphs }, system_privileges: system };
}

export async function openSite(): Promise<Database> {
  const database = await open("memory:");
  await database.execute({ text: FIXTURE });
  return database;
}

/** A policy named after each privilege gives just that. `elsewhere` gives every privilege on other graphs. */
export async function addPolicies(database: Database) {
  const create = (name: string, settings: object) =>
    database.execute({ text: `create().policy("${name}").params($settings)`, params: { settings } });
  for (const privilege of PRIVILEGES) await create(privilege, settingsGiving([privilege]));
  await create("elsewhere", { graph_privileges: { default: ["*"], other: ["*"] } });
}
