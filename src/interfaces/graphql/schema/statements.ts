import type { Result, StatementRequest, StreamRequest } from "../../../database/engine/request.js";
import { ScriptProgress } from "../../../database/engine/script-progress.js";
import type { JobSummary } from "../../../database/jobs/summary.js";
import { DEFAULT_GRAPH } from "../../../model/definitions/graphs.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Language } from "../../../model/values/language.js";
import type { Context } from "../context.js";
import { DetailedError } from "../errors.js";
import { isJsonObject } from "../request-parser.js";
import type { Builder, ObjectType } from "./builder.js";
import { readRights } from "./catalog-access.js";
import { addResultType, addTableType, type SentResult, type SentTable } from "./results.js";

interface StatementArguments {
  readonly text: string;
  readonly language?: Language | null;
  readonly graph?: string | null;
  readonly params?: unknown;
}

/** Adds `query`, `execute`, `cancel` and `stream`. */
export function addStatementFields(builder: Builder, job: ObjectType<JobSummary>): void {
  const table = addTableType(builder);
  const result = addResultType(builder, table, job);
  const language = builder.enumType("Language", { values: ["GQL", "UQL"] as const });
  const mode = builder.enumType("PlanMode", {
    values: { EXPLAIN: { value: "explain" }, PROFILE: { value: "profile" } } as const,
  });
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
      args: {
        ...statement,
        mode: t.arg({
          type: mode,
          description: "Applies to every query of the text, and gives the plans of them all.",
        }),
      },
      resolve: (_root, args, context) =>
        followed((progress) =>
          context.database.query({ ...toRequest(args, context), mode: args.mode ?? undefined, progress }),
        ),
    }),
  );
  builder.mutationField("execute", (t) =>
    t.field({
      type: result,
      description:
        "Runs any statements. Unless `detach` is set, it waits for the jobs that they start, and a failed job is an error.",
      args: {
        ...statement,
        detach: t.arg.boolean({ defaultValue: false }),
        requestId: t.arg.id({ description: "A name of the caller's choice, for `cancel`." }),
        transaction: t.arg.id({ description: "From `begin`. The statements run in it, and a failure rolls it back." }),
      },
      resolve: (_root, args, context) => {
        const options = {
          detach: args.detach ?? false,
          requestId: args.requestId ?? undefined,
          transaction: args.transaction ?? undefined,
        };
        return followed((progress) => context.database.execute({ ...toRequest(args, context), ...options, progress }));
      },
    }),
  );
  builder.mutationField("cancel", (t) =>
    t.boolean({
      description:
        "Stops the caller's own request, and the job that it waits for. That request's answer says what it committed. It is false if no such request is running.",
      args: { requestId: t.arg.id({ required: true }) },
      resolve: async (_root, { requestId }, context) => {
        const { username } = await readRights(context);
        return context.database.processes.cancel(username, requestId, context.signal);
      },
    }),
  );
  builder.subscriptionField("stream", (t) =>
    t.field({
      type: table,
      description:
        "Runs a statement that only reads, an algorithm call included, and sends its rows in batches as they come.",
      args: { ...statement, batchSize: t.arg.int() },
      subscribe: (_root, args, context) =>
        stream({ ...toRequest(args, context), batchSize: args.batchSize ?? undefined }, context),
      resolve: (batch) => batch,
    }),
  );
}

/** Adds to a result its graph, and to an error what the statements before it have left behind. */
async function followed(run: (progress: ScriptProgress) => Promise<Result>): Promise<SentResult> {
  const progress = new ScriptProgress();
  try {
    return { ...(await run(progress)), graph: progress.graph ?? DEFAULT_GRAPH };
  } catch (error) {
    const { committed, counts, current, appliedMethods, stoppedJob, graph } = progress;
    if (committed.length === 0 && appliedMethods === 0 && !stoppedJob) throw error;
    throw new DetailedError(error, {
      script: { committed, counts, stoppedAt: current, appliedMethods, stoppedJob, graph },
    });
  }
}

async function* stream(request: StreamRequest, { database }: Context): AsyncGenerator<SentTable> {
  const progress = new ScriptProgress();
  for await (const batch of database.stream({ ...request, progress })) yield { ...batch, graph: progress.graph };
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
