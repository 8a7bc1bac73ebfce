import { gather } from "../../storage/arrays/shared-arrays.js";
import { defineAlgorithm, degreeOf, indexesWhere, sequence } from "../framework/index.js";
import { EDGE_WALK_PARAMETERS, edgeTerrain, walkEdges } from "./edge-walks.js";
import { planWalks, WALK_RESULTS, walkRows } from "./walks.js";

export const randomWalk = defineAlgorithm({
  name: "random_walk",
  description:
    "Walks that take each step along an edge chosen in proportion to its weight, ignoring direction. A self-loop " +
    "can be taken from either end, so it counts twice. A node with no edge of weight above 0 starts no walk.",
  parameters: EDGE_WALK_PARAMETERS,
  random: true,
  ...WALK_RESULTS,
  tasks: [walkEdges],
  run(graph, inputs, context) {
    const terrain = edgeTerrain(graph, inputs.edge_schema_property);
    const asked = inputs.ids ?? sequence(graph.nodeCount);
    const linked = indexesWhere(asked.length, (index) => degreeOf(terrain, asked[index] as number) > 0);
    const walks = planWalks(walkEdges, terrain, gather(asked, linked, linked), inputs, context);
    return { rows: () => walkRows(walks, context) };
  },
});
