import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { NodeRecord } from "../../../model/values/element.js";
import { UuidIndex } from "../../../storage/projections/uuid-index.js";

const IDS_PER_TURN = 32_768;

/** Numbers every node that any version of a graph has had. A node keeps its number, even once it is deleted. */
export class NodeDirectory {
  readonly ids: string[];
  readonly #loaded: UuidIndex;
  readonly #added = new Map<number, number>();
  readonly #newestWithId = new Map<string, number>();
  /** For a node that took the `_id` of another, that other. */
  readonly #predecessors = new Map<number, number>();

  private constructor(uuids: Float64Array, ids: readonly string[]) {
    this.#loaded = new UuidIndex(uuids);
    this.ids = ids.slice();
  }

  static async of(uuids: Float64Array, ids: readonly string[]): Promise<NodeDirectory> {
    const directory = new NodeDirectory(uuids, ids);
    for (const [node, id] of ids.entries()) {
      if (node % IDS_PER_TURN === 0) await yieldToEventLoop();
      directory.#newestWithId.set(id, node);
    }
    return directory;
  }

  /** The node's number, or -1. */
  find(uuid: number): number {
    const rank = this.#loaded.rankOf(uuid);
    return rank >= 0 ? rank : (this.#added.get(uuid) ?? -1);
  }

  /** Of the nodes that have had this `_id`, the one that `exists`, or -1. */
  findId(id: string, exists: (node: number) => boolean): number {
    let node = this.#newestWithId.get(id);
    while (node !== undefined && !exists(node)) node = this.#predecessors.get(node);
    return node ?? -1;
  }

  /** The node's number, which is a new one if it had none. */
  register({ uuid, id }: NodeRecord): number {
    const known = this.find(uuid);
    if (known >= 0) return known;
    const node = this.ids.push(id) - 1;
    const predecessor = this.#newestWithId.get(id);
    if (predecessor !== undefined) this.#predecessors.set(node, predecessor);
    this.#newestWithId.set(id, node);
    this.#added.set(uuid, node);
    return node;
  }
}
