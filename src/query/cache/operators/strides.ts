import { NO_PROPERTIES } from "../../../model/values/element.js";
import type { Stride } from "../../executor/paths/stride.js";
import type { View } from "../arrays/view.js";
import type { Crossing } from "../search/step.js";

/** A crossing as the engine's searches know it, with its elements. */
export function strideOf(crossing: Crossing, view: View, weight = 1): Stride {
  const [source, target] = crossing.isAlong ? [crossing.from, crossing.to] : [crossing.to, crossing.from];
  const [from, to] = [view.nodeValue(crossing.from, NO_PROPERTIES), view.nodeValue(crossing.to, NO_PROPERTIES)];
  const edges = [view.edgeValue(crossing.edge, source, target, view.columns.edge)];
  return { from, to, nodes: [from, to], edges, continues: true, ends: true, weight };
}
