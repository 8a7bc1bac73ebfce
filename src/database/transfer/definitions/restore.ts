/** Gives a graph the definitions that came with its rows. Each needs the privileges of the statement that makes it. */

import type { Command, RuleSpecification, TriggerSpecification, TypedName } from "../../../model/algebra/command.js";
import type { Catalog, GraphDefinition } from "../../../model/catalog/catalog.js";
import { endPairsOf } from "../../../model/catalog/ends.js";
import { propertyNamed, schemaNamed } from "../../../model/catalog/lookup.js";
import { withObject } from "../../../model/catalog/objects.js";
import { addSchemaConstraint } from "../../../model/definitions/constraints.js";
import { addEdgeKey } from "../../../model/definitions/edge-key.js";
import { addEnds } from "../../../model/definitions/ends.js";
import { fieldsOn, newField, withField } from "../../../model/definitions/fields.js";
import { addIndex } from "../../../model/definitions/indexes.js";
import { DECLARED_LABELS } from "../../../model/definitions/labels.js";
import { checkDescription, checkName } from "../../../model/definitions/naming.js";
import { findProcedure, withProcedure } from "../../../model/definitions/procedures.js";
import { editProperty } from "../../../model/definitions/properties.js";
import { hasRule, newRule, withRule } from "../../../model/definitions/rules.js";
import { newTrigger, triggersOf, withTrigger } from "../../../model/definitions/triggers.js";
import { readVectorOptions } from "../../../model/definitions/vector-options.js";
import { type HopgateError, hasCode } from "../../../model/errors/error.js";
import { fromJson } from "../../../model/values/from-json.js";
import { readRecord } from "../../../model/values/options.js";
import { parseType, toPropertyType } from "../../../model/values/type-name.js";
import { checkFormulas, formulasOfUser } from "../../../query/formulas/formulas.js";
import { checkStorable, inBodyOf, parseBody } from "../../../query/routines/body.js";
import { checkRule } from "../../../query/routines/rule-condition.js";
import { authorizeCommand } from "../../access/command-needs.js";
import type { Rights } from "../../access/rights.js";
import type {
  DeclaredConstraint,
  DeclaredDefault,
  DeclaredField,
  DeclaredIndex,
  DeclaredName,
  DeclaredProcedure,
  Definitions,
} from "../../declarations/definitions.js";
import { withIdSpace } from "../load/id-spaces.js";

/** What the graph already has under the same name stays as it is. New constraints are not checked, nor indexes built. */
export class Restoration {
  constructor(
    private graph: GraphDefinition,
    private readonly catalog: Catalog,
    private readonly rights: Rights,
    private readonly notify: (message: string) => void,
  ) {}

  restore(definitions: Definitions): GraphDefinition {
    const { constraints = [], indexes = [], procedures = [], triggers = [], labels = [], omitted = [] } = definitions;
    if (omitted.length > 0) this.notify(`The export was made without ${omitted.join(", and ")}.`);
    if (this.graph.open && constraints.length + indexes.length > 0) {
      this.notify("An open graph has no indexes or constraints, so those are left out.");
    } else {
      for (const each of constraints) this.#attempt("constraints", () => this.#withConstraint(each));
      for (const each of this.graph.open ? [] : (definitions.defaults ?? []))
        this.#attempt("defaults", () => this.#withDefault(each));
      for (const each of indexes) this.#attempt("indexes", () => this.#withIndex(each));
    }
    for (const each of procedures) this.#attempt("procedures", () => this.#withProcedure(each));
    for (const each of definitions.rules ?? []) this.#attempt("row rules", () => this.#withRule(each));
    for (const each of triggers) this.#attempt("triggers", () => this.#withTrigger(each));
    for (const each of this.graph.open ? [] : (definitions.fields ?? []))
      this.#attempt("fields", () => this.#withField(each));
    for (const { kind, name } of this.graph.open ? labels : []) {
      checkName("label", name);
      this.#attempt("labels", () => {
        this.#authorize({ kind: "createLabel", element: kind, name });
        return withObject(this.graph, DECLARED_LABELS[kind], name, true);
      });
    }
    return (definitions.idSpaces ?? []).reduce(withIdSpace, this.graph);
  }

  /** A user who may load the rows gets them, and is told what did not come along. */
  #attempt(noun: string, edit: () => GraphDefinition): void {
    try {
      const edited = edit();
      checkFormulas(this.graph, edited, formulasOfUser(this.rights.username));
      this.graph = edited;
    } catch (error) {
      if (hasCode(error, "FORBIDDEN")) this.notify(`Some ${noun} are left out. ${(error as HopgateError).message}`);
      else if (!hasCode(error, "ALREADY_EXISTS")) throw error;
    }
  }

  #authorize(command: Command): void {
    authorizeCommand(command, { rights: this.rights, catalog: this.catalog, graph: this.graph.name });
  }

  #withConstraint({
    name,
    kind,
    type,
    schema,
    properties,
    from,
    to,
    moreEnds = [],
    condition,
    values,
  }: DeclaredConstraint): GraphDefinition {
    const { graph } = this;
    const owner = schemaNamed(graph, kind, schema);
    if (kind === "edge" && type === "key") {
      const key = properties.map((property) => ({ name: property, type: propertyNamed(owner, property).type }));
      this.#authorize({ kind: "createConstraint", rule: { type: "edgeKey", properties: key } });
      return addEdgeKey(graph, key, name);
    }
    const rule = { type: type === "ends" ? "notNull" : type, element: kind, schema, properties, condition, values };
    this.#authorize({ kind: "createConstraint", rule });
    if (type !== "ends") return addSchemaConstraint(graph, rule, name);
    return endPairsOf(graph, owner).length > 0 ? graph : addEnds(graph, schema, [{ from, to }, ...moreEnds], name);
  }

  #withDefault({ kind: element, schema, property, text }: DeclaredDefault): GraphDefinition {
    const owner = schemaNamed(this.graph, element, schema);
    if (propertyNamed(owner, property).default !== undefined) return this.graph;
    const edit = { part: "default", text } as const;
    this.#authorize({ kind: "editProperty", element, schema, property, edit });
    return editProperty(this.graph, owner, property, edit);
  }

  #withIndex({ name, kind, type, fields, options }: DeclaredIndex): GraphDefinition {
    const specification = { type, element: kind, name, fields };
    this.#authorize({ kind: "createIndex", ...specification });
    const given = type === "vector" ? readRecord(fromJson(options ?? {}), "the options") : undefined;
    return addIndex(this.graph, specification, given && readVectorOptions(given));
  }

  /** Its body is not bound: a procedure outlives the properties that it names, and then fails when it is called. */
  #withProcedure({ name, description, body, ...declared }: DeclaredProcedure): GraphDefinition {
    if (findProcedure(this.graph, name)) return this.graph;
    const typed = (names: readonly DeclaredName[]): TypedName[] =>
      names.map((each) => ({ name: checkDescription(each.name), type: parseType(each.type) }));
    const procedure = {
      name,
      description,
      body,
      parameters: typed(declared.parameters),
      returns: typed(declared.returns),
      ...(declared.runsAsCreator === true && { runsAsCreator: true }),
    };
    this.#authorize({ kind: "createProcedure", ...procedure, ifTaken: "refuse" });
    checkName("procedure", name);
    checkDescription(description);
    checkStorable(body);
    inBodyOf(`the procedure "${name}"`, () => parseBody(body));
    // Only root is believed about who wrote it.
    const { isRoot, username } = this.rights;
    const creator = isRoot ? checkDescription(declared.creator) : username;
    return withProcedure(this.graph, { ...procedure, creator, createdAt: isRoot ? declared.createdAt : Date.now() });
  }

  #withField({ source: declared, ...rest }: DeclaredField): GraphDefinition {
    const { graph } = this;
    if (fieldsOn(graph, schemaNamed(graph, rest.element, rest.schema)).some(({ name }) => name === rest.name))
      return graph;
    const source =
      declared.kind === "value" ? { ...declared, type: toPropertyType(parseType(declared.type)) } : declared;
    this.#authorize({ kind: "createField", ...rest, source, ifTaken: "refuse" });
    if ("body" in source) checkStorable(source.body);
    return withField(graph, newField(graph, { ...rest, source }));
  }

  #withRule(specification: RuleSpecification): GraphDefinition {
    const rule = newRule(this.graph, specification);
    if (hasRule(this.graph, rule)) return this.graph;
    this.#authorize({ kind: "createRule", ...specification, ifTaken: "refuse" });
    checkRule(rule, this.graph);
    return withRule(this.graph, rule);
  }

  #withTrigger({ name, element, schema, description, timing, event, body }: TriggerSpecification): GraphDefinition {
    if (triggersOf(this.graph, element).some((other) => other.name === name)) return this.graph;
    const specification = { name, element, schema, description, timing, event, body };
    this.#authorize({ kind: "createTrigger", ...specification, ifTaken: "refuse" });
    checkStorable(body);
    return withTrigger(this.graph, newTrigger(this.graph, specification));
  }
}
