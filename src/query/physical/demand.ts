/** Which parts of a graph a statement needs in memory, whichever way its patterns are then ordered. */
import { conjuncts, literal } from "../../model/algebra/build.js";
import { expressionsOf, inputsOf, mapOperands } from "../../model/algebra/children.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { EdgePattern, NodePattern } from "../../model/algebra/pattern.js";
import type { Match, Plan } from "../../model/algebra/plan.js";
import type { Hop } from "../../model/algebra/traversal.js";
import { operatorsOf, partsOf, pipelineOf, subqueryPlansOf } from "../../model/algebra/walk.js";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { findProperty, schemasOf } from "../../model/catalog/lookup.js";
import { matchesLabels } from "../../model/elements/access.js";
import { type ElementKind, isSystemProperty, type Selection } from "../../model/values/element.js";
import type { PropertyType } from "../../model/values/type.js";
import type { Layout } from "../../storage/snapshot/layout.js";
import type { Part } from "../../storage/snapshot/parts.js";
import { type Needs, needsOf } from "../executor/reads.js";
import { edgesAt } from "../planner/patterns/ends.js";
import { conditionsOf, linksOf, nodesOf } from "../planner/patterns/pattern-graph.js";
import { isLabelTest } from "../planner/patterns/predicates.js";
import { possibleSchemas } from "../planner/patterns/schemas.js";

/** A column of these would hold an object for each row, so they are loaded only if an expression reads them. */
const BULKY: ReadonlySet<PropertyType["kind"]> = new Set(["list", "set", "record", "blob"]);

/** `shown` is what the result sends of its elements. */
export function partsNeeded(plan: Plan, shown: Needs, graph: GraphDefinition, layout: Layout): Part[] {
  const survey = new Survey(graph, layout);
  survey.visit(plan);
  // Which nodes there are to read is known only once the edges are there.
  if (survey.parts.every(({ kind, schemaId }) => layout.schema(kind, schemaId))) survey.addProperties(plan, shown);
  return survey.parts;
}

class Survey {
  readonly parts: Part[] = [];
  /** The schemas that each variable's elements may have, where it is known to hold elements. */
  readonly #schemas = new Map<string, readonly SchemaDefinition[]>();
  readonly #properties = new Map<string, Part>();

  constructor(
    private readonly graph: GraphDefinition,
    private readonly layout: Layout,
  ) {}

  visit(plan: Plan): void {
    for (const input of inputsOf(plan)) this.visit(input);
    if (plan.kind === "match") this.#match(plan);
    if (plan.kind === "reach") {
      const ends = plan.legs.flatMap(({ hop, where }) => this.#hop(hop, where));
      this.#schemas.set(plan.to, [...new Set([...ends, ...(this.#schemas.get(plan.from) ?? [])])]);
    }
    if (plan.kind === "spread") this.#hop(plan.hop, plan.edgeIf);
    for (const { variable, value } of plan.kind === "extend"
      ? plan.bindings
      : plan.kind === "aggregate"
        ? plan.keys
        : []) {
      const same = value.kind === "variable" ? this.#schemas.get(value.name) : undefined;
      if (same) this.#schemas.set(variable, same);
    }
    for (const subquery of expressionsOf(plan).flatMap((expression) => subqueryPlansOf(expression)))
      this.visit(subquery);
  }

  addProperties(root: Plan, shown: Needs): void {
    const steps = pipelineOf(root);
    const last = steps.slice(
      0,
      Math.max(
        0,
        steps.findIndex(({ kind }) => kind !== "project" && kind !== "extend"),
      ),
    );
    for (const operator of operatorsOf(root)) {
      // What is only sent can be fetched for the rows of the result.
      for (const expression of expressionsOf(operator)) this.#read(expression, last.includes(operator));
    }
    for (const [name, { selection }] of shown) {
      const schemas = typeof name === "string" ? (this.#schemas.get(name) ?? []) : [];
      for (const schema of schemas) {
        const isBulky = schema.properties.some(
          (each) => BULKY.has(each.type.kind) && (selection === "all" || selection.includes(each.name)),
        );
        if (!isBulky && !(this.graph.open && selection === "all")) this.#record(schema, selection, true, true);
      }
    }
    this.parts.push(...this.#properties.values());
  }

  #match({ paths, where }: Match): void {
    const elements = paths.flatMap((path) =>
      path.elements.flatMap((each) => (each.kind === "repeated" ? each.elements : each)),
    );
    const conditions = [...elements.flatMap(conditionsOf), ...conjuncts(where)];
    for (const edge of elements.filter((element) => element.kind === "edge"))
      this.#edge(edge.variable, conditionsOf(edge));
    for (const part of paths.flatMap((path) => path.elements.filter((element) => element.kind === "repeated"))) {
      const ends = this.#endsOf(part.elements.filter((element) => element.kind === "edge"));
      for (const node of part.elements.filter((element) => element.kind === "node"))
        this.#schemas.set(node.variable, ends);
    }
    const links = paths.flatMap(linksOf);
    for (const node of paths.flatMap(nodesOf)) {
      if (!this.#schemas.has(node.variable)) this.#node(node, conditions, edgesAt(node.variable, links));
    }
  }

  #node({ variable }: NodePattern, conditions: readonly Expression[], edges: ReturnType<typeof edgesAt>): void {
    const possible = possibleSchemas(this.graph, "node", variable, conditions);
    if (edges.length === 0) this.parts.push(...possible.map(({ id }) => ({ kind: "node" as const, schemaId: id })));
    const ends = edges.flatMap(({ edge, direction }) => this.#endsOf([edge], direction));
    this.#schemas.set(variable, edges.length === 0 ? possible : possible.filter((schema) => ends.includes(schema)));
  }

  #edge(name: string, conditions: readonly Expression[]): void {
    const schemas = possibleSchemas(this.graph, "edge", name, conditions);
    const tests = conditions.flatMap((condition) => (isLabelTest(condition, name) ? condition.labels : []));
    const wantsLabels = (labels: readonly string[]): boolean =>
      !this.graph.open || tests.every((test) => matchesLabels(labels, test));
    this.#schemas.set(name, schemas);
    this.parts.push(...schemas.map(({ id }) => ({ kind: "edge" as const, schemaId: id, wantsLabels })));
  }

  #hop(hop: Hop, where: Expression | undefined): readonly SchemaDefinition[] {
    this.#edge(hop.edge, conjuncts(where));
    const ends = this.#endsOf([{ variable: hop.edge }]);
    this.#schemas.set(hop.node, ends);
    return ends;
  }

  /** The schemas of the nodes from which the edges are crossed in a direction. */
  #endsOf(edges: readonly Pick<EdgePattern, "variable">[], direction: Hop["direction"] = "both"): SchemaDefinition[] {
    return this.#endsOfSchemas(
      edges.flatMap(({ variable }) => this.#schemas.get(variable) ?? []),
      direction,
    );
  }

  #endsOfSchemas(edges: readonly SchemaDefinition[], direction: Hop["direction"]): SchemaDefinition[] {
    const pairs = edges
      .flatMap(({ id }) => this.layout.schema("edge", id)?.tables ?? [])
      .flatMap(({ endPairs }) => endPairs);
    const ids = new Set(
      pairs.flatMap(({ source, target }) => [
        ...(direction === "in" ? [] : [source.schemaId]),
        ...(direction === "out" ? [] : [target.schemaId]),
      ]),
    );
    return schemasOf(this.graph, "node").filter(({ id }) => ids.has(id));
  }

  #read(expression: Expression, isOptional: boolean): void {
    const direct = new Set<Expression>();
    for (const part of partsOf(expression)) {
      if ((part.kind !== "property" && part.kind !== "hasLabel") || part.subject.kind !== "variable") continue;
      const schemas = this.#schemas.get(part.subject.name);
      if (schemas) direct.add(part);
      if (part.kind === "property") for (const schema of schemas ?? []) this.#property(schema, part.name, isOptional);
    }
    // What goes through a list is given whole elements.
    const isInterpreted = partsOf(expression).some((part) => "body" in part);
    const rest = isInterpreted ? expression : without(expression, direct);
    for (const [source, { selection, ends }] of needsOf([rest], this.graph)) {
      const known = typeof source === "string" ? this.#schemas.get(source) : undefined;
      if (this.graph.open && selection === "all") continue;
      // Elements in a list or a path are of some schema that the statement reads.
      for (const schema of known ?? new Set([...this.#schemas.values()].flat()))
        this.#record(schema, selection, ends, isOptional || !known);
    }
  }

  #record(schema: SchemaDefinition, selection: Selection, ends: boolean, isOptional: boolean): void {
    const names = selection === "all" ? schema.properties.map(({ name }) => name) : selection;
    const system: Record<ElementKind, string[]> = { node: ["_id"], edge: ends ? ["_from", "_to"] : [] };
    for (const name of [...system[schema.kind], ...names]) this.#property(schema, name, isOptional);
  }

  #property(schema: SchemaDefinition, name: string, isOptional: boolean): void {
    if (schema.kind === "edge" && (name === "_from" || name === "_to")) {
      for (const end of this.#endsOfSchemas([schema], name === "_from" ? "out" : "in"))
        this.#property(end, "_id", isOptional);
      return;
    }
    const exists = isSystemProperty(name)
      ? name === "_id" && schema.kind === "node"
      : this.graph.open || findProperty(schema, name) !== undefined;
    const key = `${schema.kind} ${schema.id} ${name}`;
    if (!exists || this.#properties.get(key)?.isOptional === false) return;
    this.#properties.set(key, { kind: schema.kind, schemaId: schema.id, property: name, isOptional });
  }
}

function without(expression: Expression, parts: ReadonlySet<Expression>): Expression {
  return parts.has(expression) ? literal(null) : mapOperands(expression, (operand) => without(operand, parts));
}
