import { Waypoints } from "lucide-react";
import type { ReactNode } from "react";
import { Placeholder } from "../controls/placeholder.js";
import { MODIFIER } from "../query/shortcuts.js";
import { useRun } from "../state/run.js";
import { RunView } from "./run-view.js";

export function Results(): ReactNode {
  const { run } = useRun();
  return (
    <section className="card results" aria-label="Result" aria-busy={run?.status === "running"}>
      {run ? (
        <RunView key={run.startedAt} run={run} />
      ) : (
        <Placeholder icon={Waypoints} title="Results appear here">
          Pick an example, or write a statement and press <kbd>{MODIFIER}</kbd> <kbd>Enter</kbd>. Nodes, edges and paths
          are drawn as a graph.
        </Placeholder>
      )}
    </section>
  );
}
