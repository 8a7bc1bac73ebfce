import { useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { captionOf, type GraphEdge, type GraphNode, isEdge, isNode } from "../api/elements.js";
import type { Graph } from "../api/graphs.js";
import { lookUpEdge } from "../api/lookups.js";
import type { JsonObject } from "../api/statements.js";
import { IconButton } from "../controls/button.js";
import { Notice } from "../controls/notice.js";
import { ValueView } from "../results/value-view.js";
import { usePalette } from "./palette.js";
import { hasProperties } from "./scene.js";
import { Swatch } from "./swatch.js";

interface InspectorProps {
  readonly graph: Graph;
  readonly element: GraphNode | GraphEdge;
  readonly children: ReactNode;
  onClose(): void;
}

/** The properties of the chosen element. */
export function Inspector({ graph, element, children, onClose }: InspectorProps): ReactNode {
  const palette = usePalette(graph);
  // A drawing needs no property of an edge, so they are only read once one is chosen.
  const whole = useQuery({
    queryKey: ["edge", graph.name, element.uuid],
    queryFn: async ({ signal }) => (isEdge(element) && (await lookUpEdge(graph.name, element, signal))) || element,
    enabled: isEdge(element) && !hasProperties(element),
    gcTime: 0,
  });
  const { values } = whole.data ?? element;
  const identifiers: JsonObject = isNode(element) ? { _id: element.id } : { _from: element.from, _to: element.to };
  return (
    <aside className="inspector" aria-label="Properties">
      <header>
        <div>
          <p>
            {isNode(element) && <Swatch colour={palette(element.schema)} />}
            {isNode(element) ? element.labels.join(", ") || "Node" : "Edge"}
          </p>
          <h2>{isNode(element) ? captionOf(element).slice(0, 200) : element.labels.join(", ")}</h2>
        </div>
        <IconButton icon={X} label="Close the properties" onClick={onClose} />
      </header>
      {whole.error && <Notice tone="error">{whole.error.message}</Notice>}
      <dl>
        {Object.entries({ ...values, ...identifiers, _uuid: element.uuid }).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>
              <ValueView value={value} palette={palette} />
            </dd>
          </div>
        ))}
      </dl>
      {children}
    </aside>
  );
}
