import { MessageSquareCode } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import type { ScriptTrace } from "../api/failure.js";
import { Button } from "../controls/button.js";
import { Notice } from "../controls/notice.js";
import { counted, describeWrites, formatCount } from "../format.js";
import { useDraft } from "../state/draft.js";
import type { Submission } from "../state/submission.js";

const MAX_LISTED = 6;
const PREVIEW_LENGTH = 100;

interface CommittedProps {
  readonly script: ScriptTrace;
  readonly submission: Submission;
}

/** What a script left behind before it stopped, with a way to keep the next run from repeating it. */
export function Committed({ script, submission }: CommittedProps): ReactNode {
  const { committed, counts, stoppedAt, appliedMethods } = script;
  const { text } = submission.draft;
  const firstLine = text.slice(0, submission.start).split("\n").length;
  const stop = submission.offsetOf(stoppedAt);
  // The user may have corrected the rest already.
  const isInEditor = useDraft((draft) => draft.text.startsWith(text.slice(0, stop)));
  const listed =
    committed.length > MAX_LISTED ? [...committed.slice(0, MAX_LISTED - 1), ...committed.slice(-1)] : committed;
  const [subject, verb] = [counted(committed.length, "statement"), committed.length === 1 ? "it" : "them"];
  return (
    <Notice tone="warning">
      <p>The script stopped at its statement on line {firstLine + stoppedAt.line - 1}.</p>
      {committed.length > 0 && (
        <p>
          Before it, {subject} committed, and another run would repeat {verb}. {counts && describeWrites(counts)}
        </p>
      )}
      <dl className="committed">
        {listed.map(({ from, to }, index) => (
          <Fragment key={`${from.line} ${from.column}`}>
            {index === MAX_LISTED - 1 && committed.length > MAX_LISTED && (
              <>
                <dt>…</dt>
                <dd>{formatCount(committed.length - MAX_LISTED)} more</dd>
              </>
            )}
            <dt>Line {firstLine + from.line - 1}</dt>
            <dd>
              <code>{previewOf(text.slice(submission.offsetOf(from), submission.offsetOf(to)))}</code>
            </dd>
          </Fragment>
        ))}
      </dl>
      {appliedMethods > 0 && (
        <p>
          Of the statement that stopped, {counted(appliedMethods, "chained method")} had been applied, and will stay.
        </p>
      )}
      {committed.length > 0 && isInEditor && (
        <Button icon={MessageSquareCode} onClick={() => commentOut(script, submission)}>
          Comment out what committed
        </Button>
      )}
    </Notice>
  );
}

function previewOf(statement: string): string {
  const line = statement.trim().replace(/\s+/g, " ");
  return line.length > PREVIEW_LENGTH ? `${line.slice(0, PREVIEW_LENGTH)}…` : line;
}

/** Statements that only read stay, since the rest may need their `USE` or their parameters. */
function commentOut({ committed }: ScriptTrace, submission: Submission): void {
  const { text } = useDraft.getState();
  const pieces: string[] = [];
  let end = 0;
  for (const span of committed) {
    const [from, to] = [submission.offsetOf(span.from), submission.offsetOf(span.to)];
    const statement = text.slice(from, to).trimEnd();
    const gap = text.slice(from + statement.length, to);
    pieces.push(text.slice(end, from), statement.replace(/^/gm, "// "), gap.includes("\n") ? gap : "\n");
    end = to;
  }
  useDraft.setState({ text: pieces.join("") + text.slice(end), selection: undefined });
}
