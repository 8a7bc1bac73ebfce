/** Tests row rules for work that is no statement. Each test runs in a session of its own, with a statement's limits. */
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { ElementChange } from "../../storage/adapter/change-log.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { rightsOf } from "../access/resolve.js";
import { earlierReader } from "../access/rules/earlier-reader.js";
import { RowRules } from "../access/rules/row-rules.js";
import { RuleTester } from "../access/rules/tester.js";
import { catalogOnly } from "./catalog-only.js";
import { QueryCache } from "./query-cache.js";
import type { StatementRequest } from "./request.js";
import { rowsOfRules } from "./run-query.js";
import type { Services } from "./services.js";
import { Session } from "./session.js";

type Caller = Pick<StatementRequest, "principal" | "signal">;

/** For an export, a count or a job. Undefined if the caller has no rules on the graph. */
export function callersTester(
  transaction: Transaction,
  graph: GraphDefinition,
  services: Services,
  caller: Caller,
): RuleTester | undefined {
  const rules = RowRules.of(graph, rightsOf(transaction.catalog, caller.principal));
  return rules && testerApart(rules, transaction, services, caller, false);
}

/** On the graph as it was before some changes. Neither the store nor its snapshot has that, so it reads through a reader alone. */
export function earlierTester(
  rules: RowRules,
  changes: readonly ElementChange[],
  transaction: Transaction,
  { services, request, signal }: Session,
): RuleTester {
  const { adapter, limits } = services;
  const core = { begin: adapter.begin.bind(adapter), close: adapter.close.bind(adapter), changeLog: adapter.changeLog };
  const bare = catalogOnly(transaction.catalog);
  const earlier: Transaction = {
    ...bare,
    graph: (graph) => ({ ...bare.graph(graph), ...earlierReader(transaction.graph(graph), changes) }),
  };
  const own = { ...services, adapter: core, queries: new QueryCache(limits) };
  return testerApart(rules, earlier, own, { principal: request.principal, signal }, true);
}

function testerApart(
  rules: RowRules,
  transaction: Transaction,
  services: Services,
  caller: Caller,
  isUncommitted: boolean,
): RuleTester {
  return new RuleTester(rules, async (query, parameters) => {
    const session = new Session(services, { text: "(row rules)", graph: rules.graph.name, ...caller }, "GQL");
    session.mayHaveWritten = isUncommitted;
    try {
      session.startStatement();
      return await rowsOfRules(query, parameters, transaction, session);
    } catch (error) {
      throw session.causeOf(error);
    } finally {
      session.end();
    }
  });
}
