import type { Hop } from "../../model/algebra/traversal.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import { EdgeValue, NodeValue, type Selection, schemaIdOf } from "../../model/values/element.js";
import { describeValue } from "../../model/values/text.js";
import type { Execution } from "./execution.js";
import type { Row } from "./row.js";

/** An edge of some node, and the node at its other end. */
export interface Neighbour {
  readonly edge: EdgeValue;
  readonly node: NodeValue;
}

/** The node that a traversal starts or ends at, or null if the row has none. */
export function nodeIn(row: Row, slot: number): NodeValue | null {
  const value = row[slot] ?? null;
  if (value === null || value instanceof NodeValue) return value;
  throw new HopgateError("TYPE_ERROR", `A pattern needs a node here, but has ${describeValue(value)}.`);
}

export function hasSchema(uuid: number, schemaIds: readonly number[] | undefined): boolean {
  return schemaIds === undefined || schemaIds.includes(schemaIdOf(uuid));
}

export function addTo<Key, Item>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}

/** The neighbours of each of the nodes, by `uuid`, in one storage call for each direction. */
export async function neighboursOf(
  origins: Iterable<number>,
  hop: Pick<Hop, "direction" | "edgeSchemaIds" | "nodeSchemaIds">,
  selection: Selection,
  execution: Execution,
): Promise<Map<number, Neighbour[]>> {
  const nodes = [...new Set(origins)];
  const schemaIds = hop.edgeSchemaIds ?? schemasOf(execution.graph, "edge").map(({ id }) => id);
  const neighbours = new Map<number, Neighbour[]>();
  if (nodes.length === 0 || schemaIds.length === 0) return neighbours;
  let count = 0;
  for (const direction of hop.direction === "both" ? (["out", "in"] as const) : [hop.direction]) {
    const skipsLoops = hop.direction === "both" && direction === "in";
    for await (const records of execution.reader.expand({ nodes, direction, schemaIds, selection }, execution.signal)) {
      for (const record of records) {
        const near = direction === "out" ? record.from : record.to;
        const far = direction === "out" ? record.to : record.from;
        if ((skipsLoops && near === far) || !hasSchema(far, hop.nodeSchemaIds)) continue;
        addTo(neighbours, near, { edge: new EdgeValue(record.uuid, record, selection), node: new NodeValue(far) });
        count++;
      }
      execution.checkHeld(count);
      await execution.checkpoint();
    }
  }
  return neighbours;
}
