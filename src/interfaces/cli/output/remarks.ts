/** What is said beside a result, or in its place. */
import { mayHoldPassword } from "../../../database/access/secrets.js";
import type { HopgateError } from "../../../model/errors/error.js";
import type { Outcome } from "../connection/connection.js";
import { visible } from "../wording.js";
import { widthOf } from "./table.js";

/** How much of a long line is shown on each side of the place of an error. */
const REACH = 60;

export function remarksOn({ job, warnings, counts }: Omit<Outcome, "tables">): string[] {
  const remarks = warnings.map((warning) => `Warning: ${warning}`);
  if (counts) remarks.push(describeCounts(counts));
  if (job?.files.length) remarks.push(`Job ${job.id} wrote ${job.files.join(", ")}.`);
  return remarks.map(visible);
}

function describeCounts(counts: NonNullable<Outcome["counts"]>): string {
  const sentences = (["Inserted", "Updated", "Deleted"] as const).flatMap((verb) => {
    const parts = (["node", "edge"] as const).flatMap((kind) => {
      const count = counts[`${kind}s${verb}`];
      return count === 0 ? [] : `${count} ${kind}${count === 1 ? "" : "s"}`;
    });
    return parts.length === 0 ? [] : `${verb} ${parts.join(" and ")}.`;
  });
  return sentences.join(" ") || "Nothing was changed.";
}

/** The code and the message, and then the line of `text` that the error points at, with a mark under the place. */
export function describeError({ code, message, at }: HopgateError, text: string): string {
  const heading = `${code}${at ? ` at line ${at.line}, column ${at.column}` : ""}: ${visible(message)}`;
  const line = at && text.split("\n")[at.line - 1];
  if (!at || line === undefined || mayHoldPassword(text)) return heading;
  const characters = [...line.replaceAll("\t", " ").trimEnd()];
  const place = at.column - 1;
  const before = visible(characters.slice(Math.max(0, place - REACH), place).join(""));
  const after = visible(characters.slice(place, place + REACH).join(""));
  return `${heading}\n  ${before}${after}\n  ${" ".repeat(widthOf(before))}^`;
}
