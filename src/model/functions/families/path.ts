import { elementsOf } from "../../values/compare.js";
import { NO_PROPERTIES } from "../../values/element.js";
import { Uuid } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { path } from "../operand.js";

/** What the examples about elements and paths match. */
export const EXAMPLE_MATCH = "MATCH p = (a:Port)-[e:Ferry]->(b:Port)";

export const PATH: Family = {
  title: "Path",
  given: EXAMPLE_MATCH,
  functions: [
    scalar({
      name: "path_length",
      summary: "How many edges the path has.",
      operands: [path("path")],
      example: ["path_length(p)", 1],
      evaluate: ([{ edges }]) => BigInt(edges.length),
    }),
    scalar({
      name: "nodes",
      aliases: ["pnodes"],
      summary: "Its nodes, in order.",
      operands: [path("path")],
      example: ["nodes(p) = [a, b]", true],
      evaluate: ([{ nodes }]) => nodes,
    }),
    scalar({
      name: "relationships",
      aliases: ["pedges", "edges"],
      summary: "Its edges, in order.",
      operands: [path("path")],
      example: ["relationships(p) = [e]", true],
      evaluate: ([{ edges }]) => edges,
    }),
    scalar({
      name: "elements",
      summary: "Its nodes and edges, alternating.",
      operands: [path("path")],
      example: ["elements(p) = [a, e, b]", true],
      evaluate: ([walk]) => elementsOf(walk),
    }),
    scalar({
      name: "pnode_ids",
      summary: "The `_id`s of its nodes.",
      operands: [path("path")],
      example: ["pnode_ids(p)", ["dover", "calais"]],
      reads: NO_PROPERTIES,
      evaluate: ([{ nodes }]) => nodes.map((node) => node.record?.id ?? null),
    }),
    scalar({
      name: "pedge_uuids",
      summary: "The `_uuid`s of its edges.",
      operands: [path("path")],
      example: ["pedge_uuids(p) = [e._uuid]", true],
      evaluate: ([{ edges }]) => edges.map((edge) => new Uuid(edge.uuid)),
    }),
  ],
};
