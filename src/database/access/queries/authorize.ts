import type { Plan } from "../../../model/algebra/plan.js";
import type { Query } from "../../../model/algebra/statement.js";
import { isWrite, operatorsOf } from "../../../model/algebra/walk.js";
import type { Catalog, GraphDefinition } from "../../../model/catalog/catalog.js";
import { graphNamed } from "../../../model/catalog/lookup.js";
import { actorOf } from "../definer.js";
import type { GraphView } from "../graph-view.js";
import type { GraphPrivilege } from "../privileges.js";
import type { Rights } from "../rights.js";
import { RowRules } from "../rules/row-rules.js";

/** A new kind of operator does not compile until it is listed here. */
const PRIVILEGE_OF: Readonly<Record<Plan["kind"], GraphPrivilege | undefined>> = {
  match: "READ",
  scan: "READ",
  lookup: "READ",
  expand: "READ",
  repeat: "READ",
  search: "READ",
  searchChain: "READ",
  reach: "READ",
  spread: "READ",
  insert: "INSERT",
  update: "UPDATE",
  delete: "DELETE",
  callAlgorithm: "ALGO",
  // A procedure's body has taken its place by the time that a plan runs.
  callProcedure: undefined,
  start: undefined,
  select: undefined,
  selectPaths: undefined,
  filter: undefined,
  extend: undefined,
  project: undefined,
  unwind: undefined,
  aggregate: undefined,
  distinct: undefined,
  sort: undefined,
  slice: undefined,
  join: undefined,
  apply: undefined,
  setOperation: undefined,
};

interface Needs {
  readonly privileges: readonly GraphPrivilege[];
  /** Elements that were stored before can come into its rows. */
  readonly seesStored: boolean;
}

const knownNeeds = new WeakMap<Query, Needs>();

export interface Admission {
  readonly graph: GraphDefinition;
  /** What the query must read and write through, if the user may not use every property. */
  readonly view?: GraphView;
  /** What must be put into it, if the graph has row rules. */
  readonly rules?: RowRules;
  /** Whose rights it runs with, and so do the triggers that it fires. */
  readonly actor?: Rights;
}

/** Throws unless the user has the privileges that the query's operators need. `EXPLAIN` needs the same. */
export function authorizeQuery(query: Query, currentGraph: string, catalog: Catalog, caller: Rights): Admission {
  const name = query.graph ?? currentGraph;
  const rights = actorOf(query, name, catalog, caller);
  const needs = rights.isRoot ? undefined : needsOf(query);
  if (query.callsProcedure) caller.require("CALL_PROCEDURE", query.at);
  for (const privilege of needs?.privileges ?? []) rights.requireOn(name, privilege, query.at);
  const graph = graphNamed(catalog, name, query.graph ? query.at : undefined);
  const view = needs?.seesStored ? rights.storedViewOf(graph) : rights.viewOf(graph);
  return { graph, view, rules: RowRules.of(graph, rights), actor: rights };
}

function needsOf(query: Query): Needs {
  const needs = knownNeeds.get(query) ?? findNeeds(query);
  knownNeeds.set(query, needs);
  return needs;
}

function findNeeds({ plan, result, mode, projection }: Query): Needs {
  const operators = operatorsOf(plan);
  const privileges = new Set(operators.flatMap((operator) => privilegeOf(operator) ?? []));
  const findsStored = privileges.has("READ") || privileges.has("UPSERT");
  // Finding what to change is part of changing it, as long as nothing of it is shown.
  const onlyWrites = operators.some(isWrite) && !result && mode === "run";
  if (onlyWrites) privileges.delete("READ");
  else if (findsStored || (projection !== undefined && !privileges.has("ALGO"))) privileges.add("READ");
  return { privileges: [...privileges], seesStored: findsStored || privileges.has("ALGO") };
}

function privilegeOf(operator: Plan): GraphPrivilege | undefined {
  return operator.kind === "insert" && operator.mode !== "insert" ? "UPSERT" : PRIVILEGE_OF[operator.kind];
}
