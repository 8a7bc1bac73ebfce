import { Download, Sheet } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { useGraph } from "../api/graphs.js";
import { plansOf } from "../api/plan.js";
import { IconButton } from "../controls/button.js";
import { Choice } from "../controls/choice.js";
import { GraphView } from "../drawing/graph-view.js";
import { sceneOf } from "../drawing/scene.js";
import { saveFile } from "../save-file.js";
import { conceal } from "../state/conceal.js";
import { useDraft } from "../state/draft.js";
import type { Run } from "../state/run.js";
import { csvOf } from "./csv.js";
import { NoTables } from "./no-tables.js";
import { PlanView } from "./plan-view.js";
import { RunNotices } from "./run-notices.js";
import { RunStatus } from "./run-status.js";
import { TablesView } from "./tables-view.js";

const PREVIEW_LENGTH = 300;

type View = "Plan" | "Graph" | "Table" | "JSON";

export function RunView({ run }: { readonly run: Run }): ReactNode {
  const { tables, status, mode, explanations } = run;
  const graph = useGraph(run.graph);
  const [index, setIndex] = useState(0);
  const hasEnded = status !== "running";
  const plans = useMemo(() => plansOf(tables, explanations), [tables, explanations]);
  const scene = useMemo(() => (hasEnded ? sceneOf(tables) : undefined), [tables, hasEnded]);
  const views: View[] = ["Table", "JSON"];
  if (scene) views.unshift("Graph");
  if (plans.length > 0) views.unshift("Plan");

  // A stream stays on the table in which it was watched.
  const [chosen, setChosen] = useState<readonly View[]>(mode === "stream" ? ["Table"] : []);
  const view = chosen.at(-1) ?? views[0] ?? "Table";
  const table = tables[index];
  const hasTables = table !== undefined;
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
        <EarlierText run={run} />
        <RunStatus run={run} />
        {hasTables && hasEnded && (
          <div className="downloads">
            <IconButton icon={Sheet} label="Download as CSV" onClick={() => saveFile("result.csv", csvOf(table))} />
            <IconButton
              icon={Download}
              label="Download as JSON"
              onClick={() => saveFile("result.json", JSON.stringify({ tables }))}
            />
          </div>
        )}
      </header>
      <RunNotices run={run} />
      {!hasTables && <NoTables run={run} />}
      {view === "Plan" && <PlanView plans={plans} />}
      {scene && (view === "Graph" || chosen.includes("Graph")) && (
        <GraphView graph={graph} result={scene} hidden={view !== "Graph"} />
      )}
      {hasTables && (view === "Table" || view === "JSON") && (
        <TablesView graph={graph} tables={tables} format={view} index={index} onChoose={setIndex} />
      )}
    </>
  );
}

/** Says what a result is of, once the editor has gone on to another text. */
function EarlierText({ run: { submission } }: { readonly run: Run }): ReactNode {
  const isInEditor = useDraft(({ text }) => text === submission.draft.text);
  if (isInEditor) return null;
  const text = conceal({ text: submission.text.slice(0, PREVIEW_LENGTH), params: "" }).text;
  return (
    <p className="earlier" title={text}>
      Result of <code>{text}</code>
    </p>
  );
}
