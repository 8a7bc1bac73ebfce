import { LoaderCircle, Square } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { isExplanation, isProfile } from "../api/plan.js";
import { Button } from "../controls/button.js";
import { counted, formatDuration } from "../format.js";
import { cancelRun, type Run } from "../state/run.js";

const TICK_MS = 100;
const WORDS = {
  running: "Running",
  done: "Done",
  truncated: "Stopped",
  cancelled: "Cancelled",
  failed: "Failed",
  unknown: "Outcome unknown",
};

export function RunStatus({ run }: { readonly run: Run }): ReactNode {
  const { status, startedAt, endedAt, graph } = run;
  const [now, setNow] = useState(startedAt);
  useEffect(() => {
    if (endedAt !== undefined) return undefined;
    const timer = setInterval(() => setNow(performance.now()), TICK_MS);
    return () => clearInterval(timer);
  }, [endedAt]);

  const isRunning = status === "running";
  const tables = run.tables.filter((table) => !isExplanation(table) && !isProfile(table));
  // Until the gateway has named it, a `USE` may have chosen any.
  const isGraphKnown = run.tables.length > 0 || (status === "done" && !run.failure) || run.failure?.details.script;
  const rows = tables.reduce((sum, table) => sum + table.rows.length, 0);
  return (
    <div className={`run-status ${status}`}>
      {isRunning ? <LoaderCircle aria-hidden className="spinner" /> : <span className="dot" />}
      <strong role="status">{wordFor(run)}</strong>
      {tables.length > 0 && <span>{counted(rows, "row")}</span>}
      <span className="wide">{formatDuration(Math.max(1, Math.round((endedAt ?? now) - startedAt)))}</span>
      {isGraphKnown && <span className={graph === run.sentTo ? "wide" : undefined}>on {graph}</span>}
      {isRunning && (
        <Button icon={Square} title="Esc" disabled={run.isCancelAsked} onClick={cancelRun}>
          Cancel
        </Button>
      )}
    </div>
  );
}

function wordFor({ status, mode, isCancelAsked }: Run): string {
  if (status !== "running") return WORDS[status];
  if (isCancelAsked) return "Cancelling";
  return mode === "stream" ? "Streaming" : WORDS.running;
}
