import type { EdgeRecord, NodeRecord } from "../../../model/values/element.js";
import type { Delta, NetChange } from "../../../storage/projections/delta.js";
import { editLists, type ListEdit, lowerBound } from "./lists.js";
import { ABSENT, View } from "./view.js";

export class UnknownElement extends Error {}

/**
 * The version that follows `view` after some changes, or `view` itself if they touch nothing that it holds. It
 * rewrites only the lists of the nodes whose edges changed.
 */
export function patch(view: View, delta: Delta): View {
  const draft = new Draft(view);
  for (const change of delta.node.values()) draft.changeNode(change);
  for (const change of delta.edge.values()) draft.changeEdge(change);
  return draft.finish();
}

class Draft {
  readonly #nodeRows = new Map<number, number>();
  readonly #outgoing = new Map<number, ListEdit>();
  readonly #incoming = new Map<number, ListEdit>();
  #size: number;

  constructor(private readonly view: View) {
    this.#size = view.size;
  }

  changeNode({ before, after }: NetChange<NodeRecord>): void {
    const { node: table, directory } = this.view.shared;
    if (before && after && table.matches(this.view.nodeRows[this.#numberOf(before.uuid)] as number, after)) return;
    if (before) this.#nodeRows.set(this.#numberOf(before.uuid), ABSENT);
    if (after) this.#nodeRows.set(directory.register(after), table.add(after));
    this.#size += Number(after !== undefined) - Number(before !== undefined);
  }

  changeEdge({ before, after }: NetChange<EdgeRecord>): void {
    const table = this.view.shared.edge;
    if (before) {
      const [source, target] = [this.#numberOf(before.from), this.#numberOf(before.to)];
      const edge = this.#rowOf(before.uuid, source, target);
      if (after && table.matches(edge, after)) return;
      editOf(this.#outgoing, source).removedEdges.add(edge);
      editOf(this.#incoming, target).removedEdges.add(edge);
      this.#size--;
    }
    if (after) {
      const [source, target] = [this.#numberOf(after.from), this.#numberOf(after.to)];
      const edge = table.add(after);
      if (source === target) this.view.shared.looped.add(source);
      editOf(this.#outgoing, source).added.push({ neighbor: target, edge });
      editOf(this.#incoming, target).added.push({ neighbor: source, edge });
      this.#size++;
    }
  }

  finish(): View {
    const { view } = this;
    if (this.#nodeRows.size === 0 && this.#outgoing.size === 0) return view;
    let { nodeRows } = view;
    if (this.#nodeRows.size > 0) {
      nodeRows = new Int32Array(view.shared.directory.ids.length).fill(ABSENT, view.nodeCount);
      nodeRows.set(view.nodeRows);
      for (const [node, row] of this.#nodeRows) nodeRows[node] = row;
    }
    const outgoing = editLists(view.outgoing, nodeRows.length, this.#outgoing);
    const incoming = editLists(view.incoming, nodeRows.length, this.#incoming);
    return new View(view.shared, nodeRows, outgoing, incoming, this.#size);
  }

  #numberOf(uuid: number): number {
    const node = this.view.shared.directory.find(uuid);
    if (node < 0) throw new UnknownElement(`The change log names the node ${uuid}, which the adjacency cache lacks`);
    return node;
  }

  #rowOf(uuid: number, source: number, target: number): number {
    const { starts, ends, neighbors, edges } = this.view.outgoing;
    const end = ends[source] ?? 0;
    for (let slot = lowerBound(neighbors, starts[source] ?? 0, end, target); slot < end; slot++) {
      if (this.view.shared.edge.uuids[edges[slot] as number] === uuid) return edges[slot] as number;
    }
    throw new UnknownElement(`The change log names the edge ${uuid}, which the adjacency cache lacks`);
  }
}

function editOf(edits: Map<number, ListEdit>, node: number): ListEdit {
  const edit = edits.get(node) ?? { added: [], removedEdges: new Set() };
  edits.set(node, edit);
  return edit;
}
