import { operation, property, variable } from "../../../../model/algebra/build.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import type { EdgeValue } from "../../../../model/values/element.js";
import type { RecordValue, Value } from "../../../../model/values/value.js";
import { MAX_NESTED_WRITES } from "../limits.js";
import type { ElementModel, HopModel } from "../model/model.js";
import { and, TRUE } from "../plans/logic.js";
import { hopFrom, matching } from "../plans/patterns.js";
import { type Input, PlanBuilder, selected } from "../plans/plan-builder.js";
import { deleteEach, insertEach, recordOf, updateEach, withEffects } from "../plans/writes.js";
import { type LinkRequest, linkRequestOf, type Owner } from "./link-request.js";
import { BARE, type OperationContext } from "./operation-context.js";

interface OwnRequest extends LinkRequest {
  readonly near: string;
}

/** By the `_id` of the near node, then by that of the far one. */
type StoredEdges = ReadonlyMap<string, ReadonlyMap<string, readonly EdgeValue[]>>;

export function hasLinks({ relations }: ElementModel, input: Input): boolean {
  return relations.size > 0 && Object.keys(input).some((field) => relations.has(field));
}

/**
 * Gathers all that the relationship fields of an input ask for. It is written in the statement of the root elements,
 * so that triggers and rules that look at a node's edges see the whole of it.
 */
export class NestedWrite {
  readonly #nodes = new Map<ElementModel, RecordValue[]>();
  /** By their ends, so that an edge that is asked for twice is made once. */
  readonly #edges = new Map<ElementModel, Map<string, RecordValue>>();
  readonly #changed: [EdgeValue, RecordValue][] = [];
  readonly #removed = new Map<number, EdgeValue>();
  #size = 0;

  constructor(private readonly scope: OperationContext) {}

  /** Nodes that are new have no edges to look up. */
  async link(model: ElementModel, owners: readonly Owner[], areNew: boolean): Promise<void> {
    for (const [field, relation] of model.relations) {
      const { hop } = relation;
      const asking = owners.filter(({ input }) => Object.hasOwn(input, field));
      if (!hop || asking.length === 0) continue;
      const requests = asking.map(({ id, input }) => {
        const request = linkRequestOf(field, relation, input[field], this.scope.graph);
        this.#count(request.targets.length + request.disconnect.length);
        return { ...request, near: id };
      });
      const stored = areNew ? undefined : await this.#storedEdges(hop, requests);
      for (const request of requests) this.#apply(field, hop, request, stored?.get(request.near) ?? new Map());
      await this.#create(requests);
    }
  }

  /** `root` gives the elements that it wrote, and so does the result. */
  after(root: Plan, draft: PlanBuilder): Plan {
    const inserts = [
      ...this.#nodes,
      ...[...this.#edges].map(([model, edges]) => [model, [...edges.values()]] as const),
    ];
    return withEffects(root, [
      ...(this.#changed.length > 0 ? [updateEach(this.#changed, draft)] : []),
      ...(this.#removed.size > 0 ? [deleteEach([...this.#removed.values()], draft)] : []),
      ...inserts.map(([model, records]) => insertEach(model, records, draft)),
    ]);
  }

  #apply(field: string, hop: HopModel, request: OwnRequest, stored: ReadonlyMap<string, readonly EdgeValue[]>): void {
    const { near, targets, disconnect, replaces, properties } = request;
    const kept = new Set(targets.map(({ id }) => id));
    for (const far of replaces ? stored.keys() : disconnect) {
      if (!kept.has(far)) for (const edge of stored.get(far) ?? []) this.#removed.set(edge.uuid, edge);
    }
    for (const target of targets) {
      const edges = stored.get(target.id);
      if (edges) this.#change(edges, target.properties);
      else this.#insertEdge(hop, near, target.id, target.properties);
    }
    if (!properties) return;
    if (stored.size === 0) throw new HopgateError("INVALID_VALUE", `"${field}" has no edge to give properties to.`);
    this.#change([...stored.values()].flat(), properties);
  }

  #change(edges: readonly EdgeValue[], properties: RecordValue): void {
    if (properties.size > 0) for (const edge of edges) this.#changed.push([edge, properties]);
  }

  #insertEdge({ edge, direction }: HopModel, near: string, far: string, properties: RecordValue): void {
    const [from, to] = direction === "out" ? [near, far] : [far, near];
    const edges = this.#edges.get(edge) ?? new Map<string, RecordValue>();
    const key = JSON.stringify([from, to]);
    edges.set(key, new Map<string, Value>([...(edges.get(key) ?? []), ...properties, ["_from", from], ["_to", to]]));
    this.#edges.set(edge, edges);
  }

  async #create(requests: readonly LinkRequest[]): Promise<void> {
    const created = new Map<ElementModel, Owner[]>();
    for (const { id, creates } of requests.flatMap(({ targets }) => targets)) {
      if (!creates) continue;
      listIn(created, creates.model).push({ id, input: creates.input });
      listIn(this.#nodes, creates.model).push(recordOf(creates.model, creates.input));
    }
    for (const [model, owners] of created) await this.link(model, owners, true);
  }

  /** Of a node that has many edges, only those are read that a request names. */
  async #storedEdges(hop: HopModel, requests: readonly OwnRequest[]): Promise<StoredEdges> {
    const draft = new PlanBuilder(this.scope.graph);
    const near = draft.fresh("node");
    const { subject, pattern, far } = hopFrom(near, hop, draft);
    const [nearId, farId] = [property(variable(near), "_id"), property(variable(far), "_id")];
    const named = requests.flatMap(({ targets, disconnect }) => [...targets.map(({ id }) => id), ...disconnect]);
    const needsAll = requests.some(({ replaces, properties }) => replaces || properties);
    const condition = and([
      operation("in", [nearId, draft.parameter(requests.map((request) => request.near))]),
      needsAll ? TRUE : operation("in", [farId, draft.parameter([...new Set(named)])]),
    ]);
    const plan = selected(matching(pattern, condition), [nearId, farId, variable(subject.variable)]);
    const stored = new Map<string, Map<string, EdgeValue[]>>();
    for (const [from, to, edge] of await this.scope.transaction.rows(draft.finish(plan, [BARE, BARE, BARE]))) {
      if (!stored.has(String(from))) stored.set(String(from), new Map());
      listIn(required(stored.get(String(from)), "edges of a node"), String(to)).push(edge as EdgeValue);
    }
    return stored;
  }

  #count(links: number): void {
    this.#size += links;
    if (this.#size <= MAX_NESTED_WRITES) return;
    throw new HopgateError("LIMIT_EXCEEDED", `A mutation is past the limit of ${MAX_NESTED_WRITES} nested writes.`);
  }
}

function listIn<Key, Item>(lists: Map<Key, Item[]>, key: Key): Item[] {
  const list = lists.get(key) ?? [];
  lists.set(key, list);
  return list;
}
