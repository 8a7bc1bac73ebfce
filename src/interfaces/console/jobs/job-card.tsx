import { useMutation } from "@tanstack/react-query";
import { Download, Square } from "lucide-react";
import type { ReactNode } from "react";
import { download } from "../api/client.js";
import { isRunning, type Job, useLiveJob } from "../api/jobs.js";
import { execute } from "../api/statements.js";
import { Button } from "../controls/button.js";
import { Clipped } from "../controls/clipped.js";
import { Notice } from "../controls/notice.js";
import { formatDuration, formatMoment } from "../format.js";
import { saveFile } from "../save-file.js";

interface JobCardProps {
  readonly graph: string;
  readonly job: Job;
}

export function JobCard({ graph, job }: JobCardProps): ReactNode {
  const { id, type, status, query, progress, result, files } = job;
  const stop = useMutation({ mutationFn: () => execute({ graph, text: `stop().job(${JSON.stringify(id)})` }) });
  const save = useMutation({
    mutationFn: async ({ name, url }: Job["files"][number]) => saveFile(name, await download(url)),
  });
  const started = new Date(job.startedAt);
  const duration = (job.endedAt ? Date.parse(job.endedAt) : Date.now()) - started.getTime();
  const error = job.error ?? stop.error?.message ?? save.error?.message;
  return (
    <article className="card job" aria-label={`Job ${id}`}>
      <header>
        <span className={`badge ${status.toLowerCase()}`}>{status.toLowerCase()}</span>
        <h3>{type.toLowerCase().replaceAll("_", " ")}</h3>
        <small>
          Job {id} · {formatMoment(started)} · {formatDuration(Math.max(1, duration))}
        </small>
      </header>
      <pre>
        <Clipped text={query} />
      </pre>
      {isRunning(job) && (
        <div className="advance">
          <progress aria-label="Progress" value={progress} />
          <span>{Math.floor(progress * 100)}%</span>
          <Button icon={Square} disabled={stop.isPending} onClick={() => stop.mutate()}>
            Stop
          </Button>
        </div>
      )}
      {result !== null && (
        <code>
          <Clipped text={JSON.stringify(result)} />
        </code>
      )}
      {error && <Notice tone="error">{error}</Notice>}
      {files.length > 0 && (
        <footer>
          {files.map((file) => (
            <Button key={file.name} icon={Download} disabled={save.isPending} onClick={() => save.mutate(file)}>
              {file.name}
            </Button>
          ))}
        </footer>
      )}
    </article>
  );
}

export function LiveJobCard({ graph, job }: JobCardProps): ReactNode {
  return <JobCard graph={graph} job={useLiveJob(job)} />;
}
