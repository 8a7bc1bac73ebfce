import { mapExpressions } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { CallAlgorithm, Extend, Plan, SetOperation, Slice, Start, Unwind } from "../../../model/algebra/plan.js";
import { type Names, type Restricted, THIS } from "../../../model/algebra/restriction.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import { Binder, type BoundPlan, categoryOf } from "./binder.js";
import { bindApply, bindSetOperation } from "./compose.js";
import { bindExpression } from "./expression.js";
import { bindMatch } from "./match.js";
import { type Scope, variableMeaning } from "./scope.js";
import { bindSelect } from "./select.js";
import { bindReach, bindSpread } from "./traversal.js";
import { bindInsert, bindUpdate } from "./write.js";

const NO_NAMES: Scope = new Map();

/** Resolves every name of a front end's plan against the graph, and gives each variable a name of its own. */
export function bind(plan: Plan, graph: GraphDefinition): BoundPlan & { readonly binder: Binder } {
  const binder = new Binder(graph, bindPlan);
  return { ...bindPlan(binder, plan, NO_NAMES), binder };
}

/** Binds a condition on one element, which it knows as `this`, outside any statement. */
export function bindAlone(
  written: Expression,
  kind: ElementKind,
  graph: GraphDefinition,
): { readonly condition: Expression; readonly warnings: ReadonlySet<string> } {
  const binder = new Binder(graph, bindPlan);
  return { condition: namesOf(binder).bind(written, kind, binder.fresh(THIS)), warnings: binder.warnings };
}

function namesOf(binder: Binder): Names {
  return {
    fresh: (name) => binder.fresh(name),
    bind: (condition, kind, element) =>
      bindExpression(binder, condition, new Map([[THIS, variableMeaning(element, kind)]])),
  };
}

function bindPlan(binder: Binder, plan: Plan & Restricted, outer: Scope): BoundPlan {
  if (plan.restriction) {
    const { restriction, ...plain } = plan;
    const bound = bindPlan(binder, plain, outer);
    return { ...bound, plan: restriction(bound.plan, namesOf(binder)) };
  }
  if (plan.kind === "start") return { plan, scope: outer };
  if (plan.kind === "setOperation") return bindSetOperation(binder, plan, outer);
  if (plan.kind === "scan") throw notFromFrontEnd(plan);
  return bindStep(binder, plan, bindPlan(binder, plan.input, outer), outer);
}

type StepPlan = Exclude<Plan, Start | SetOperation | { readonly kind: "scan" }>;

function bindStep(binder: Binder, step: StepPlan, input: BoundPlan, outer: Scope): BoundPlan {
  binder.carry(input.scope);
  switch (step.kind) {
    case "match":
      return bindMatch(binder, step, input);
    case "select":
      return bindSelect(binder, step, input, outer);
    case "reach":
      return bindReach(binder, step, input);
    case "spread":
      return bindSpread(binder, step, input);
    case "filter":
    case "sort":
      return { ...input, plan: bindExpressions(binder, step, input.plan, input.scope) };
    case "slice":
      return bindSlice(binder, step, input);
    case "delete":
      return { plan: bindExpressions(binder, step, input.plan, input.scope), scope: input.scope };
    case "extend":
      return bindExtend(binder, step, input);
    case "unwind":
      return bindUnwind(binder, step, input);
    case "apply":
      return bindApply(binder, step, input);
    case "insert":
      return bindInsert(binder, step, input);
    case "update":
      return bindUpdate(binder, step, input);
    case "callAlgorithm":
      return bindAlgorithm(binder, step, input);
    case "callProcedure":
      throw new HopgateError("INVALID_STATEMENT", `The procedure ${step.name} cannot be called here.`, step.at);
    case "lookup":
    case "expand":
    case "repeat":
    case "search":
    case "searchChain":
    case "selectPaths":
    case "project":
    case "aggregate":
    case "distinct":
    case "join":
      throw notFromFrontEnd(step);
  }
}

function notFromFrontEnd(plan: Plan): Error {
  return new Error(`Only the planner makes the operator ${plan.kind}`);
}

function bindExpressions<T extends StepPlan>(binder: Binder, step: T, input: Plan, scope: Scope): T {
  return mapExpressions({ ...step, input }, (expression) => bindExpression(binder, expression, scope)) as T;
}

/** The bounds see no variable, because they are the same for every row. */
function bindSlice(binder: Binder, slice: Slice, input: BoundPlan): BoundPlan {
  return { ...input, plan: bindExpressions(binder, slice, input.plan, NO_NAMES) };
}

function bindExtend(binder: Binder, extend: Extend, input: BoundPlan): BoundPlan {
  const scope = new Map(input.scope);
  const bindings = extend.bindings.map(({ variable, value }) => ({
    value: bindExpression(binder, value, input.scope),
    variable: binder.define(scope, variable, categoryOf(value, input.scope)),
  }));
  return { plan: { ...extend, input: input.plan, bindings }, scope };
}

function bindUnwind(binder: Binder, unwind: Unwind, input: BoundPlan): BoundPlan {
  const scope = new Map(input.scope);
  const bound = bindExpressions(binder, unwind, input.plan, input.scope);
  const variable = binder.define(scope, unwind.variable, "unknown");
  const position = unwind.position && {
    ...unwind.position,
    variable: binder.define(scope, unwind.position.variable, "unknown"),
  };
  return { plan: { ...bound, variable, position }, scope };
}

function bindAlgorithm(binder: Binder, call: CallAlgorithm, input: BoundPlan): BoundPlan {
  const scope = new Map(input.scope);
  const bound = bindExpressions(binder, call, input.plan, input.scope);
  return { plan: { ...bound, variable: binder.define(scope, call.variable, "algorithm") }, scope };
}
