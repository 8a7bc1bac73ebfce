import { Download, LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { NO_LABEL } from "../api/counts.js";
import type { ImportedSchema, ImportOutcome } from "../api/upload.js";
import { Button } from "../controls/button.js";
import { FailureNotice, Notice } from "../controls/notice.js";
import { counted, formatCount } from "../format.js";
import { saveFile } from "../save-file.js";
import type { Attempt } from "./use-import.js";

/** What an import would do, or has done. */
export function ImportReport({ attempt }: { readonly attempt: Attempt }): ReactNode {
  const { isPreview, outcome, failure } = attempt;
  const notes = outcome?.notes ?? failure?.details.notes ?? [];
  const isBusy = !outcome && !failure;
  return (
    <section className="report" aria-label={isPreview ? "Preview" : "Outcome"} aria-busy={isBusy}>
      <h3 role="status">
        {isBusy && <LoaderCircle aria-hidden className="spinner" />}
        {headline(attempt)}
      </h3>
      {failure && failure.code !== "CANCELLED" && <FailureNotice error={failure} />}
      {outcome && <Overlaps outcome={outcome} isPreview={isPreview} />}
      {outcome?.summary.schemas.map((schema) => (
        <SchemaLine key={`${schema.kind} ${schema.labels.join("&")}`} schema={schema} />
      ))}
      {outcome?.badRows && <BadRows outcome={outcome} isPreview={isPreview} />}
      {notes.length > 0 && <Notice tone="info">{notes.join("\n")}</Notice>}
    </section>
  );
}

function headline({ settings: { graph }, isPreview, outcome, failure }: Attempt): string {
  if (failure?.leavesDoubt && !isPreview) return "No answer came. Check whether the graph was loaded.";
  if (failure)
    return failure.code === "CANCELLED"
      ? "Cancelled. Nothing was changed."
      : "This cannot be imported. Nothing was changed.";
  if (!outcome) return isPreview ? "Checking every row…" : "Importing…";
  const subject = `${counted(outcome.summary.nodes, "node")} and ${counted(outcome.summary.edges, "edge")} into ${graph}`;
  return isPreview ? `Would load ${subject}. Nothing is changed yet.` : `Loaded ${subject}.`;
}

interface OutcomeProps {
  readonly outcome: ImportOutcome;
  readonly isPreview: boolean;
}

/** What becomes of the elements that were there, and of rows that name the same one. */
function Overlaps({ outcome: { summary }, isPreview }: OutcomeProps): ReactNode {
  const { updated, merged, deleted } = summary;
  const sentences = [
    updated && `${formatCount(updated)} of them ${updated === 1 ? "was" : "were"} already there.`,
    merged && `It ${isPreview ? "would merge" : "merged"} ${counted(merged, "row")} into the elements of earlier rows.`,
    deleted &&
      `It ${isPreview ? "would delete" : "deleted"} ${counted(deleted.nodes, "node")} and ${counted(deleted.edges, "edge")}.`,
  ].filter(Boolean);
  return sentences.length > 0 && <Notice tone="warning">{sentences.join(" ")}</Notice>;
}

function SchemaLine({ schema: { kind, labels, count, properties } }: { readonly schema: ImportedSchema }): ReactNode {
  const typed = Object.entries(properties).map(([name, type]) => `${name} ${type}`);
  return (
    <p className="schema-line">
      <span className="chip">{labels.join(", ") || NO_LABEL}</span> <span>{counted(count, kind)}</span>
      <code className="properties">{typed.join(", ")}</code>
    </p>
  );
}

function BadRows({ outcome: { summary, badRows = "" }, isPreview }: OutcomeProps): ReactNode {
  return (
    <Notice tone="warning">
      <p>
        {isPreview ? "It would leave out" : "It left out"} {counted(summary.badRows, "bad row")}. The file has each with
        its fault, and can be corrected and imported.
      </p>
      <Button icon={Download} onClick={() => saveFile("bad-rows.jsonl", badRows)}>
        bad-rows.jsonl
      </Button>
    </Notice>
  );
}
