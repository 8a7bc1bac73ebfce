import { partsWithin } from "../../../model/algebra/variables.js";
import { operatorsOf } from "../../../model/algebra/walk.js";
import { type EdgeValue, ELEMENT_KINDS, type NodeValue } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";
import type { Pushdown } from "../../../query/executor/delegation.js";
import { findElements } from "../../../query/executor/element-loader.js";
import { needsOfOperators } from "../../../query/executor/reads.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import type { Fragment, PushdownOffer } from "../../../storage/adapter/pushdown.js";
import type { GraphView } from "../graph-view.js";
import { MaskedReader } from "./masked-reader.js";

/**
 * An adapter is offered the view's definition, so in a typed graph it knows of no other property. An open graph
 * declares none, so there the engine keeps every plan that could read one.
 */
export function maskedPushdown(pushdown: Pushdown, view: GraphView): Pushdown {
  return (offer) => {
    const fragment = view.graph.open && mayReadHidden(offer, view) ? undefined : pushdown(offer);
    return fragment && maskedFragment(fragment, view);
  };
}

function mayReadHidden({ plan, graph }: PushdownOffer, view: GraphView): boolean {
  const isHidden = (name: string): boolean =>
    !name.startsWith("_") &&
    ELEMENT_KINDS.some((kind) => view.ownersOf(kind, name).some((labels) => !view.allows("read", kind, labels, name)));
  const needs = [...needsOfOperators(operatorsOf(plan), graph).values()];
  if (needs.some(({ selection }) => selection === "all")) return true;
  return partsWithin(plan).some((part) => part.kind === "property" && isHidden(part.name));
}

function maskedFragment(fragment: Fragment, view: GraphView): Fragment {
  const whole = (reader: GraphReader): GraphReader => (reader instanceof MaskedReader ? reader.whole : reader);
  return {
    text: fragment.text,
    async *run(reader, inputs, signal) {
      for await (const rows of fragment.run(whole(reader), inputs, signal)) {
        maskElements(rows, view);
        yield rows;
      }
    },
    explain: async (reader, inputs, signal) => (await fragment.explain?.(whole(reader), inputs, signal)) ?? [],
  };
}

function maskElements(value: Value, view: GraphView): void {
  const found: { node: NodeValue[]; edge: EdgeValue[] } = { node: [], edge: [] };
  findElements(value, found);
  for (const node of found.node) node.record &&= view.mask("node", node.record);
  for (const edge of found.edge) edge.record &&= view.mask("edge", edge.record);
}
