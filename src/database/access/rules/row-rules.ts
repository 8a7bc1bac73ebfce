import { filtered, literal, operation, START } from "../../../model/algebra/build.js";
import type { RuleAction } from "../../../model/algebra/command.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { operatorsOf, partsOf } from "../../../model/algebra/walk.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { labelOf, type Rule, rulesOf } from "../../../model/definitions/rules.js";
import { ELEMENT_KINDS, type ElementKind, type ElementRecord, schemaIdOf } from "../../../model/values/element.js";
import { needsOfOperators } from "../../../query/executor/reads.js";
import { bindAlone } from "../../../query/planner/bind/plan.js";
import { ruleCondition } from "../../../query/routines/rule-condition.js";
import type { GraphView } from "../graph-view.js";
import type { Rights } from "../rights.js";

/** `update` is about an element as it is stored, and `updated` about it as the write leaves it. */
export type Test = RuleAction | "updated";

/** A schema that has rules or, in an open graph, a label. */
export interface Target {
  readonly kind: ElementKind;
  readonly label: string;
  /** For each test, whether any of the user's rules allows the element. These are not bound. */
  readonly conditions: Readonly<Record<Test, Expression>>;
}

const byRights = new WeakMap<Rights, WeakMap<GraphDefinition, RowRules>>();
const bySelection = new WeakMap<GraphDefinition, Map<string, RowRules>>();

/** The row rules of one graph, as they hold for one user. Users who have the same rules share it, and so their plans. */
export class RowRules {
  readonly targets: readonly Target[];
  /** Equal where the same elements can be read, whatever else has changed in the graph's definition. */
  readonly signature: string;
  readonly #beyondViews = new WeakMap<GraphView, readonly Target[]>();

  private constructor(
    readonly graph: GraphDefinition,
    own: readonly Rule[],
  ) {
    const all = rulesOf(graph);
    const readers = own.filter(({ actions }) => actions.includes("read"));
    this.signature = JSON.stringify([[...new Set(all.map(({ element, target }) => `${element} ${target}`))], readers]);
    this.targets = ELEMENT_KINDS.flatMap((kind) => {
      const labels = new Set(all.filter(({ element }) => element === kind).map((rule) => labelOf(graph, rule)));
      return [...labels].map((label) => {
        const rules = own.filter((rule) => rule.element === kind && labelOf(graph, rule) === label);
        return { kind, label, conditions: conditionsOf(rules) };
      });
    });
  }

  /** Undefined for root, and for a graph with no rule. */
  static of(graph: GraphDefinition, rights: Rights): RowRules | undefined {
    if (!rights.isRuledOn(graph.name)) return undefined;
    const ofUser = byRights.get(rights) ?? new WeakMap<GraphDefinition, RowRules>();
    const known = ofUser.get(graph);
    if (known) return known;
    const all = rulesOf(graph);
    const own = all.filter(({ grantees }) => grantees.length === 0 || grantees.some((each) => rights.isOrHas(each)));
    const key = own.map((rule) => all.indexOf(rule)).join();
    const shared = bySelection.get(graph) ?? new Map<string, RowRules>();
    const rules = shared.get(key) ?? new RowRules(graph, own);
    bySelection.set(graph, shared.set(key, rules));
    byRights.set(rights, ofUser.set(graph, rules));
    return rules;
  }

  targetsOf(kind: ElementKind): Target[] {
    return this.targets.filter((target) => target.kind === kind);
  }

  /** Whether any element of this kind may be hidden. */
  hides(kind: ElementKind): boolean {
    return this.targets.some((target) => (kind === "edge" || target.kind === "node") && !allowsAll(target, "read"));
  }

  /** Whether an element's own record tells if it can be read. `label` is its schema's name, if that is known. */
  goesByRecord(kind: ElementKind, label: string | undefined): boolean {
    if (kind === "edge" && this.hides("node")) return false;
    return this.targetsOf(kind)
      .filter((target) => label === undefined || target.label === label)
      .every(({ conditions }) => partsOf(conditions.read).every((part) => part.kind !== "subquery"));
  }

  /** Those whose conditions may read what the view hides, and so cannot be tested inside its user's statements. */
  beyond(view: GraphView | undefined): readonly Target[] {
    if (!view?.hidesValues) return [];
    const found = this.#beyondViews.get(view) ?? this.targets.filter((target) => this.#readsHidden(target, view));
    this.#beyondViews.set(view, found);
    return found;
  }

  #readsHidden({ kind, conditions }: Target, view: GraphView): boolean {
    const isHidden = (name: string): boolean =>
      ELEMENT_KINDS.some((each) =>
        view.ownersOf(each, name).some((labels) => !view.allows("read", each, labels, name)),
      );
    const { condition } = bindAlone(operation("list", Object.values(conditions)), kind, this.graph);
    const needs = needsOfOperators(operatorsOf(filtered(START, [condition])), this.graph);
    return [...needs.values()].some(({ selection }) => selection === "all" || selection.some(isHidden));
  }
}

/** The name of an element's schema or, in an open graph, its labels. */
export function labelsOfRecord(graph: GraphDefinition, kind: ElementKind, record: ElementRecord): readonly string[] {
  if (graph.open) return record.labels;
  return graph.schemas.flatMap((schema) =>
    schema.kind === kind && schema.id === schemaIdOf(record.uuid) ? schema.name : [],
  );
}

export function allowsAll({ conditions }: Target, test: Test): boolean {
  const condition = conditions[test];
  return condition.kind === "literal" && condition.value === true;
}

function conditionsOf(rules: readonly Rule[]): Target["conditions"] {
  const anyRule = (action: RuleAction, textOf: (rule: Rule) => string): Expression =>
    anyOf(rules.filter(({ actions }) => actions.includes(action)).map((rule) => ruleCondition(rule, textOf(rule))));
  const before = ({ using }: Rule): string => using;
  const after = ({ using, check }: Rule): string => check ?? using;
  return {
    read: anyRule("read", before),
    insert: anyRule("insert", after),
    update: anyRule("update", before),
    updated: anyRule("update", after),
    delete: anyRule("delete", before),
  };
}

function anyOf(conditions: readonly Expression[]): Expression {
  const always = conditions.find((condition) => condition.kind === "literal" && condition.value === true);
  return always ?? (conditions.length > 1 ? operation("or", conditions) : (conditions[0] ?? literal(false)));
}
