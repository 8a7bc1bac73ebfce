import { ListChecks } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useJobs } from "../api/jobs.js";
import { FailureNotice } from "../controls/notice.js";
import { lastPageStart, PAGE_SIZE, Pager } from "../controls/pager.js";
import { Placeholder } from "../controls/placeholder.js";
import { Unloaded } from "../controls/unloaded.js";
import { JobCard } from "./job-card.js";

export function JobsPage({ graph }: { readonly graph: string }): ReactNode {
  const jobs = useJobs(graph);
  const [wanted, setStart] = useState(0);
  const { data, error } = jobs;
  // Jobs may have been cleared since the page was chosen.
  const start = Math.min(wanted, lastPageStart(data?.length ?? 0));
  return (
    <main className="jobs-page">
      {!data && <Unloaded query={jobs} title="Reading the jobs…" />}
      {data && error && <FailureNotice error={error} />}
      {data?.length === 0 && (
        <Placeholder icon={ListChecks} title="No jobs on this graph">
          Building an index or a projection, or writing an algorithm's results, starts a job. Its progress and its files
          appear here.
        </Placeholder>
      )}
      {data?.slice(start, start + PAGE_SIZE).map((job) => (
        <JobCard key={job.id} graph={graph} job={job} />
      ))}
      <Pager start={start} total={data?.length ?? 0} onChange={setStart} />
    </main>
  );
}
