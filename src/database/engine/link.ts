import type { Query } from "../../model/algebra/statement.js";
import type { Catalog, GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import { callsIn, inlineCalls } from "../../query/routines/inline.js";
import { transact } from "../../storage/adapter/transact.js";
import { changesData } from "./script.js";
import type { Session } from "./session.js";

/** For each query that calls a procedure, what it becomes on each definition of a graph. Null for the others. */
const linked = new WeakMap<Query, WeakMap<GraphDefinition, Query> | null>();

function linksOf(query: Query): WeakMap<GraphDefinition, Query> | null {
  if (!linked.has(query)) linked.set(query, callsIn(query.plan).length > 0 ? new WeakMap() : null);
  return linked.get(query) ?? null;
}

export function callsProcedures(query: Query): boolean {
  return linksOf(query) !== null;
}

/** The query with its procedures inlined. Only then is it known whether it writes. */
export function link(query: Query, catalog: Catalog, session: Session, readOnly = session.readOnly): Query {
  const links = linksOf(query);
  if (!links) return query;
  // Linking tells which procedures there are, so it is not for a caller who has not logged in.
  session.rightsBy(catalog);
  const graph = graphNamed(catalog, query.graph ?? session.graph, query.graph ? query.at : undefined);
  const result = links.get(graph) ?? inlineCalls(query, graph);
  links.set(graph, result);
  if (!readOnly || !changesData(result)) return result;
  const rule = session.readOnly ? "it must be sent through execute" : "a read-only transaction cannot call it";
  throw new HopgateError("READ_ONLY", `This procedure writes, so ${rule}.`, query.at);
}

/** For a query that stands alone, whose transaction can begin only once it is linked. */
export async function linkAlone(query: Query, session: Session): Promise<Query> {
  if (!callsProcedures(query)) return query;
  const { services, signal } = session;
  return transact(services.adapter, { access: "read" }, signal, async ({ catalog }) => link(query, catalog, session));
}
