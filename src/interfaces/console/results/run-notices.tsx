import type { ReactNode } from "react";
import { FailureNotice, Notice } from "../controls/notice.js";
import { describeWrites, formatCount } from "../format.js";
import { MAX_STREAMED_ROWS } from "../state/collect-stream.js";
import { linkTo, usePlace } from "../state/place.js";
import type { ErrorMark, Run } from "../state/run.js";
import { Committed } from "./committed.js";

export function RunNotices({ run }: { readonly run: Run }): ReactNode {
  const { failure, mark, warnings, status, counts, submission, graph, sentTo } = run;
  const script = failure?.details.script;
  const isElsewhere = usePlace((place) => place.graph !== graph && graph !== sentTo);
  const isOwnCancel = status === "cancelled" && run.isCancelAsked;
  return (
    <div className="notices">
      {failure && !isOwnCancel && <FailureNotice error={failure}>{mark && <Excerpt {...mark} />}</FailureNotice>}
      {status === "unknown" && (
        <Notice tone="warning">No answer came to say whether this committed. Check before you run it again.</Notice>
      )}
      {script && (script.committed.length > 0 || script.appliedMethods > 0) && (
        <Committed script={script} submission={submission} />
      )}
      {status === "done" && run.isCancelAsked && (
        <Notice tone="warning">Cancel came too late: everything had run, and is committed.</Notice>
      )}
      {status === "done" && counts && (run.tables.length > 0 || run.job) && (
        <Notice tone="info">{describeWrites(counts)}</Notice>
      )}
      {isElsewhere && (
        <Notice tone="info">
          This ended on the graph {graph}. USE lasts for one run.{" "}
          <a href={linkTo({ page: "query", graph })}>Switch to {graph}</a>
        </Notice>
      )}
      {[...new Set(warnings)].map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      {status === "truncated" && (
        <Notice tone="info">
          The console keeps the first {formatCount(MAX_STREAMED_ROWS)} rows of a stream, and has stopped it there.
        </Notice>
      )}
    </div>
  );
}

const EXCERPT_REACH = 60;

/** The line of an error, as the editor numbers it. */
function Excerpt({ text, offset }: ErrorMark): ReactNode {
  const lines = text.slice(0, offset).split("\n");
  const before = lines.at(-1) ?? "";
  const [after = ""] = text.slice(offset, offset + EXCERPT_REACH).split("\n", 1);
  return (
    <p className="excerpt">
      <span>
        Line {lines.length}, column {[...before].length + 1}
      </span>
      <code>
        {before.slice(-EXCERPT_REACH)}
        <mark>{after || " "}</mark>
      </code>
    </p>
  );
}
