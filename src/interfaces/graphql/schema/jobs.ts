import { summaryOf } from "../../../database/jobs/job.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import type { Context } from "../context.js";
import { jobFileUrl } from "../routes/job-file.js";
import type { Builder, ObjectType } from "./builder.js";
import { readJob, readJobLater } from "./catalog-access.js";

export function addJobType(builder: Builder, name = "Job"): ObjectType<JobSummary> {
  const status = builder.enumType(`${name}Status`, { values: ["RUNNING", "FINISHED", "FAILED", "STOPPED"] as const });
  const file = builder.objectRef<{ readonly name: string; readonly url: string }>(`${name}File`).implement({
    fields: (t) => ({
      name: t.exposeString("name"),
      url: t.exposeString("url", { description: "Where to download it, relative to the gateway." }),
    }),
  });
  return builder.objectRef<JobSummary>(name).implement({
    fields: (t) => ({
      id: t.exposeID("id"),
      status: t.expose("status", { type: status }),
      files: t.field({
        type: [file],
        resolve: ({ id, files }) => files.map((name) => ({ name, url: jobFileUrl(id, name) })),
      }),
      type: t.exposeString("type", { description: "Such as `CREATE_INDEX`." }),
      query: t.exposeString("query", { description: "The statement that started it." }),
      progress: t.exposeFloat("progress", { description: "From 0 to 1." }),
      startedAt: t.string({ description: "In ISO 8601.", resolve: (job) => new Date(job.startedAt).toISOString() }),
      endedAt: t.string({
        nullable: true,
        resolve: ({ endedAt }) => (endedAt === undefined ? null : new Date(endedAt).toISOString()),
      }),
      result: t.expose("result", { type: "JSON", nullable: true, description: "Such as an algorithm's statistics." }),
      error: t.exposeString("error", { nullable: true }),
    }),
  });
}

export function addJobFields(builder: Builder, job: ObjectType<JobSummary>): void {
  builder.queryField("job", (t) =>
    t.field({
      type: job,
      args: { id: t.arg.id({ required: true }) },
      resolve: async (_root, { id }, context) => summaryOf(await readJob(context, id)),
    }),
  );
  addJobProgressField(builder, job);
}

export function addJobProgressField(builder: Builder, job: ObjectType<JobSummary>): void {
  builder.subscriptionField("jobProgress", (t) =>
    t.field({
      type: job,
      description: "Sends the job as it is now and whenever it advances, and completes once it has ended.",
      args: { id: t.arg.id({ required: true }) },
      subscribe: (_root, { id }, context) => follow(id, context),
      resolve: (state) => state,
    }),
  );
}

async function* follow(id: string, context: Context): AsyncGenerator<JobSummary> {
  let sent: JobSummary | undefined;
  for (let job = summaryOf(await readJob(context, id)); ; job = summaryOf(await readJobLater(context, id))) {
    if (job.status !== sent?.status || job.progress !== sent.progress) yield job;
    if (job.status !== "RUNNING") return;
    sent = job;
  }
}
