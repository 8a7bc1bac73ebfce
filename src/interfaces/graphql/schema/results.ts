import type { Result, Table } from "../../../database/engine/request.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import { verbatim } from "../verbatim.js";
import type { Builder, ObjectType } from "./builder.js";

export function addTableType(builder: Builder): ObjectType<Table> {
  return builder.objectRef<Table>("Table").implement({
    fields: (t) => ({
      name: t.exposeString("name", { nullable: true, description: "Set for the tables of SHOW, EXPLAIN and PROFILE." }),
      columns: t.exposeStringList("columns"),
      rows: t.field({
        type: t.listRef(t.listRef("JSON", { nullable: true })),
        description: "Each row has one value for each column.",
        resolve: (table, _args, context, info) => verbatim(table.rows, context, info),
      }),
    }),
  });
}

export function addResultType(
  builder: Builder,
  table: ObjectType<Table>,
  job: ObjectType<JobSummary>,
): ObjectType<Result> {
  return builder.objectRef<Result>("Result").implement({
    description: "What the last statement of a request gave.",
    fields: (t) => ({
      tables: t.expose("tables", { type: [table] }),
      job: t.expose("job", { type: job, nullable: true, description: "The job that the statement started." }),
      warnings: t.exposeStringList("warnings"),
    }),
  });
}
