import { groupByKey, offsetsOf } from "../../storage/projections/topology.js";
import { column, nodeRows, type Outcome, type Row } from "../framework/index.js";

/** The results, files and writeback of every algorithm that puts each node in one community. */
export const PARTITION = {
  columns: [column.node(), column.integer("community_id")],
  views: {
    members: { columns: [column.integer("community_id"), column.nodes()] },
    sizes: { columns: [column.integer("community_id"), column.integer("count")], orderBy: "count" },
  },
  secondStream: "sizes",
  statistics: [column.integer("community_count")],
  files: {
    filename: {},
    filename_community_id: {},
    filename_ids: { view: "members", lists: "semicolons" },
    filename_num: { view: "sizes" },
  },
  writes: [{ column: "community_id", type: { kind: "uint32" } }],
} as const;

/** Each community that has members, with them in order. Communities are numbered below the number of nodes. */
export function* membersOf(communities: Int32Array): Generator<readonly [community: number, members: Int32Array]> {
  const offsets = offsetsOf(communities, communities.length);
  const members = groupByKey(communities, offsets);
  for (let community = 0; community < communities.length; community++) {
    const start = offsets[community] as number;
    const end = offsets[community + 1] as number;
    if (end > start) yield [community, members.subarray(start, end)];
  }
}

function* sizesOf(communities: Int32Array): Generator<Row> {
  for (const [community, members] of membersOf(communities)) yield [community, members.length];
}

function countCommunities(communities: Int32Array): number {
  const used = new Uint8Array(communities.length);
  let count = 0;
  for (let node = 0; node < communities.length; node++) {
    const community = communities[node] as number;
    count += 1 - (used[community] as number);
    used[community] = 1;
  }
  return count;
}

/** The outcome that goes with {@link PARTITION}. Any further statistics follow the number of communities. */
export function partitionOutcome(communities: Int32Array, furtherStatistics: () => Row = () => []): Outcome {
  return {
    rows: () => nodeRows(undefined, communities),
    views: { members: () => membersOf(communities), sizes: () => sizesOf(communities) },
    statistics: () => [countCommunities(communities), ...furtherStatistics()],
  };
}
