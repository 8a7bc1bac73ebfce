import { Download } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { planOf } from "../api/plan.js";
import { IconButton } from "../controls/button.js";
import { Choice } from "../controls/choice.js";
import { GraphView } from "../drawing/graph-view.js";
import { sceneOf } from "../drawing/scene.js";
import { saveFile } from "../save-file.js";
import type { Run } from "../state/run.js";
import { NoTables } from "./no-tables.js";
import { PlanView } from "./plan-view.js";
import { RunNotices } from "./run-notices.js";
import { RunStatus } from "./run-status.js";
import { TablesView } from "./tables-view.js";

type View = "Plan" | "Graph" | "Table" | "JSON";

export function RunView({ run }: { readonly run: Run }): ReactNode {
  const { tables, status, mode, graph, explanation } = run;
  const hasEnded = status !== "running";
  const plan = useMemo(() => planOf(tables, explanation), [tables, explanation]);
  const scene = useMemo(() => (hasEnded ? sceneOf(tables) : undefined), [tables, hasEnded]);
  const views: View[] = ["Table", "JSON"];
  if (scene) views.unshift("Graph");
  if (plan) views.unshift("Plan");

  // A stream stays on the table in which it was watched.
  const [chosen, setChosen] = useState<readonly View[]>(mode === "stream" ? ["Table"] : []);
  const view = chosen.at(-1) ?? views[0] ?? "Table";
  const hasTables = tables.length > 0;
  const save = (): void => saveFile("result.json", JSON.stringify({ tables }));
  return (
    <>
      <header>
        {hasTables && (
          <Choice
            label="View"
            look="tabs"
            options={views}
            value={view}
            onChange={(next) => setChosen([...new Set([...chosen, view]), next])}
          />
        )}
        <RunStatus run={run} />
        {hasTables && <IconButton icon={Download} label="Download as JSON" onClick={save} />}
      </header>
      <RunNotices run={run} />
      {!hasTables && <NoTables run={run} />}
      {plan && view === "Plan" && <PlanView steps={plan} />}
      {scene && (view === "Graph" || chosen.includes("Graph")) && (
        <GraphView graph={graph} result={scene} hidden={view !== "Graph"} />
      )}
      {hasTables && (view === "Table" || view === "JSON") && <TablesView graph={graph} tables={tables} format={view} />}
    </>
  );
}
