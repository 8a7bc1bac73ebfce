import { Waypoints } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { isNode } from "../api/elements.js";
import type { Graph } from "../api/graphs.js";
import { Button } from "../controls/button.js";
import { Loading } from "../controls/placeholder.js";
import { counted } from "../format.js";
import { Canvas } from "./canvas.js";
import { Inspector } from "./inspector.js";
import { Legend } from "./legend.js";
import { NodeFinder } from "./node-finder.js";
import { usePalette } from "./palette.js";
import type { Scene } from "./scene.js";
import { elementAt, figureOf } from "./scene-figure.js";
import { useScene } from "./use-scene.js";

interface GraphViewProps {
  readonly graph: Graph;
  readonly result: Scene;
  readonly hidden: boolean;
}

export function GraphView({ graph, result, hidden }: GraphViewProps): ReactNode {
  const { scene, outcome, expand } = useScene(graph.name, result);
  const palette = usePalette(graph);
  const figure = useMemo(() => scene && figureOf(scene, palette), [scene, palette]);
  const [chosen, setChosen] = useState<string>();
  /** What the search is at. It is marked, but its properties are not opened. */
  const [pointed, setPointed] = useState<string>();
  const [destination, setDestination] = useState<{ readonly id: string }>();
  if (!scene || !figure) return hidden ? null : <Loading title="Drawing…" />;

  const element = chosen === undefined ? undefined : elementAt(scene, chosen);
  const nodes = counted(scene.nodes.size, "node");
  const size = scene.edges.size > 0 ? `${nodes} and ${counted(scene.edges.size, "edge")}` : nodes;
  const open = (key: string): void => {
    const node = elementAt(scene, key);
    setChosen(key);
    if (node && isNode(node)) void expand(node);
  };
  const goTo = (mark: (key?: string) => void) => (key?: string) => {
    mark(key);
    if (key !== undefined) setDestination({ id: key });
  };
  return (
    <div className="graph-view" hidden={hidden}>
      <Canvas
        label={`A drawing of ${size}`}
        figure={figure}
        chosen={pointed ?? chosen}
        destination={destination}
        onChoose={setChosen}
        onOpen={open}
      >
        <Legend scene={scene} palette={palette} />
        <div className="caption">
          <NodeFinder scene={scene} onPoint={goTo(setPointed)} onChoose={goTo(setChosen)} />
          {scene.isPartial ? <strong>Only the first {size} are drawn</strong> : <span className="wide">{size}</span>}
        </div>
      </Canvas>
      {element && (
        <Inspector key={chosen} graph={graph} element={element} onClose={() => setChosen(undefined)}>
          {isNode(element) && (
            <footer>
              <Button icon={Waypoints} onClick={() => expand(element)}>
                Expand neighbours
              </Button>
              <p role="status">{outcome?.uuid === element.uuid ? outcome.message : "Or double-click any node."}</p>
            </footer>
          )}
        </Inspector>
      )}
    </div>
  );
}
