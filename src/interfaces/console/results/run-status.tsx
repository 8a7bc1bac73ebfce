import { LoaderCircle } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { isExplanation, isProfile } from "../api/plan.js";
import { counted, formatDuration } from "../format.js";
import type { Run } from "../state/run.js";

const TICK_MS = 100;
const WORDS = { running: "Running", done: "Done", truncated: "Stopped", cancelled: "Cancelled", failed: "Failed" };

export function RunStatus({ run }: { readonly run: Run }): ReactNode {
  const { status, mode, startedAt, endedAt, graph } = run;
  const [now, setNow] = useState(startedAt);
  useEffect(() => {
    if (endedAt !== undefined) return undefined;
    const timer = setInterval(() => setNow(performance.now()), TICK_MS);
    return () => clearInterval(timer);
  }, [endedAt]);

  const isRunning = status === "running";
  const tables = run.tables.filter((table) => !isExplanation(table) && !isProfile(table));
  const rows = tables.reduce((sum, table) => sum + table.rows.length, 0);
  return (
    <div className={`run-status ${status}`}>
      {isRunning ? <LoaderCircle aria-hidden className="spinner" /> : <span className="dot" />}
      <strong role="status">{isRunning && mode === "stream" ? "Streaming" : WORDS[status]}</strong>
      {tables.length > 0 && <span>{counted(rows, "row")}</span>}
      <span className="wide">{formatDuration(Math.max(1, Math.round((endedAt ?? now) - startedAt)))}</span>
      <span className="wide">on {graph.name}</span>
    </div>
  );
}
