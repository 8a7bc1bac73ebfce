import type { StatementRequest } from "../../../database/engine/request.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Language } from "../../../model/values/language.js";
import type { Context } from "../context.js";
import { isJsonObject } from "../request-parser.js";
import type { Builder, ObjectType } from "./builder.js";
import { addResultType, addTableType } from "./results.js";

interface StatementArguments {
  readonly text: string;
  readonly language?: Language | null;
  readonly graph?: string | null;
  readonly params?: unknown;
}

/** Adds `query`, `execute` and `stream`. */
export function addStatementFields(builder: Builder, job: ObjectType<JobSummary>): void {
  const table = addTableType(builder);
  const result = addResultType(builder, table, job);
  const language = builder.enumType("Language", { values: ["GQL", "UQL"] as const });
  const statement = builder.args((arg) => ({
    text: arg.string({ required: true }),
    language: arg.field({ type: language }),
    graph: arg.string(),
    params: arg.field({ type: "JSON" }),
  }));

  builder.queryField("query", (t) =>
    t.field({
      type: result,
      description:
        'Runs statements that only read. `language` is detected when left out; `graph` defaults to "default".',
      args: statement,
      resolve: (_root, args, context) => context.database.query(toRequest(args, context)),
    }),
  );
  builder.mutationField("execute", (t) =>
    t.field({
      type: result,
      description:
        "Runs any statements. Unless `detach` is set, it waits for the jobs that they start, and a failed job is an error.",
      args: { ...statement, detach: t.arg.boolean({ defaultValue: false }) },
      resolve: (_root, args, context) =>
        context.database.execute({ ...toRequest(args, context), detach: args.detach ?? false }),
    }),
  );
  builder.subscriptionField("stream", (t) =>
    t.field({
      type: table,
      description:
        "Runs a statement that only reads, an algorithm call included, and sends its rows in batches as they come.",
      args: { ...statement, batchSize: t.arg.int() },
      subscribe: (_root, args, context) =>
        context.database.stream({ ...toRequest(args, context), batchSize: args.batchSize ?? undefined }),
      resolve: (batch) => batch,
    }),
  );
}

function toRequest(
  { text, language, graph, params }: StatementArguments,
  { principal, signal }: Context,
): StatementRequest {
  const values = params ?? undefined;
  if (values !== undefined && !isJsonObject(values)) {
    throw new HopgateError("INVALID_VALUE", 'params must be an object, such as {"name": "Ada"} for $name.');
  }
  return { text, language: language ?? undefined, graph: graph ?? undefined, params: values, principal, signal };
}
