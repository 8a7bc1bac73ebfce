/** The parts of a query's environment that depend on who runs it. */

import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Value } from "../../model/values/value.js";
import { formulasFor } from "../../query/formulas/formulas.js";
import type { GraphReader, Transaction } from "../../storage/adapter/contract.js";
import { createWriter } from "../../storage/writes/create-writer.js";
import type { TriggerRunner } from "../../storage/writes/triggers.js";
import type { GraphWriter } from "../../storage/writes/writer.js";
import type { GraphView } from "../access/graph-view.js";
import { GuardedWriter } from "../access/queries/guarded-writer.js";
import type { RestrictedQuery } from "../access/rules/restricted-query.js";
import { RuleChecks } from "../access/rules/write-checks.js";
import type { Session } from "./session.js";

/** The request's parameters, with those that the engine has added for this run. */
export function parametersOf(
  { parameters }: Session,
  ...additions: readonly (Pick<RestrictedQuery, "parameters"> | undefined)[]
): ReadonlyMap<string, Value> {
  const added = additions.flatMap((each) => (each ? [...each.parameters] : []));
  return added.length > 0 ? new Map([...parameters, ...added]) : parameters;
}

interface Writing {
  readonly graph: GraphDefinition;
  readonly triggers: TriggerRunner;
  readonly view: GraphView | undefined;
  readonly ruled: RestrictedQuery | undefined;
}

/** A writer that holds its user to their property privileges and row rules. `reader` is the one that the query reads. */
export function writerOf(
  transaction: Transaction,
  writing: Writing,
  reader: GraphReader,
  session: Session,
): GraphWriter {
  const { graph, triggers, view, ruled } = writing;
  const { services, signal } = session;
  // A nested write of the typed schema has a clause for each schema. A trigger's query names its graph.
  const isOneWrite = session.isTyped && ruled?.query.graph === undefined && !ruled?.query.callsProcedure;
  const checks = ruled && new RuleChecks(ruled.tester, transaction.graph(graph), signal, isOneWrite);
  const count: Session["count"] = (changes) => session.count(checks?.visible(changes) ?? changes);
  const whole = createWriter(
    transaction,
    graph,
    services.adapter.changeLog,
    signal,
    triggers,
    count,
    checks,
    formulasFor(session.parameters, session.budget),
  );
  const guarded = view ? new GuardedWriter(whole, reader, view, signal) : whole;
  return checks?.around(guarded) ?? guarded;
}
