import { extended, returning, START } from "../../model/algebra/build.js";
import { mapInputs } from "../../model/algebra/children.js";
import type { Binding, CallProcedure, Plan } from "../../model/algebra/plan.js";
import type { Definer, Query } from "../../model/algebra/statement.js";
import { mapSubqueries, operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { findProcedure } from "../../model/definitions/procedures.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { ElementKind } from "../../model/values/element.js";
import type { Callee } from "./callee.js";
import { type InlineBuiltIns, storedProcedure } from "./stored-procedure.js";
import { vectorSearch } from "./vector-search.js";

const VECTOR_SEARCHES: ReadonlyMap<string, ElementKind> = new Map([
  ["vector.querynodes", "node"],
  ["vector.queryedges", "edge"],
]);

const isBuiltIn = ({ name }: CallProcedure): boolean => VECTOR_SEARCHES.has(name.toLowerCase());

export function callsIn(plan: Plan): CallProcedure[] {
  return operatorsOf(plan).filter((step) => step.kind === "callProcedure");
}

/**
 * Puts each procedure's plan in the place of its call. From then on it is part of the caller's statement: in its
 * transaction, under its rights, and open to the planner.
 */
export function inlineCalls(query: Query, graph: GraphDefinition): Query {
  let givesColumns = false;
  const plan = replaceCalls(query.plan, (call) => {
    const callee = builtIn(call, graph) ?? storedProcedure(call, graph, builtInsOf(graph));
    givesColumns ||= callee.columns.length > 0;
    return callee;
  });
  const callsProcedure = !callsIn(query.plan).every(isBuiltIn);
  const linked = { ...query, plan, callsProcedure, definer: definerOf(query.plan, graph) };
  if (givesColumns || !query.result?.implied || plan.kind !== "select") return linked;
  return { ...linked, plan: plan.input, result: undefined };
}

/** The operators that neither read nor change the graph. */
const DETACHED: ReadonlySet<Plan["kind"]> = new Set([
  "start",
  "select",
  "filter",
  "extend",
  "unwind",
  "sort",
  "slice",
  "apply",
  "setOperation",
]);

function definerOf(written: Plan, graph: GraphDefinition): Definer | undefined {
  const called = operatorsOf(written)
    .filter(({ kind }) => !DETACHED.has(kind))
    .map((step) => (step.kind === "callProcedure" && !isBuiltIn(step) ? findProcedure(graph, step.name) : undefined));
  const definers = called.filter((procedure) => procedure?.runsAsCreator);
  const [oldest] = definers.toSorted((one, other) => (one?.createdAt ?? 0) - (other?.createdAt ?? 0));
  if (!oldest) return undefined;
  const { name, creator, createdAt } = oldest;
  const standsAlone = called.every((procedure) => procedure?.runsAsCreator && procedure.creator === creator);
  return { procedure: name, creator, createdAt, standsAlone };
}

export function builtInsOf(graph: GraphDefinition): InlineBuiltIns {
  return (body) =>
    replaceCalls(body, (call) => {
      const callee = builtIn(call, graph);
      if (callee) return callee;
      throw new HopgateError("INVALID_STATEMENT", "A stored procedure cannot call another.", call.at);
    });
}

function builtIn(call: CallProcedure, graph: GraphDefinition): Callee | undefined {
  const kind = VECTOR_SEARCHES.get(call.name.toLowerCase());
  return kind && vectorSearch(kind, call, graph);
}

/** What both sides of a composite query share stays shared, which is how the binder sees a write that would run twice. */
function replaceCalls(root: Plan, calleeOf: (call: CallProcedure) => Callee): Plan {
  const replaced = new Map<Plan, Plan>([[START, START]]);
  const visit = (plan: Plan): Plan => {
    const known = replaced.get(plan);
    if (known) return known;
    const step = mapSubqueries(mapInputs(plan, visit), visit);
    const result = step.kind === "callProcedure" ? joined(step, calleeOf(step)) : step;
    replaced.set(plan, result);
    return result;
  };
  return visit(root);
}

function joined(call: CallProcedure, callee: Callee): Plan {
  const { inputs, plan } = callee;
  const items = yieldedBy(call, callee);
  return {
    kind: "apply",
    input: extended(call.input, inputs),
    mode: items.length > 0 ? "inner" : "effect",
    body: items.length > 0 ? returning(plan, items) : plan,
    imports: inputs.map(({ variable }) => variable),
    at: call.at,
  };
}

function yieldedBy({ name, yields, at }: CallProcedure, { columns, extras = [] }: Callee): readonly Binding[] {
  const offered = new Map([...columns, ...extras].map(({ variable, value }) => [variable, value]));
  const items = yields?.map(({ column, variable }) => {
    const value = offered.get(column);
    if (!value) throw unknownName(`column of ${name}`, column, [...offered.keys()], at);
    return { variable, value };
  });
  return items ?? columns;
}
