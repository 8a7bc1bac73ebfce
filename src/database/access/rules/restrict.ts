/** Puts a user's row rules into a bound plan. Whatever runs the plan then needs no check of its own. */

import { allOf, conjuncts, filtered, operation, variable } from "../../../model/algebra/build.js";
import type { Expression, LabelExpression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, PathPattern, RepeatedPattern } from "../../../model/algebra/pattern.js";
import type { Match, Plan } from "../../../model/algebra/plan.js";
import type { Names } from "../../../model/algebra/restriction.js";
import type { Hop, Reach, Spread } from "../../../model/algebra/traversal.js";
import { freeVariables, variablesWithin } from "../../../model/algebra/variables.js";
import { operatorsOf, rewriteOperators, subqueryPlansOf } from "../../../model/algebra/walk.js";
import type { ElementKind } from "../../../model/values/element.js";
import { type Conditions, isVisible, type Subject } from "./conditions.js";
import { labelsByEdges } from "./declared-ends.js";
import { afterRules, cannotFail, type Elements } from "./leaks.js";

type Single = NodePattern | EdgePattern;

export function restrict(plan: Plan, conditions: Conditions, names: Names): Plan {
  const restriction = new Restriction(plan, conditions, names);
  return rewriteOperators(plan, (step) => restriction.of(step));
}

class Restriction implements Elements {
  /** The variables that patterns bind. Each is tested where it is bound. */
  readonly #subjects = new Map<string, Subject>();
  readonly #unrestricted = new Set<string>();
  /** To pass over one of these would take another branch, and `MERGE` would insert what it has just found. */
  readonly #neverSkipped = new Set<string>();

  constructor(
    plan: Plan,
    private readonly conditions: Conditions,
    private readonly names: Names,
  ) {
    for (const step of operatorsOf(plan)) {
      if (step.kind === "match") this.#noteMatch(step);
      if (step.kind === "setOperation" && step.operator === "otherwise") {
        for (const name of variablesWithin(step.left)) this.#neverSkipped.add(name);
      }
      if (step.kind === "reach") for (const leg of step.legs) this.#noteHop(leg.hop, leg.where, leg.where);
      if (step.kind === "reach") this.#note("node", step.to, []);
      if (step.kind === "spread") this.#noteHop(step.hop, step.edgeIf, step.nodeIf);
    }
  }

  has(name: string): boolean {
    return this.#subjects.has(name);
  }

  areVisible(variables: readonly string[]): Expression | undefined {
    const subjects = variables.flatMap((name) =>
      this.#unrestricted.has(name) ? [] : (this.#subjects.get(name) ?? []),
    );
    return allOf(subjects.map((subject) => isVisible(subject, this.conditions, this.names)));
  }

  of(step: Plan): Plan {
    switch (step.kind) {
      case "match":
        return this.#match(step);
      case "reach":
        return this.#reach(step);
      case "spread":
        return this.#spread(step);
      case "filter":
        return { ...step, condition: this.#waiting(step.condition) ?? step.condition };
      case "update": {
        const targets = step.edits.map(({ target }) => target);
        return { ...step, input: this.#onlyAllowed(step.input, "update", targets) };
      }
      case "delete": {
        const targets = step.targets.flatMap((target) => (target.kind === "variable" ? target.name : []));
        return { ...step, input: this.#onlyAllowed(step.input, "delete", targets) };
      }
      default:
        return step;
    }
  }

  #noteMatch({ paths, where, introduces = [] }: Match): void {
    for (const { elements, selector } of paths) {
      // A selector chooses its paths first, so what the rest of the match says of their labels comes too late.
      this.#noteChain(elements, selector ? undefined : where, new Set(introduces));
      for (const round of elements.filter((element) => element.kind === "repeated")) {
        this.#noteChain(round.elements, round.where, new Set(variablesOf(round.elements)));
      }
    }
    // Nor do the labels in a selector's path hold for another path that is matched before it.
    const chains = paths.map(({ elements }) => variablesOf(elements));
    for (const name of chains.filter((_chain, position) => paths[position]?.selector).flat()) {
      const isShared = chains.filter((chain) => chain.includes(name)).length > 1;
      const subject = introduces.includes(name) ? this.#subjects.get(name) : undefined;
      if (subject && isShared) this.#note(subject.kind, name, []);
    }
  }

  /** Notes what a chain, and a condition that is tested with it, require of the labels of these variables. */
  #noteChain(chain: PathPattern["elements"], around: Expression | undefined, names: ReadonlySet<string>): void {
    const add = (kind: ElementKind, name: string, labels: readonly LabelExpression[]): void => {
      if (names.has(name)) this.#note(kind, name, [...(this.#subjects.get(name)?.labels ?? []), ...labels]);
    };
    for (const element of chain) {
      if (element.kind === "repeated") continue;
      const { kind, variable: name, labels, where, unrestricted } = element;
      add(kind, name, [...(labels ? [labels] : []), ...labelTests(name, allOf([where, around]))]);
      if (unrestricted) this.#unrestricted.add(name);
    }
    for (const [name, labels] of labelsByEdges(chain, this.conditions.graph)) add("node", name, [labels]);
  }

  #noteHop({ edge, node }: Hop, edgeIf: Expression | undefined, nodeIf: Expression | undefined): void {
    this.#note("edge", edge, labelTests(edge, edgeIf));
    this.#note("node", node, labelTests(node, nodeIf));
  }

  #note(kind: ElementKind, name: string, labels: readonly LabelExpression[]): void {
    this.#subjects.set(name, { kind, variable: name, labels });
  }

  /** Both ends of an edge are in its pattern, and are tested there, so an edge needs only its own rules. */
  #readable(name: string): Expression | undefined {
    const subject = this.#subjects.get(name);
    return subject && !this.#unrestricted.has(name) ? this.conditions.allow("read", subject) : undefined;
  }

  /** A node that no pattern has bound, such as a parameter, may be hidden too, and then so are its edges. */
  #givenNode(name: string, labels?: LabelExpression): Expression | undefined {
    if (this.has(name)) return undefined;
    return this.conditions.allow("read", { kind: "node", variable: name, labels: labels ? [labels] : [] });
  }

  #waiting(condition: Expression | undefined): Expression | undefined {
    return allOf(conjuncts(condition).map((conjunct) => afterRules(conjunct, this)));
  }

  /** A user's conditions that can fail go to `late`, which is tested after the rules of every element. */
  #early(condition: Expression | undefined, late: Expression[]): Expression | undefined {
    const all = conjuncts(condition);
    const safe = all.filter((conjunct) => cannotFail(conjunct, this));
    late.push(...all.filter((conjunct) => !safe.includes(conjunct)));
    return allOf(safe);
  }

  #match(match: Match): Match {
    const untested = new Set(match.introduces);
    const late: Expression[] = [];
    // A plain rule on a node is tested as soon as the node is bound, and before any condition that is listed later.
    const testedFirst = new Set<string>();
    const ruleOf = ({ kind, variable: name, labels }: Single, isSelected: boolean): Expression | undefined => {
      if (!untested.delete(name)) {
        // A selector must not choose a path through a node that only an earlier path's rule would drop.
        return isSelected && match.introduces?.includes(name) ? this.#readable(name) : this.#givenNode(name, labels);
      }
      const rule = this.#readable(name);
      if (kind === "node" && !hasSubquery(rule)) testedFirst.add(name);
      return rule;
    };
    const paths = match.paths.map((path): PathPattern => {
      // A condition inside a path holds before its selector does, so it must stay there.
      const own: Expression[] = path.selector ? [] : late;
      const elements = path.elements.map((element) =>
        element.kind === "repeated"
          ? this.#repeated(element, path.selector?.weight !== undefined)
          : {
              ...element,
              where: allOf([ruleOf(element, path.selector !== undefined), this.#early(element.where, own)]),
            },
      );
      const where = this.#early(path.where, own);
      return { ...path, elements, where: path.selector ? allOf([where, this.#waiting(allOf(own))]) : where };
    });
    const early = this.#early(match.where, late);
    const last = late.map((each) => (isOnlyOn(each, testedFirst) ? each : afterRules(each, this)));
    return { ...match, paths, where: allOf([early, ...last]) };
  }

  /** A round's first node is the last of the round before, or the node before them all, so it has been tested. */
  #repeated(pattern: RepeatedPattern, isWeighted: boolean): RepeatedPattern {
    const late: Expression[] = [];
    const elements = pattern.elements.map((element, position) => {
      // From whichever end a search comes, it must not weigh an edge that leads to a hidden node.
      const rule = position > 0 || isWeighted ? this.#readable(element.variable) : undefined;
      return { ...element, where: allOf([rule, this.#early(element.where, late)]) };
    });
    const early = this.#early(pattern.where, late);
    const where = allOf([early, this.#waiting(allOf(late))]);
    return { ...pattern, elements, where, continueIf: this.#waiting(pattern.continueIf) };
  }

  #reach(reach: Reach): Reach {
    const legs = reach.legs.map((leg) => ({
      ...leg,
      where: allOf([this.#readable(leg.hop.edge), this.#readable(leg.hop.node), this.#waiting(leg.where)]),
      continueIf: this.#waiting(leg.continueIf),
      endIf: this.#waiting(leg.endIf),
    }));
    return { ...reach, input: filtered(reach.input, [this.#givenNode(reach.from)]), legs };
  }

  #spread(spread: Spread): Spread {
    return {
      ...spread,
      input: filtered(spread.input, [this.#givenNode(spread.from)]),
      edgeIf: allOf([this.#readable(spread.hop.edge), this.#waiting(spread.edgeIf)]),
      nodeIf: allOf([this.#readable(spread.hop.node), this.#waiting(spread.nodeIf)]),
    };
  }

  /** As in Postgres, a write passes over what it may not change. The writer refuses what comes to it by another way. */
  #onlyAllowed(input: Plan, test: "update" | "delete", targets: readonly string[]): Plan {
    const conditions = [...new Set(targets)].map((name) => {
      const subject = this.#subjects.get(name);
      const allowed = subject && !this.#neverSkipped.has(name) && this.conditions.allow(test, subject);
      return allowed ? operation("or", [operation("isNull", [variable(name)]), allowed]) : undefined;
    });
    return filtered(input, conditions);
  }
}

function variablesOf(chain: PathPattern["elements"]): string[] {
  return chain.flatMap((element) => (element.kind === "repeated" ? [] : element.variable));
}

function hasSubquery(condition: Expression | undefined): boolean {
  return condition !== undefined && subqueryPlansOf(condition).length > 0;
}

function isOnlyOn(condition: Expression, names: ReadonlySet<string>): boolean {
  return !hasSubquery(condition) && freeVariables(condition).every((name) => names.has(name));
}

function labelTests(name: string, condition: Expression | undefined): LabelExpression[] {
  return conjuncts(condition).flatMap((test) =>
    test.kind === "hasLabel" && test.subject.kind === "variable" && test.subject.name === name ? test.labels : [],
  );
}
