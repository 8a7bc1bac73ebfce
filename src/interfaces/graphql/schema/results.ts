import type { Batch, Result } from "../../../database/engine/request.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import { NO_WRITES, type WriteCounts } from "../../../storage/writes/counts.js";
import { verbatim } from "../verbatim.js";
import type { Builder, ObjectType } from "./builder.js";

export type SentTable = Batch & { readonly graph?: string };
export type SentResult = Result & { readonly graph: string };

export function addTableType(builder: Builder): ObjectType<SentTable> {
  return builder.objectRef<SentTable>("Table").implement({
    fields: (t) => ({
      name: t.exposeString("name", { nullable: true, description: "Set for the tables of SHOW, EXPLAIN and PROFILE." }),
      columns: t.exposeStringList("columns"),
      rows: t.field({
        type: t.listRef(t.listRef("JSON", { nullable: true })),
        description: "Each row has one value for each column.",
        resolve: (table, _args, context, info) => verbatim(table.rows, context, info),
      }),
      warnings: t.stringList({
        description: "In a stream, those that have arisen since the batch before. A Result has its own.",
        resolve: (batch) => batch.warnings ?? [],
      }),
      graph: t.exposeString("graph", { nullable: true, description: "In a stream, the graph that the rows are from." }),
    }),
  });
}

export function addResultType(
  builder: Builder,
  table: ObjectType<SentTable>,
  job: ObjectType<JobSummary>,
): ObjectType<SentResult> {
  const names = Object.keys(NO_WRITES) as (keyof WriteCounts)[];
  const counts = builder.objectRef<WriteCounts>("WriteCounts").implement({
    description: "How many elements were written. One that a statement sets several times counts once.",
    fields: (t) => Object.fromEntries(names.map((name) => [name, t.exposeInt(name)])),
  });
  return builder.objectRef<SentResult>("Result").implement({
    description: "What the last statement of a request gave.",
    fields: (t) => ({
      tables: t.expose("tables", { type: [table] }),
      job: t.expose("job", { type: job, nullable: true, description: "The job that the statement started." }),
      warnings: t.exposeStringList("warnings"),
      graph: t.exposeString("graph", { description: "The graph of the last statement, which `USE` may have chosen." }),
      counts: t.expose("counts", {
        type: counts,
        nullable: true,
        description: "What all the request's statements and their triggers committed. Null if none writes elements.",
      }),
    }),
  });
}
