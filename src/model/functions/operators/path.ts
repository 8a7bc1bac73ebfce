import { HopgateError } from "../../errors/error.js";
import { EdgeValue, type ElementValue, NO_PROPERTIES, NodeValue, PathValue } from "../../values/element.js";
import type { Value } from "../../values/value.js";
import type { Implementation } from "../declaration.js";
import { checkListLength } from "../limits.js";
import { checked, integer, path } from "../operand.js";
import { binary, type OperatorTable } from "./table.js";

function malformed(reason: string): HopgateError {
  return new HopgateError("INVALID_VALUE", `Malformed path: ${reason}.`);
}

export function joinPaths(left: PathValue, right: PathValue): PathValue {
  if (left.nodes.at(-1)?.uuid !== right.nodes[0]?.uuid)
    throw malformed("the first does not end where the second starts");
  checkListLength(left.edges.length + right.edges.length);
  return new PathValue([...left.nodes, ...right.nodes.slice(1)], [...left.edges, ...right.edges]);
}

function constructPath(operands: readonly Value[]): PathValue {
  const alternates = operands.every((operand, i) => operand instanceof (i % 2 === 0 ? NodeValue : EdgeValue));
  if (!alternates || operands.length % 2 === 0) throw malformed("it must be a node, then pairs of an edge and a node");
  const nodes = operands.filter((operand) => operand instanceof NodeValue);
  const edges = operands.filter((operand) => operand instanceof EdgeValue);
  if (!edges.every((edge, i) => joins(edge, nodes[i]?.uuid, nodes[i + 1]?.uuid))) {
    throw malformed("an edge does not join the nodes beside it");
  }
  return new PathValue(nodes, edges);
}

function joins({ record }: EdgeValue, a: number | undefined, b: number | undefined): boolean {
  return (record?.from === a && record?.to === b) || (record?.from === b && record?.to === a);
}

function matchedPath(operands: readonly Value[]): PathValue | null {
  const nodes: NodeValue[] = [];
  const edges: EdgeValue[] = [];
  for (const operand of operands) {
    if (operand instanceof NodeValue) nodes.push(operand);
    else if (operand instanceof EdgeValue) edges.push(operand);
    else if (operand instanceof PathValue) {
      for (const [i, edge] of operand.edges.entries()) {
        edges.push(edge);
        nodes.push(operand.nodes[i + 1] as NodeValue);
      }
    } else return null;
  }
  return new PathValue(nodes, edges);
}

function group(part: "nodes" | "edges"): Implementation {
  return {
    evaluate: checked("a group", [path("path"), integer("offset"), integer("stride")], ([walk, offset, stride]) => {
      const [first, step] = [Number(offset), Number(stride)];
      const length = Math.floor(walk.edges.length / step);
      return Array.from({ length }, (_, i) => walk[part][first + i * step] ?? null);
    }),
  };
}

function edgesOf(value: Value): readonly EdgeValue[] {
  if (value instanceof EdgeValue) return [value];
  return value instanceof PathValue ? value.edges : [];
}

function sharesEdge(left: Value, right: Value): boolean {
  if (left instanceof EdgeValue && right instanceof EdgeValue) return left.uuid === right.uuid;
  const others = edgesOf(right);
  return edgesOf(left).some((edge) => others.some((other) => other.uuid === edge.uuid));
}

function allDistinct(elements: readonly ElementValue[]): boolean {
  return new Set(elements.map(({ uuid }) => uuid)).size === elements.length;
}

export const PATH_OPERATORS = {
  path: { reads: NO_PROPERTIES, evaluate: constructPath },
  matchedPath: { evaluate: matchedPath },
  groupNodes: group("nodes"),
  groupEdges: group("edges"),
  sharesEdge: binary(sharesEdge),
  isAcyclic: { evaluate: checked("ACYCLIC", [path("path")], ([{ nodes }]) => allDistinct(nodes)) },
  isSimple: {
    evaluate: checked(
      "SIMPLE",
      [path("path")],
      ([{ nodes }]) => allDistinct(nodes.slice(1)) && allDistinct(nodes.slice(0, -1)),
    ),
  },
} satisfies OperatorTable;
