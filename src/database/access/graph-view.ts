import type { ConstraintDefinition, GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { findProperty, findSchema, schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError, type Position } from "../../model/errors/error.js";
import { type ElementKind, type ElementRecord, schemaIdOf } from "../../model/values/element.js";
import { EVERY } from "./permit.js";
import type { PropertyRules, Use } from "./property-rules.js";

/** One graph as a user with property rules sees it. */
export class GraphView {
  /** Without the properties that cannot be read, or the indexes and constraints on them. */
  readonly definition: GraphDefinition;
  /** Of a typed graph: by schema id, the names that can be read. */
  readonly #readable: Readonly<Record<ElementKind, ReadonlyMap<number, ReadonlySet<string>>>>;
  readonly #projected = new WeakMap<GraphDefinition, GraphView>();

  /** The rules speak of `current`. Where `graph` is a projection of it, its names may be older. */
  constructor(
    readonly graph: GraphDefinition,
    private readonly rules: PropertyRules,
    private readonly current = graph,
  ) {
    this.definition = this.#narrow();
    const readable = (kind: ElementKind): Map<number, Set<string>> =>
      new Map(schemasOf(this.definition, kind).map(({ id, properties }) => [id, new Set(properties.map(nameOf))]));
    this.#readable = { node: readable("node"), edge: readable("edge") };
  }

  /** A view may also only keep properties from being written. */
  get hidesValues(): boolean {
    return !this.rules.allowsAllOf("read", this.current.name);
  }

  /** The view of a projection of the graph. */
  over(projected: GraphDefinition): GraphView {
    if (projected === this.graph) return this;
    const view = this.#projected.get(projected) ?? new GraphView(projected, this.rules, this.current);
    this.#projected.set(projected, view);
    return view;
  }

  /** `labels` is the name of the element's schema or, in an open graph, its labels. */
  allows(use: Use, kind: ElementKind, labels: readonly string[], property: string): boolean {
    const { graph, current, rules } = this;
    if (graph === current || graph.open) return rules.allows(use, current.name, kind, labels, property);
    const schema = findSchema(graph, kind, labels[0] ?? "");
    const id = schema && findProperty(schema, property)?.id;
    const now = schemasOf(current, kind).find((each) => each.id === schema?.id);
    const name = now?.properties.find((each) => each.id === id)?.name;
    return now !== undefined && name !== undefined && rules.allows(use, current.name, kind, [now.name], name);
  }

  require(use: Use, kind: ElementKind, labels: readonly string[], property: string, at?: Position): void {
    if (this.allows(use, kind, labels, property)) return;
    throw new HopgateError(
      "FORBIDDEN",
      `You may not ${use} the property "${property}" of ${plural(kind, labels)}.`,
      at,
    );
  }

  /** For a write that names no schema, or a read of any element that has the property. */
  requireOnAll(use: Use, kind: ElementKind, schema: string | undefined, property: string): void {
    for (const labels of this.ownersOf(kind, property)) {
      if (schema === undefined) this.require(use, kind, labels, property);
      else if (this.graph.open) this.require(use, kind, [...new Set([schema, ...labels])], property);
      else if (labels.includes(schema)) this.require(use, kind, labels, property);
    }
  }

  /** For a change to elements that exist. Whether it broke a uniqueness would tell of the other values in that key. */
  requireChange(kind: ElementKind, labels: readonly string[], property: string): void {
    this.require("write", kind, labels, property);
    const schema = findSchema(this.graph, kind, labels[0] ?? "");
    const id = schema && findProperty(schema, property)?.id;
    const isTied = ({ type, targets }: ConstraintDefinition): boolean =>
      type !== "notNull" &&
      targets.some(({ propertyIds }) => propertyIds.length > 1 && propertyIds.some((each) => each === id));
    const tie = this.graph.constraints.find((each) => isTied(each) && !this.definition.constraints.includes(each));
    if (!tie) return;
    const message = `You may not change "${property}": the constraint "${tie.name}" ties it to a property that you cannot read.`;
    throw new HopgateError("FORBIDDEN", message);
  }

  /** For a change that clears whatever it does not set. */
  requireReplace(kind: ElementKind, labels: readonly string[]): void {
    const { graph, rules } = this;
    const declared = graph.open ? [] : (findSchema(graph, kind, labels[0] ?? "")?.properties ?? []);
    for (const { name } of declared) this.requireChange(kind, labels, name);
    const isWritable = (schema: string): boolean =>
      rules.allowsAll("write", { element: kind, graph: graph.name, schema, property: EVERY });
    if (!graph.open || (labels.length > 0 ? labels : [EVERY]).every(isWritable)) return;
    const message = `You may not replace all the properties of ${plural(kind, labels)}, since you cannot write some.`;
    throw new HopgateError("FORBIDDEN", message);
  }

  /** In an open graph, an element that gained or lost such a label would come under other rules. */
  requireLabelChange(kind: ElementKind, label: string): void {
    if (!this.rules.labelsNamed(this.graph.name, kind).includes(label)) return;
    const message = `You may not add or remove the label "${label}", since your property privileges depend on it.`;
    throw new HopgateError("FORBIDDEN", message);
  }

  /** The schemas that declare the property or, in an open graph, each label that makes a difference, and none. */
  ownersOf(kind: ElementKind, property: string): (readonly string[])[] {
    if (this.graph.open) return [[], ...this.rules.labelsNamed(this.current.name, kind).map((label) => [label])];
    const declaring = schemasOf(this.graph, kind).filter((schema) => findProperty(schema, property));
    return declaring.map(({ name }) => [name]);
  }

  /** The record without what cannot be read. */
  mask<R extends ElementRecord>(kind: ElementKind, record: R): R {
    if (record.properties.size === 0) return record;
    const declared = this.#readable[kind].get(schemaIdOf(record.uuid));
    const readable = [...record.properties].filter(([name]) =>
      this.graph.open ? this.allows("read", kind, record.labels, name) : declared?.has(name),
    );
    return readable.length === record.properties.size ? record : { ...record, properties: new Map(readable) };
  }

  #narrow(): GraphDefinition {
    const { graph } = this;
    const narrowSchema = (schema: SchemaDefinition): SchemaDefinition => ({
      ...schema,
      properties: schema.properties.filter(({ name }) => this.allows("read", schema.kind, [schema.name], name)),
    });
    const schemas = graph.schemas.map(narrowSchema);
    const visible = new Set(schemas.flatMap(({ properties }) => properties.map(({ id }) => id)));
    return {
      ...graph,
      schemas,
      indexes: graph.indexes.filter(({ fields }) => fields.every(({ propertyId }) => visible.has(propertyId))),
      constraints: graph.constraints.filter(({ targets }) =>
        targets.every(({ propertyIds }) => propertyIds.every((id) => visible.has(id))),
      ),
    };
  }
}

function nameOf({ name }: { readonly name: string }): string {
  return name;
}

function plural(kind: ElementKind, labels: readonly string[]): string {
  return labels.length > 0 ? `${labels.join("&")} ${kind}s` : `${kind}s`;
}
