import type { Spread } from "../../../model/algebra/traversal.js";
import { type EdgeValue, type NodeValue, PathValue } from "../../../model/values/element.js";
import type { Compiler, Operator } from "../operator.js";
import { type Row, withValue } from "../row.js";
import { RoundRules } from "./round-rules.js";
import type { Stride } from "./stride.js";
import { traversal } from "./traversal.js";

export function spread(compiler: Compiler, plan: Spread): Operator {
  const pathSlot = compiler.slot(plan.path);
  const rules = new RoundRules(compiler, { hops: [plan.hop], where: plan.edgeIf, continueIf: plan.nodeIf });
  return traversal(compiler, plan, [rules], async function* (row, start, [reader]) {
    const distances = new Map([[start.uuid, 0]]);
    const listed = new Set<number>();
    let frontier = [start];
    // The last level adds no node, only the edges among those that are there.
    for (let depth = 0; depth <= plan.depth && frontier.length > 0; depth++) {
      const next: NodeValue[] = [];
      const rows: Row[] = [];
      for (const stride of await reader.read("forward", frontier)) {
        const edge = stride.edges[0] as EdgeValue;
        const distance = distances.get(stride.to.uuid);
        if (distance !== undefined && distance < depth) continue;
        if (distance === undefined) {
          if (depth === plan.depth || !stride.continues) continue;
          distances.set(stride.to.uuid, depth + 1);
          next.push(stride.to);
        }
        if (listed.size < listed.add(edge.uuid).size) rows.push(withValue(row, pathSlot, alongEdge(stride, edge)));
      }
      yield rows;
      frontier = next;
    }
  });
}

function alongEdge({ from, to }: Stride, edge: EdgeValue): PathValue {
  return new PathValue(edge.record?.from === from.uuid ? [from, to] : [to, from], [edge]);
}
