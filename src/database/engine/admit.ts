import type { Query } from "../../model/algebra/statement.js";
import type { Catalog } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import { type Admission, authorizeQuery } from "../access/queries/authorize.js";
import type { Rights } from "../access/rights.js";
import type { Session } from "./session.js";

/** Every query of every front end passes here, with the catalog of the transaction that it runs in. */
export function admit(query: Query, catalog: Catalog, session: Session, actor?: Rights): Admission {
  if (query.testsRules) return { graph: graphNamed(catalog, query.graph ?? session.graph) };
  const rights = session.rightsBy(catalog);
  const admission = authorizeQuery(query, session.graph, catalog, actor ?? rights);
  if (rights.isRoot) return admission;

  const { id, name } = admission.graph;
  session.readmit = (later) => {
    const now = session.rightsBy(later);
    if (now === rights) return;
    const current = later.graphs.find((graph) => graph.id === id)?.name ?? name;
    authorizeQuery({ ...query, graph: current }, current, later, now);
    const sight = now.sightOf(current);
    if (sight === "" || sight === rights.sightOf(name)) return;
    throw new HopgateError(
      "FORBIDDEN",
      `Your property privileges or row rules on "${current}" have changed. Run the query again.`,
    );
  };
  return admission;
}
