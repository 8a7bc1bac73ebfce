import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Direction } from "../../../model/algebra/pattern.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import type { Compiler } from "../../executor/operator.js";
import type { Lists } from "../arrays/lists.js";
import type { Columns, View } from "../arrays/view.js";
import { columnsRead, compileEdgeTest, compileNodeTest, isTestable } from "../conditions.js";
import { type EdgeTest, everyOf, type NodeTest, onNodes, type Scene, schemaTest } from "../element-tests.js";

/** One hop of a search, as a round or a k-hop leg describes it. */
export interface StepDescription {
  readonly hop: Hop;
  /** The variable for the node that the hop leaves. */
  readonly first?: string;
  readonly where?: Expression;
  readonly continueIf?: Expression;
}

/** Edges that are crossed in one direction. */
export interface Lane {
  /** By the node that the step leaves. */
  readonly ahead: Lists;
  /** The same edges, by the node that it arrives at. */
  readonly behind: Lists;
  /** Whether the step goes from an edge's source to its target. */
  readonly isAlong: boolean;
  /** Takes the edge, the node that the step leaves, and the one that it arrives at. */
  readonly crosses: EdgeTest | undefined;
}

/** Which steps a search may take. */
export interface Step {
  readonly view: View;
  readonly lanes: readonly Lane[];
  /** Whether a step may arrive at the node. */
  readonly enters: NodeTest | undefined;
  /** Whether another may then leave it. */
  readonly passes: NodeTest | undefined;
}

/** One edge as it is crossed. */
export interface Crossing {
  readonly from: number;
  readonly edge: number;
  readonly to: number;
  readonly isAlong: boolean;
}

export function conditionsOfStep({ where, continueIf }: StepDescription): Expression[] {
  return [...conjuncts(where), ...conjuncts(continueIf)];
}

export function isSteppable(description: StepDescription, graph: GraphDefinition): boolean {
  const { hop, first, continueIf } = description;
  const isAboutArrival = !continueIf || freeVariables(continueIf).every((name) => name !== hop.edge && name !== first);
  return isAboutArrival && conditionsOfStep(description).every((condition) => isTestable(condition, graph));
}

export function variablesOfStep({ hop, first }: StepDescription): Columns {
  return { node: first === undefined ? [hop.node] : [first, hop.node], edge: [hop.edge] };
}

export function columnsOfStep(description: StepDescription, graph: GraphDefinition): Columns {
  return columnsRead(conditionsOfStep(description), variablesOfStep(description), graph);
}

/** For each way in which a hop crosses edges, whether that is from source to target. */
function waysOf(direction: Direction): readonly boolean[] {
  return direction === "both" ? [true, false] : [direction === "out"];
}

export function compileStep(compiler: Compiler, description: StepDescription): (scene: Scene) => Step {
  const { hop, first, where, continueIf } = description;
  const isAboutEdge = (condition: Expression): boolean =>
    freeVariables(condition).some((name) => name === hop.edge || name === first);
  const onNode = (condition: Expression): ReturnType<typeof compileNodeTest> =>
    compileNodeTest(compiler, condition, hop.node);
  const entering = conjuncts(where)
    .filter((condition) => !isAboutEdge(condition))
    .map(onNode);
  const passing = conjuncts(continueIf).map(onNode);
  const ways = waysOf(hop.direction).map((isAlong) => {
    const [source, target] = isAlong ? [first, hop.node] : [hop.node, first];
    const conditions = conjuncts(where).filter(isAboutEdge);
    const tests = conditions.map((condition) =>
      compileEdgeTest(compiler, condition, { edge: hop.edge, source, target }),
    );
    return { isAlong, tests };
  });
  return (scene) => {
    const { view } = scene;
    const lanes = ways.map(({ isAlong, tests }) => {
      const ofSchemas = schemaTest(view.shared.edge, hop.edgeSchemaIds);
      return laneOf(view, isAlong, everyOf<EdgeTest>([ofSchemas, ...tests.map((bind) => bind(scene))]));
    });
    const ofSchemas = onNodes(view, schemaTest(view.shared.node, hop.nodeSchemaIds));
    const enters = everyOf([ofSchemas, ...entering.map((bind) => bind(scene))]);
    return { view, lanes, enters, passes: everyOf(passing.map((bind) => bind(scene))) };
  };
}

/** The edges that pass a test, crossed along or against their direction. */
export function laneOf({ outgoing, incoming }: View, isAlong: boolean, test: EdgeTest | undefined): Lane {
  const along: Lane = { ahead: outgoing, behind: incoming, isAlong: true, crosses: test };
  return isAlong ? along : reverseLane(along);
}

export function reverseLane({ ahead, behind, isAlong, crosses }: Lane): Lane {
  // A test that takes only the edge need not be turned round, which saves a call for each edge.
  const turned: EdgeTest | undefined = crosses && crosses.length > 1 ? (edge, a, b) => crosses(edge, b, a) : crosses;
  return { ahead: behind, behind: ahead, isAlong: !isAlong, crosses: turned };
}

/** The same steps, taken backwards. It suits only a step whose conditions on nodes are alike for both ends. */
export function reverseStep(step: Step): Step {
  return { ...step, lanes: step.lanes.map(reverseLane) };
}

export function onlyEdges(step: Step, test: (edge: number) => boolean): Step {
  return { ...step, lanes: step.lanes.map((lane) => ({ ...lane, crosses: everyOf<EdgeTest>([test, lane.crosses]) })) };
}

/** The steps of the paths between two nodes: every other node that it enters is one that it passes through. */
export function stepBetween(step: Step, start: number, end: number): Step {
  const inner = everyOf([step.enters, step.passes]);
  return { ...step, enters: inner && ((node) => node === start || node === end || inner(node)), passes: undefined };
}

/** The steps that arrive at a node from those that `accepts` lets through, with a self-loop once. */
export function crossingsInto({ lanes }: Step, to: number, accepts: NodeTest): Crossing[] {
  const crossings: Crossing[] = [];
  for (const [position, { behind, isAlong, crosses }] of lanes.entries()) {
    for (let slot = behind.starts[to] as number; slot < (behind.ends[to] as number); slot++) {
      const from = behind.neighbors[slot] as number;
      if (!accepts(from) || (position > 0 && from === to)) continue;
      const edge = behind.edges[slot] as number;
      if (!crosses || crosses(edge, from, to)) crossings.push({ from, edge, to, isAlong });
    }
  }
  return crossings;
}

export function reverseCrossing({ from, edge, to, isAlong }: Crossing): Crossing {
  return { from: to, edge, to: from, isAlong: !isAlong };
}
