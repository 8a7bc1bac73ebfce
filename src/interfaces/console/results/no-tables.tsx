import { CircleCheck, CircleSlash } from "lucide-react";
import type { ReactNode } from "react";
import { Loading, Placeholder } from "../controls/placeholder.js";
import { LiveJobCard } from "../jobs/job-card.js";
import type { Run } from "../state/run.js";

/** What a run shows in place of rows. */
export function NoTables({ run: { status, mode, job, graph } }: { readonly run: Run }): ReactNode {
  if (status === "running") return <Loading title={mode === "stream" ? "Waiting for rows…" : "Running…"} />;
  if (status === "failed") return null;
  if (status === "cancelled") {
    return (
      <Placeholder icon={CircleSlash} title="Cancelled">
        {mode === "run" && "Statements that had already committed are kept."}
      </Placeholder>
    );
  }
  if (job) return <LiveJobCard graph={graph.name} job={job} />;
  return (
    <Placeholder icon={CircleCheck} title="Done">
      The statement ran, and returned no table.
    </Placeholder>
  );
}
