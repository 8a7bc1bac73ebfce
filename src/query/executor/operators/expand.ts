import type { Expand } from "../../../model/algebra/traversal.js";
import { addTo, type Neighbour, neighboursOf, nodeIn } from "../adjacency.js";
import { type Compiler, eachBatch, type Operator } from "../operator.js";
import { type Batch, inBatches, type Row, withValue } from "../row.js";

type Adjacency = ReadonlyMap<number, readonly Neighbour[]>;

export function expand(compiler: Compiler, { input, from, hop, into }: Expand): Operator {
  const [fromSlot, edgeSlot, nodeSlot] = [compiler.slot(from), compiler.slot(hop.edge), compiler.slot(hop.node)];
  const selection = compiler.selectionOf(hop.edge);

  function* onward(batch: Batch, adjacency: Adjacency): Generator<Row> {
    for (const row of batch) {
      const origin = nodeIn(row, fromSlot);
      for (const { edge, node } of (origin && adjacency.get(origin.uuid)) ?? []) {
        const expanded = withValue(row, edgeSlot, edge);
        expanded[nodeSlot] = node;
        yield expanded;
      }
    }
  }

  function* closing(batch: Batch, adjacency: Adjacency): Generator<Row> {
    const byOrigin = new Map<number, Adjacency>();
    for (const row of batch) {
      const [origin, target] = [nodeIn(row, fromSlot), nodeIn(row, nodeSlot)];
      if (!origin || !target) continue;
      const byTarget = byOrigin.get(origin.uuid) ?? groupByNode(adjacency.get(origin.uuid) ?? []);
      byOrigin.set(origin.uuid, byTarget);
      for (const { edge } of byTarget.get(target.uuid) ?? []) yield withValue(row, edgeSlot, edge);
    }
  }

  return eachBatch(compiler.operator(input), async (batch, execution) => {
    const origins = batch.flatMap((row) => nodeIn(row, fromSlot)?.uuid ?? []);
    const adjacency = await neighboursOf(origins, hop, selection, execution);
    return inBatches(into ? closing(batch, adjacency) : onward(batch, adjacency));
  });
}

function groupByNode(neighbours: readonly Neighbour[]): Adjacency {
  const groups = new Map<number, Neighbour[]>();
  for (const neighbour of neighbours) addTo(groups, neighbour.node.uuid, neighbour);
  return groups;
}
