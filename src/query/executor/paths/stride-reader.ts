import { opposite } from "../../../model/algebra/direction.js";
import type { EdgeValue, NodeValue } from "../../../model/values/element.js";
import { hasSchema, neighboursOf } from "../adjacency.js";
import type { Execution } from "../execution.js";
import { BATCH_SIZE, type Row } from "../row.js";
import type { Follows, RoundRules } from "./round-rules.js";
import type { Side, Stride } from "./stride.js";

const MAX_CACHED_STRIDES = 1_000_000;
const NODES_PER_READ = 4 * BATCH_SIZE;

interface Walked {
  readonly nodes: NodeValue[];
  readonly edges: EdgeValue[];
}

/** Reads the strides that leave or enter nodes, many nodes at a time, and keeps them for the rows that follow. */
export class StrideReader {
  /** Changes whenever the strides that were read before no longer hold. */
  generation = 0;
  follows: Follows | undefined;
  readonly #cache = { forward: new Map<number, Stride[]>(), backward: new Map<number, Stride[]>() };
  #cached = 0;
  #outer: Row = [];

  constructor(
    readonly rules: RoundRules,
    readonly execution: Execution,
  ) {}

  async startRow(outer: Row): Promise<void> {
    if (this.rules.dependencies.some((slot) => outer[slot] !== this.#outer[slot])) {
      this.#clear();
      this.generation++;
    }
    // What earlier rows left behind must not bring this one to a limit.
    if (this.#cached > Math.min(MAX_CACHED_STRIDES, this.execution.budget.limits.maxRows) / 2) this.#clear();
    this.#outer = outer;
    this.follows = await this.rules.follows(outer, this.execution);
  }

  known(side: Side, node: NodeValue): readonly Stride[] | undefined {
    return this.#cache[side].get(node.uuid);
  }

  /** Afterwards the strides of all these nodes are known. */
  async load(side: Side, nodes: readonly NodeValue[]): Promise<void> {
    if (this.#cached > MAX_CACHED_STRIDES) this.#clear();
    const cache = this.#cache[side];
    const missing = nodes.filter(({ uuid }) => !cache.has(uuid) && cache.set(uuid, []));
    for (let start = 0; start < missing.length; start += NODES_PER_READ) {
      const found = await this.#walk(side, missing.slice(start, start + NODES_PER_READ));
      const strides = await this.rules.admit(found, this.#outer, this.execution);
      for (const stride of strides) cache.get(side === "forward" ? stride.from.uuid : stride.to.uuid)?.push(stride);
      this.#cached += strides.length;
      this.execution.checkHeld(this.#cached);
    }
  }

  /** All the strides of the nodes, node by node. */
  async read(side: Side, nodes: readonly NodeValue[]): Promise<Stride[]> {
    await this.load(side, nodes);
    await this.execution.checkpoint();
    const strides: Stride[] = [];
    for (const node of nodes) for (const stride of this.known(side, node) ?? []) strides.push(stride);
    return strides;
  }

  /** Those of the nodes at which a leg may end. */
  endsAmong(nodes: readonly NodeValue[]): Promise<NodeValue[]> {
    return this.rules.endsAmong(nodes, this.#outer, this.execution);
  }

  async #walk(side: Side, origins: readonly NodeValue[]): Promise<Stride[]> {
    const { hops } = this.rules;
    const reversed = hops
      .toReversed()
      .map((hop) => ({ ...hop, direction: opposite(hop.direction), nodeSchemaIds: undefined }));
    let walks: Walked[] = origins.map((node) => ({ nodes: [node], edges: [] }));
    for (const hop of side === "forward" ? hops : reversed) {
      const ends = walks.map((walk) => endOf(walk).uuid);
      const adjacency = await neighboursOf(ends, hop, hop.selection, this.execution);
      const longer: Walked[] = [];
      for (const walk of walks) {
        for (const { edge, node } of adjacency.get(endOf(walk).uuid) ?? []) {
          longer.push({ nodes: walk.nodes.concat(node), edges: walk.edges.concat(edge) });
        }
        this.execution.checkHeld(longer.length);
      }
      walks = longer;
    }
    if (side === "forward") return walks.map(strideOf);
    const fits = ({ nodes }: Stride): boolean =>
      hops.every((hop, index) => hasSchema((nodes[index + 1] as NodeValue).uuid, hop.nodeSchemaIds));
    return walks.map(({ nodes, edges }) => strideOf({ nodes: nodes.reverse(), edges: edges.reverse() })).filter(fits);
  }

  #clear(): void {
    this.#cache.forward.clear();
    this.#cache.backward.clear();
    this.#cached = 0;
  }
}

function endOf({ nodes }: Walked): NodeValue {
  return nodes[nodes.length - 1] as NodeValue;
}

function strideOf(walk: Walked): Stride {
  const { nodes, edges } = walk;
  return { from: nodes[0] as NodeValue, to: endOf(walk), nodes, edges, continues: true, ends: true, weight: 1 };
}
