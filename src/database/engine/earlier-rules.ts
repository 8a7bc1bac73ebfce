import type { ElementChange } from "../../storage/adapter/change-log.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { earlierReader } from "../access/rules/earlier-reader.js";
import type { RowRules } from "../access/rules/row-rules.js";
import { RuleTester } from "../access/rules/tester.js";
import { catalogOnly } from "./catalog-only.js";
import { QueryCache } from "./query-cache.js";
import { rowsOfRules } from "./run-query.js";
import { Session } from "./session.js";

/**
 * Tests rules on the graph as it was before some changes. Neither the store nor its copy in memory has that, so the
 * queries run in a session of their own, on nothing but a reader.
 */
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
  return new RuleTester(rules, async (query, parameters) => {
    const own = { ...services, adapter: core, queries: new QueryCache(limits) };
    const session = new Session(own, { ...request, signal }, "GQL");
    // What it sees is not what is committed.
    session.mayHaveWritten = true;
    try {
      session.startStatement();
      return await rowsOfRules(query, parameters, earlier, session);
    } finally {
      session.end();
    }
  });
}
