import { type GraphEdge, type GraphNode, isEdge, isNode, isPath } from "../api/elements.js";
import type { Json, Table } from "../api/statements.js";

/** More than this makes a layout slow. */
const RESULT_LIMITS = { nodes: 5000, edges: 10_000 };
const EXPANDED_LIMITS = { nodes: 6000, edges: 12_000 };

/** What is drawn, by `_uuid`. Every edge has both its ends in it. */
export interface Scene {
  readonly nodes: ReadonlyMap<string, GraphNode>;
  readonly edges: ReadonlyMap<string, GraphEdge>;
  /** Elements were left out for lack of room. */
  readonly isPartial: boolean;
}

/** The elements anywhere in a result, if it has any. */
export function sceneOf(tables: readonly Table[]): Scene | undefined {
  const builder = new SceneBuilder(RESULT_LIMITS);
  for (const { rows } of tables) builder.add(rows);
  return builder.nodes.size > 0 ? builder : undefined;
}

export function extendScene(scene: Scene, elements: Json): Scene {
  const builder = new SceneBuilder(EXPANDED_LIMITS, scene);
  builder.add(elements);
  builder.isPartial ||= scene.isPartial;
  return builder;
}

export function hasProperties({ values }: GraphNode | GraphEdge): boolean {
  return Object.keys(values).length > 0;
}

class SceneBuilder implements Scene {
  readonly nodes: Map<string, GraphNode>;
  readonly edges: Map<string, GraphEdge>;
  isPartial = false;

  constructor(
    private readonly limits: typeof RESULT_LIMITS,
    start?: Scene,
  ) {
    this.nodes = new Map(start?.nodes);
    this.edges = new Map(start?.edges);
  }

  add(value: Json): void {
    if (typeof value !== "object" || value === null || this.isPartial) return;
    if (isNode(value)) this.#addNode(value);
    else if (isEdge(value)) this.#addEdge(value);
    else if (isPath(value)) this.add([value.edges, value.nodes]);
    else for (const member of Array.isArray(value) ? value : Object.values(value)) this.add(member);
  }

  #addNode(node: GraphNode): void {
    const known = this.nodes.get(node.uuid);
    if (known) this.nodes.set(node.uuid, { ...node, values: { ...known.values, ...node.values } });
    else if (this.nodes.size < this.limits.nodes) this.nodes.set(node.uuid, node);
    else this.isPartial = true;
  }

  /** An end that the result does not hold is known only by its identifiers, until it is looked up. */
  #addEdge(edge: GraphEdge): void {
    if (this.edges.has(edge.uuid)) return;
    const ends = [
      { uuid: edge.from_uuid, id: edge.from },
      { uuid: edge.to_uuid, id: edge.to },
    ].filter(({ uuid }) => !this.nodes.has(uuid));
    if (this.edges.size >= this.limits.edges || this.nodes.size + ends.length > this.limits.nodes) {
      this.isPartial = true;
      return;
    }
    for (const end of ends) this.nodes.set(end.uuid, { ...end, schema: null, labels: [], values: {} });
    this.edges.set(edge.uuid, edge);
  }
}
