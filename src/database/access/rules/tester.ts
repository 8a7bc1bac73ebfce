import {
  allOf,
  filtered,
  HIDDEN_PREFIX,
  operation,
  property,
  returning,
  START,
  variable,
} from "../../../model/algebra/build.js";
import { mapOperands } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern } from "../../../model/algebra/pattern.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { type Names, THIS, withRestriction } from "../../../model/algebra/restriction.js";
import type { Query } from "../../../model/algebra/statement.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";
import { EdgeValue, type ElementKind, type ElementValue, NodeValue } from "../../../model/values/element.js";
import { Uuid, type Value } from "../../../model/values/value.js";
import { isListed, isVisible, ruleConditions, type Subject } from "./conditions.js";
import { restrict } from "./restrict.js";
import { allowsAll, type RowRules, type Test } from "./row-rules.js";

/** Runs a query in the transaction at hand. */
export type RunQuery = (query: Query, parameters: ReadonlyMap<string, Value>) => Promise<readonly (readonly Value[])[]>;

const ELEMENTS = `${HIDDEN_PREFIX}elements`;
const UNAPPROVED = `${HIDDEN_PREFIX}unapproved`;
const POSITION = `${HIDDEN_PREFIX}position`;

const queries = new WeakMap<RowRules, Map<string, Query>>();

/** Asks the rules about elements outside a user's statement. Its queries see the whole graph, as a rule's author does. */
export class RuleTester {
  constructor(
    readonly rules: RowRules,
    private readonly run: RunQuery,
  ) {}

  /** Those of the stored elements that pass. An edge can be read only if its ends can. */
  async passing(test: Test, kind: ElementKind, uuids: readonly number[]): Promise<ReadonlySet<number>> {
    const elements = uuids.map((uuid) => (kind === "node" ? new NodeValue(uuid) : new EdgeValue(uuid)));
    return new Set((await this.filter(test, kind, elements)).map(({ uuid }) => uuid));
  }

  /** Like {@link passing}. An element that brings its whole record is tested by that. `label` is one that all have. */
  async filter<E extends ElementValue>(
    test: Test,
    kind: ElementKind,
    elements: readonly E[],
    label?: string,
  ): Promise<readonly E[]> {
    const { rules } = this;
    const isOpen = test === "read" ? !rules.hides(kind) : rules.targetsOf(kind).every((each) => allowsAll(each, test));
    if (isOpen || elements.length === 0) return elements;
    const parameters = new Map<string, Value>([[ELEMENTS, elements]]);
    if (test === "insert") parameters.set(UNAPPROVED, uuidsOf(elements));
    const query = this.#query(JSON.stringify(["filter", test, kind, label]), () => testPlan(rules, test, kind, label));
    const positions = new Set((await this.run(query, parameters)).map(([position]) => Number(position)));
    return elements.filter((_element, position) => positions.has(position));
  }

  /** The `_uuid`s of all that can be read and that pass, among the elements of a kind or those with a label. */
  async list(test: Test, kind: ElementKind, label?: string): Promise<Uuid[]> {
    const query = this.#query(JSON.stringify(["list", test, kind, label]), () =>
      listPlan(this.rules, test, kind, label),
    );
    return (await this.run(query, new Map())).map(([uuid]) => uuid as Uuid);
  }

  #query(key: string, planOf: () => Plan): Query {
    const { rules } = this;
    const known = queries.get(rules) ?? new Map<string, Query>();
    const common = { kind: "query", mode: "run", result: {}, graph: rules.graph.name, testsRules: true } as const;
    const query = known.get(key) ?? { ...common, plan: planOf() };
    queries.set(rules, known.set(key, query));
    return query;
  }
}

function uuidsOf(elements: readonly ElementValue[]): Uuid[] {
  return elements.map(({ uuid }) => new Uuid(uuid));
}

/** Gives the positions of the elements that pass. */
function testPlan(rules: RowRules, test: Test, kind: ElementKind, label: string | undefined): Plan {
  const list: Expression = { kind: "parameter", name: ELEMENTS };
  const each: Plan = { kind: "unwind", input: START, list, variable: THIS, position: { variable: POSITION, first: 0 } };
  // The first variable of a statement keeps its name.
  const subject: Subject = {
    kind,
    variable: THIS,
    labels: label === undefined ? [] : [{ kind: "label", name: label }],
  };
  const passing = withRestriction(each, (bound, names) => {
    const conditions = ruleConditions(rules, test === "insert" ? amongApproved(names) : names);
    return filtered(bound, [test === "read" ? isVisible(subject, conditions, names) : conditions.allow(test, subject)]);
  });
  return returning(passing, [{ variable: POSITION, value: variable(POSITION) }]);
}

function listPlan(rules: RowRules, test: Test, kind: ElementKind, label: string | undefined): Plan {
  const labels = label === undefined ? undefined : ({ kind: "label", name: label } as const);
  const element =
    kind === "node" ? { kind, variable: THIS, labels } : { kind, variable: THIS, labels, direction: "out" as const };
  const all: Plan = {
    kind: "match",
    input: START,
    paths: [{ mode: "trail", elements: [element] }],
    differentEdges: true,
  };
  const passing = withRestriction(all, (bound, names) => {
    const conditions = ruleConditions(rules, names);
    const subject = { kind, variable: THIS, labels: labels ? [labels] : [] };
    return filtered(restrict(bound, conditions, names), [
      test === "read" ? undefined : conditions.allow(test, subject),
    ]);
  });
  return returning(passing, [{ variable: "uuid", value: property(variable(THIS), "_uuid") }]);
}

/**
 * A condition on a new element finds it only as `this`, and none that is still to be approved. Otherwise a membership
 * would be the very one that its rule asks for.
 */
function amongApproved(names: Names): Names {
  const narrowed = (part: Expression, kind: ElementKind): Expression => {
    if (part.kind !== "subquery") return mapOperands(part, (operand) => narrowed(operand, kind));
    const approved = (element: NodePattern | EdgePattern): NodePattern | EdgePattern => {
      if (element.kind !== kind || element.variable === THIS) return element;
      return { ...element, where: allOf([element.where, operation("not", [isListed(element.variable, UNAPPROVED)])]) };
    };
    const inStep = (step: Plan): Plan => {
      if (step.kind !== "match") return step;
      const paths = step.paths.map((path) => ({
        ...path,
        elements: path.elements.map((each) =>
          each.kind === "repeated" ? { ...each, elements: each.elements.map(approved) } : approved(each),
        ),
      }));
      return { ...step, paths };
    };
    return { ...part, plan: rewriteOperators(part.plan, inStep) };
  };
  return { ...names, bind: (condition, kind, element) => names.bind(narrowed(condition, kind), kind, element) };
}
