import type { ReactNode } from "react";
import { FailureNotice, Notice } from "../controls/notice.js";
import { formatCount } from "../format.js";
import { MAX_STREAMED_ROWS } from "../state/collect-stream.js";
import type { ErrorMark, Run } from "../state/run.js";

export function RunNotices({ run: { failure, mark, warnings, status } }: { readonly run: Run }): ReactNode {
  return (
    <div className="notices">
      {failure && <FailureNotice error={failure}>{mark && <Excerpt {...mark} />}</FailureNotice>}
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
