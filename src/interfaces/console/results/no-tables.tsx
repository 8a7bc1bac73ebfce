import { CircleCheck, CircleSlash } from "lucide-react";
import type { ReactNode } from "react";
import type { ScriptTrace } from "../api/failure.js";
import { Loading, Placeholder } from "../controls/placeholder.js";
import { describeWrites } from "../format.js";
import { LiveJobCard } from "../jobs/job-card.js";
import type { Run } from "../state/run.js";

/** What a run shows in place of rows. */
export function NoTables({ run: { status, mode, job, graph, counts, failure } }: { readonly run: Run }): ReactNode {
  if (status === "running") return <Loading title={mode === "stream" ? "Waiting for rows…" : "Running…"} />;
  if (status === "cancelled") {
    return (
      <Placeholder icon={CircleSlash} title="Cancelled">
        {mode === "run" && fateOf(failure?.details.script)}
      </Placeholder>
    );
  }
  if (failure) return null;
  if (job) return <LiveJobCard graph={graph} job={job} />;
  return (
    <Placeholder icon={CircleCheck} title="Done">
      {counts ? describeWrites(counts) : "The statement ran, and returned no table."}
    </Placeholder>
  );
}

function fateOf(script: ScriptTrace | undefined): string {
  if (!script) return "It was stopped before anything had committed.";
  const { stoppedJob } = script;
  if (!stoppedJob) return "The rest was stopped, or never ran.";
  const leavesIndex = stoppedJob.type === "CREATE_INDEX" || stoppedJob.type === "CREATE_FULLTEXT";
  return `Job ${stoppedJob.id} was stopped with it.${leavesIndex ? " Its index is listed as failed until it is dropped." : ""}`;
}
