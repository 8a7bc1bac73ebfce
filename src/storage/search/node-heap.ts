/** A binary min-heap of node indexes, in which the key of a waiting node can be lowered. */
export class NodeHeap {
  size = 0;
  private readonly nodes: Int32Array;
  private readonly keys: Float64Array;
  /** Where each node is in the heap, or -1. */
  private readonly places: Int32Array;

  constructor(nodeCount: number) {
    this.nodes = new Int32Array(nodeCount);
    this.keys = new Float64Array(nodeCount);
    this.places = new Int32Array(nodeCount).fill(-1);
  }

  /** Adds a node, or gives one that is waiting a key that is no greater than before. */
  push(node: number, key: number): void {
    let place = this.places[node] as number;
    if (place < 0) place = this.size++;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if ((this.keys[parent] as number) <= key) break;
      this.put(place, this.nodes[parent] as number, this.keys[parent] as number);
      place = parent;
    }
    this.put(place, node, key);
  }

  /** Removes the node with the least key. The heap must not be empty. */
  pop(): number {
    const { nodes, keys } = this;
    const least = nodes[0] as number;
    const size = --this.size;
    const key = keys[size] as number;
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && (keys[child + 1] as number) < (keys[child] as number)) child++;
      if (key <= (keys[child] as number)) break;
      this.put(place, nodes[child] as number, keys[child] as number);
      place = child;
    }
    this.put(place, nodes[size] as number, key);
    this.places[least] = -1;
    return least;
  }

  private put(place: number, node: number, key: number): void {
    this.nodes[place] = node;
    this.keys[place] = key;
    this.places[node] = place;
  }
}
