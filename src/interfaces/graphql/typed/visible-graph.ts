import type { Principal } from "../../../database/access/principal.js";
import type { GraphPrivilege } from "../../../database/access/privileges.js";
import { rightsOf } from "../../../database/access/resolve.js";
import type { Database } from "../../../database/engine/database.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { graphNamed } from "../../../model/catalog/lookup.js";
import { type Procedure, proceduresOf } from "../../../model/definitions/procedures.js";
import { transact } from "../../../storage/adapter/transact.js";

/** Any of these, as well as `READ`, lets a user see a graph's typed schema. */
const PRIVILEGES: readonly GraphPrivilege[] = ["INSERT", "UPSERT", "UPDATE", "DELETE", "SHOW_SCHEMA"];

export interface VisibleGraph {
  /** Without the properties that the principal may not read. */
  readonly definition: GraphDefinition;
  readonly whole: GraphDefinition;
  /** None for a principal who may neither call nor list them. */
  readonly procedures: readonly Procedure[];
}

/** A graph's definition as it is now. */
export function readVisibleGraph(
  database: Database,
  name: string,
  principal: Principal | undefined,
  signal: AbortSignal,
): Promise<VisibleGraph> {
  return transact(database.adapter, { access: "read" }, signal, async ({ catalog }) => {
    const rights = rightsOf(catalog, principal);
    if (!PRIVILEGES.some((privilege) => rights.hasOn(name, privilege))) rights.requireOn(name, "READ");
    const whole = graphNamed(catalog, name);
    const procedures = rights.has("CALL_PROCEDURE") || rights.has("SHOW_PROCEDURE") ? proceduresOf(whole) : [];
    return { definition: rights.viewOf(whole)?.definition ?? whole, whole, procedures };
  });
}
