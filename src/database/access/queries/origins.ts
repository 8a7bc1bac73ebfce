import { conjuncts, variable } from "../../../model/algebra/build.js";
import { operandsOf } from "../../../model/algebra/children.js";
import type { Expression, LabelExpression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, PathPattern } from "../../../model/algebra/pattern.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import { partsWithin } from "../../../model/algebra/variables.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import type { ElementKind } from "../../../model/values/element.js";

/** Elements of one kind that pass some tests of their labels. */
export interface Origin {
  readonly kind: ElementKind;
  readonly tests: readonly LabelExpression[];
}

const PATH_PARTS: ReadonlyMap<string, ElementKind> = new Map([
  ["nodes", "node"],
  ["groupNodes", "node"],
  ["relationships", "edge"],
  ["groupEdges", "edge"],
]);

/** Which elements the values of a bound plan may hold. A computed value may hold all that it was computed from. */
export class Origins {
  readonly #elements = new Map<string, ElementKind>();
  readonly #tests = new Map<string, LabelExpression[]>();
  readonly #sources = new Map<string, readonly Expression[]>();
  readonly #known = new Map<string, readonly Origin[]>();

  constructor(plan: Plan) {
    for (const operator of operatorsOf(plan)) this.#readOperator(operator);
    for (const part of partsWithin(plan)) {
      if (part.kind === "iterate" || part.kind === "reduce") this.#sources.set(part.variable, [part.list]);
      if (part.kind === "reduce") this.#sources.set(part.accumulator, [part.initial, part.list]);
      if (part.kind === "let") this.#sources.set(part.variable, [part.value]);
    }
  }

  of(expression: Expression): readonly Origin[] {
    switch (expression.kind) {
      case "variable":
        return this.#ofVariable(expression.name);
      case "subquery":
        return expression.plan.kind === "project" ? this.#ofAll(expression.plan.variables.map(named)) : [];
      case "property":
        // A field of a record may be an element, and a property of an element never is.
        return this.#isElement(expression.subject) ? [] : this.of(expression.subject);
      default: {
        const only = PATH_PARTS.get(nameOf(expression));
        return this.#ofAll(operandsOf(expression)).filter(({ kind }) => only === undefined || kind === only);
      }
    }
  }

  #ofAll(expressions: readonly Expression[]): Origin[] {
    return [...new Set(expressions.flatMap((expression) => this.of(expression)))];
  }

  #ofVariable(name: string): readonly Origin[] {
    const known = this.#known.get(name);
    if (known) return known;
    const kind = this.#elements.get(name);
    const tests = this.#tests.get(name) ?? [];
    const found = kind ? [{ kind, tests: [] }] : this.#ofAll(this.#sources.get(name) ?? []);
    const origins = tests.length > 0 ? found.map((origin) => withTests(origin, tests)) : found;
    this.#known.set(name, origins);
    return origins;
  }

  #isElement(expression: Expression): boolean {
    return expression.kind === "variable" && this.#elements.has(expression.name);
  }

  #readOperator(operator: Plan): void {
    switch (operator.kind) {
      case "match":
        for (const path of operator.paths) this.#readPath(path);
        this.#readCondition(operator.where);
        break;
      case "reach":
        for (const { hop } of operator.legs) this.#readHop(hop);
        this.#elements.set(operator.to, "node");
        for (const { where } of operator.legs) this.#readCondition(where);
        this.#readEnd(operator.to, operator.legs.at(-1));
        break;
      case "spread":
        this.#readHop(operator.hop);
        this.#sources.set(operator.path, [named(operator.hop.edge), named(operator.hop.node)]);
        break;
      case "insert":
        for (const node of operator.nodes) this.#readInserted("node", node);
        for (const edge of operator.edges) this.#readInserted("edge", edge);
        break;
      case "filter":
        this.#readCondition(operator.condition);
        break;
      case "extend":
        for (const { variable: name, value } of operator.bindings) this.#sources.set(name, [value]);
        break;
      case "aggregate":
        for (const { variable: name, value } of [...operator.keys, ...operator.aggregates]) {
          if (value.kind !== "variable" || value.name !== name) this.#sources.set(name, [value]);
        }
        break;
      case "unwind":
        this.#sources.set(operator.variable, [operator.list]);
        break;
      case "setOperation":
        for (const { variable: name, left, right } of operator.columns ?? []) {
          this.#sources.set(name, [named(left), named(right)]);
        }
        break;
      default:
    }
  }

  #readPath({ variable: name, elements, where }: PathPattern): void {
    const parts = elements.map((element) => {
      if (element.kind !== "repeated") return this.#readElement(element);
      const inner = element.elements.map((each) => this.#readElement(each));
      if (element.previousEdge) this.#elements.set(element.previousEdge.variable, "edge");
      this.#readCondition(element.where);
      this.#sources.set(element.segment ?? "", inner);
      return named(element.segment ?? "");
    });
    this.#readCondition(where);
    if (name !== undefined) this.#sources.set(name, parts);
  }

  #readElement({ kind, variable: name, labels, where }: NodePattern | EdgePattern): Expression {
    this.#elements.set(name, kind);
    if (labels) this.#addTests(name, [labels]);
    this.#readCondition(where);
    return named(name);
  }

  #readHop({ edge, node }: Hop): void {
    this.#elements.set(edge, "edge").set(node, "node");
  }

  #readEnd(
    name: string,
    leg: { readonly hop: Hop; readonly where?: Expression; readonly endIf?: Expression } | undefined,
  ): void {
    if (leg) this.#addTests(name, labelTestsOn(leg.hop.node, [...conjuncts(leg.where), ...conjuncts(leg.endIf)]));
  }

  #readInserted(
    kind: ElementKind,
    { variable: name, labels }: { readonly variable: string; readonly labels: readonly string[] },
  ): void {
    this.#elements.set(name, kind);
    this.#addTests(
      name,
      labels.map((label) => ({ kind: "label", name: label })),
    );
  }

  #readCondition(condition: Expression | undefined): void {
    for (const part of conjuncts(condition)) {
      if (part.kind === "hasLabel" && part.subject.kind === "variable")
        this.#addTests(part.subject.name, [part.labels]);
    }
  }

  #addTests(name: string, tests: readonly LabelExpression[]): void {
    this.#tests.set(name, [...(this.#tests.get(name) ?? []), ...tests]);
  }
}

export function withTests({ kind, tests }: Origin, more: readonly LabelExpression[]): Origin {
  return { kind, tests: [...tests, ...more] };
}

export function labelTestsOn(name: string, conditions: readonly Expression[]): LabelExpression[] {
  return conditions.flatMap((condition) =>
    condition.kind === "hasLabel" && condition.subject.kind === "variable" && condition.subject.name === name
      ? [condition.labels]
      : [],
  );
}

function named(name: string): Expression {
  return variable(name);
}

function nameOf(expression: Expression): string {
  if (expression.kind === "call") return expression.name;
  return expression.kind === "operation" ? expression.operator : "";
}
