import type { Definer, Query } from "../../model/algebra/statement.js";
import type { Catalog } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { accountsOf, ROOT } from "./accounts.js";
import { rightsOf } from "./resolve.js";
import type { Rights } from "./rights.js";

/** Whose rights a query runs with: its caller's, unless it calls a procedure that has its creator's. */
export function actorOf({ definer, mode, at }: Query, graph: string, catalog: Catalog, caller: Rights): Rights {
  // A plan would show the caller more than the procedure's results do.
  if (!definer || mode !== "run" || caller.username === definer.creator) return caller;
  if (caller.isRoot && !definer.standsAlone) return caller;
  caller.require("CALL_PROCEDURE", at);
  if (!caller.hasAnyOn(graph)) throw caller.lacks(`a privilege on the graph "${graph}"`, at);
  if (definer.standsAlone) return creatorOf(definer, catalog);
  const cause = `The procedure "${definer.procedure}" runs with its creator's rights`;
  throw new HopgateError(
    "UNSUPPORTED",
    `${cause}, so the statement that calls it can do nothing else with the graph.`,
    at,
  );
}

/** A user who took the name later is not the one who wrote it. */
function creatorOf({ procedure, creator, createdAt }: Definer, catalog: Catalog): Rights {
  const account = accountsOf(catalog).user.get(creator);
  if (creator === ROOT || (account && account.createdAt <= createdAt)) {
    return rightsOf(catalog, { kind: "user", name: creator });
  }
  const message = `The procedure "${procedure}" runs with the rights of "${creator}", who is no longer a user.`;
  throw new HopgateError("FORBIDDEN", `${message} Create it again.`);
}
